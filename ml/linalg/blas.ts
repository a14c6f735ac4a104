import { SparseVector, type Vector } from '../../spark/plan/vectors.js';

export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

export function norm(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

/** Adds `scale` times `source` to `target`, and gives `target`. */
export function addScaled(target: Float64Array, scale: number, source: Float64Array): Float64Array {
  for (let index = 0; index < target.length; index++) target[index] += scale * source[index];
  return target;
}

export function dotVector(vector: Vector, weights: Float64Array): number {
  if (!(vector instanceof SparseVector)) return dot(vector.values, weights);
  const { indices, values } = vector;
  let sum = 0;
  for (let position = 0; position < indices.length; position++) sum += values[position] * weights[indices[position]];
  return sum;
}
