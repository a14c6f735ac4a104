import type { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import { type DenseVector, type SparseVector, type Vector, isSparse } from '../../spark/plan/vectors.js';
import { lowerBound } from './number-arrays.js';

/** The places of a vector's stored values, or undefined when it stores them all. */
export function indicesOf(vector: Vector): Int32Array | undefined {
  return isSparse(vector) ? vector.indices : undefined;
}

/** Every entry. It may be the vector's own array. */
export function denseValues(vector: Vector): Float64Array {
  if (!isSparse(vector)) return vector.values;
  return spread(vector, new Float64Array(vector.size));
}

/** Sets the entries that a sparse vector stores. */
export function spread({ indices, values }: SparseVector, entries: Float64Array): Float64Array {
  for (let position = 0; position < indices.length; position++) entries[indices[position]] = values[position];
  return entries;
}

export function entryAt(vector: Vector, index: number): number {
  if (!isSparse(vector)) return vector.values[index];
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

type Change = (value: number, index: number) => number;

/** A vector of the same kind, with each stored value changed. It is lent by `buffer`. */
export function mapStored(vector: Vector, change: Change, buffer: VectorBuffer): Vector {
  if (!isSparse(vector)) return mapEntries(vector, change, buffer);
  const { size, indices, values } = vector;
  const result = buffer.sparse(size, values.length);
  for (let position = 0; position < values.length; position++) {
    result.indices[position] = indices[position];
    result.values[position] = change(values[position], indices[position]);
  }
  return result;
}

/** A dense vector with every entry changed, zeros too. It is lent by `buffer`. */
export function mapEntries(vector: Vector, change: Change, buffer: VectorBuffer): DenseVector {
  const result = buffer.dense(vector.size);
  const { values } = result;
  const entries = isSparse(vector) ? spread(vector, values.fill(0)) : vector.values;
  for (let index = 0; index < values.length; index++) values[index] = change(entries[index], index);
  return result;
}

/** Dense or sparse, whichever Spark finds smaller. `buffer` may lend it, and so must not have lent `vector`. */
export function compressed(vector: Vector, buffer: VectorBuffer): Vector {
  const { size, values } = vector;
  let count = 0;
  for (let position = 0; position < values.length; position++) if (values[position] !== 0) count++;
  if (1.5 * (count + 1) >= size) {
    if (!isSparse(vector)) return vector;
    const dense = buffer.dense(size);
    spread(vector, dense.values.fill(0));
    return dense;
  }
  const indices = indicesOf(vector);
  const sparse = buffer.sparse(size, count);
  for (let position = 0, kept = 0; position < values.length; position++) {
    if (values[position] === 0) continue;
    sparse.indices[kept] = indices ? indices[position] : position;
    sparse.values[kept++] = values[position];
  }
  return sparse;
}

export function pNorm({ values }: Vector, p: number): number {
  let total = 0;
  for (let position = 0; position < values.length; position++) {
    const magnitude = Math.abs(values[position]);
    if (p === Infinity) total = Math.max(total, magnitude);
    else if (p === 1) total += magnitude;
    else total += p === 2 ? magnitude * magnitude : magnitude ** p;
  }
  if (p === Infinity || p === 1) return total;
  return p === 2 ? Math.sqrt(total) : total ** (1 / p);
}
