import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix } from '../../spark/plan/matrices.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { DenseVector, SparseVector, type Vector } from '../../spark/plan/vectors.js';
import { denseValues, pNorm } from './vector-math.js';

function checkedNumbers(values: ArrayLike<unknown>): Float64Array {
  return Float64Array.from(values, (value) => {
    if (typeof value === 'number') return value;
    throw illegalArgument(`A vector holds numbers, not ${describeValue(value)}.`);
  });
}

type Entries = readonly (readonly [number, number])[] | ReadonlyMap<number, number> | Readonly<Record<number, number>>;

function unzipped(entries: Entries): [indices: number[], values: number[]] {
  const pairs = (Symbol.iterator in entries ? [...entries] : Object.entries(entries)).map((pair) => {
    if (Array.isArray(pair)) return [Number(pair[0]), pair[1] as number];
    throw illegalArgument('A sparse vector takes indices and values, or [index, value] pairs.');
  });
  pairs.sort(([left], [right]) => left - right);
  return [pairs.map(([index]) => index), pairs.map(([, value]) => value)];
}

/** Makes ML vectors. */
export const Vectors = {
  /** A vector of these entries, given one by one or as an array. */
  dense(...values: number[] | [ArrayLike<number>]): DenseVector {
    const [first] = values;
    return new DenseVector(checkedNumbers(typeof first === 'object' && first !== null ? first : values));
  },

  /** A vector of `size` entries that are zero except at `indices`, which must ascend. Pairs, a Map or an object do too. */
  sparse(size: number, ...entries: [indices: ArrayLike<number>, values: ArrayLike<number>] | [Entries]): SparseVector {
    const [indices, values] = entries.length === 2 ? entries : unzipped(entries[0]);
    if (!Number.isInteger(size) || size < 0)
      throw illegalArgument(`A vector's size is a whole number, not ${describeValue(size)}.`);
    if (indices.length !== values.length)
      throw illegalArgument(`There are ${indices.length} indices for ${values.length} values.`);
    const stray = Array.from(indices).find(
      (index, position) => !Number.isInteger(index) || index >= size || index <= (indices[position - 1] ?? -1),
    );
    if (stray !== undefined) throw illegalArgument(`Indices must ascend from 0 to ${size - 1}, and ${stray} does not.`);
    return new SparseVector(size, Int32Array.from(indices), checkedNumbers(values));
  },

  /** A vector of `size` zeros. */
  zeros(size: number): DenseVector {
    return new DenseVector(new Float64Array(size));
  },

  /** The p-norm of a vector. */
  norm(vector: Vector, p: number): number {
    if (!(p >= 1)) throw illegalArgument(`The p of a norm must be 1 or more, not ${describeValue(p)}.`);
    return pNorm(vector, p);
  },

  /** The square of the distance between two vectors. */
  squaredDistance(left: Vector, right: Vector): number {
    if (left.size !== right.size) throw illegalArgument(`The vectors have ${left.size} and ${right.size} entries.`);
    const others = denseValues(right);
    return denseValues(left).reduce((sum, value, index) => sum + (value - others[index]) ** 2, 0);
  },
};

/** Makes ML matrices. */
export const Matrices = {
  /** A matrix of these entries, given column by column. */
  dense(numRows: number, numCols: number, values: ArrayLike<number>): DenseMatrix {
    return new DenseMatrix(numRows, numCols, checkedNumbers(values));
  },
};
