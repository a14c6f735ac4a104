import { DenseVector, SparseVector, type Vector } from '../../spark/plan/vectors.js';
import { lowerBound } from './number-arrays.js';

/** The places of a vector's stored values, or undefined when it stores them all. */
export function indicesOf(vector: Vector): Int32Array | undefined {
  return vector instanceof SparseVector ? vector.indices : undefined;
}

/** Every entry. It may be the vector's own array. */
export function denseValues(vector: Vector): Float64Array {
  if (!(vector instanceof SparseVector)) return vector.values;
  const values = new Float64Array(vector.size);
  vector.indices.forEach((index, position) => (values[index] = vector.values[position]));
  return values;
}

export function entryAt(vector: Vector, index: number): number {
  if (!(vector instanceof SparseVector)) return vector.values[index];
  const position = lowerBound(vector.indices, index);
  return vector.indices[position] === index ? vector.values[position] : 0;
}

/** The dot product with the weights from `offset` on. */
export function dotVector(vector: Vector, weights: Float64Array, offset = 0): number {
  const { values } = vector;
  const indices = indicesOf(vector);
  let sum = 0;
  for (let position = 0; position < values.length; position++)
    sum += values[position] * weights[offset + (indices ? indices[position] : position)];
  return sum;
}

/** A vector of the same kind, with each stored value changed. */
export function mapStored(vector: Vector, change: (value: number, index: number) => number): Vector {
  if (!(vector instanceof SparseVector)) return new DenseVector(vector.values.map(change));
  const { size, indices, values } = vector;
  return new SparseVector(
    size,
    indices,
    values.map((value, position) => change(value, indices[position])),
  );
}

/** Dense or sparse, whichever Spark finds smaller. */
export function compressed(vector: Vector): Vector {
  const { size, values } = vector;
  let count = 0;
  for (let position = 0; position < values.length; position++) if (values[position] !== 0) count++;
  if (1.5 * (count + 1) >= size) return vector instanceof DenseVector ? vector : new DenseVector(denseValues(vector));
  const indices = indicesOf(vector);
  const sparse = new SparseVector(size, new Int32Array(count), new Float64Array(count));
  for (let position = 0, kept = 0; position < values.length; position++) {
    if (values[position] === 0) continue;
    sparse.indices[kept] = indices ? indices[position] : position;
    sparse.values[kept++] = values[position];
  }
  return sparse;
}

export function pNorm({ values }: Vector, p: number): number {
  if (p === Infinity) return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const total = values.reduce((sum, value) => sum + (p === 2 ? value * value : Math.abs(value) ** p), 0);
  return p === 2 ? Math.sqrt(total) : total ** (1 / p);
}
