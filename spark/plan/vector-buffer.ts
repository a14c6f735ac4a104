import { DenseVector, SparseVector, type Vector, isSparse } from './vectors.js';

/** Sparse vectors with more entries are views of one pair of arrays. */
const MOST_POOLED_ENTRIES = 128;

/**
 * Lends vectors, each until the next is asked for. A new typed array for each row would cost several times as much as
 * the arithmetic on it. The entries of a lent vector are stale, so the borrower sets them all.
 */
export class VectorBuffer {
  #dense = new DenseVector(new Float64Array(0));
  readonly #byCount = new Array<SparseVector | undefined>(MOST_POOLED_ENTRIES + 1).fill(undefined);
  #long = new SparseVector(0, [], []);

  dense(size: number): DenseVector {
    if (this.#dense.values.length !== size) this.#dense = new DenseVector(new Float64Array(size));
    return this.#dense;
  }

  /** A vector that stores `count` entries. */
  sparse(size: number, count: number): SparseVector {
    if (count <= MOST_POOLED_ENTRIES) {
      const pooled = this.#byCount[count];
      if (pooled?.size === size) return pooled;
      return (this.#byCount[count] = new SparseVector(size, new Int32Array(count), new Float64Array(count)));
    }
    if (this.#long.values.length < count)
      this.#long = new SparseVector(0, new Int32Array(2 * count), new Float64Array(2 * count));
    return new SparseVector(size, this.#long.indices.subarray(0, count), this.#long.values.subarray(0, count));
  }
}

/** A copy to keep. */
export function copyOfVector(vector: Vector): Vector {
  return isSparse(vector)
    ? new SparseVector(vector.size, vector.indices.slice(), vector.values.slice())
    : new DenseVector(vector.values.slice());
}

/** A column of vectors that has no object for each row. */
export interface PackedVectors {
  readonly length: number;
  /** A row's vector, until the next call. */
  borrow(row: number): Vector | null;
}
