import { lowerBound, sum } from '../../ml/linalg/number-arrays.js';

/** From 1. Equal values share the mean of their ranks. */
export function ranksOf(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  const ranks = new Float64Array(sorted.length);
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (sorted[end] === sorted[start]) end++;
    ranks[start] = (start + 1 + end) / 2;
  }
  return values.map((value) => ranks[lowerBound(sorted, value)]);
}

export const mean = (values: Float64Array): number => sum(values) / values.length;

/** Of the population. */
export function covariance(one: Float64Array, other: Float64Array): number {
  const [oneMean, otherMean] = [mean(one), mean(other)];
  let total = 0;
  for (let row = 0; row < one.length; row++) total += (one[row] - oneMean) * (other[row] - otherMean);
  return total / one.length;
}

export const correlation = (one: Float64Array, other: Float64Array): number =>
  covariance(one, other) / Math.sqrt(covariance(one, one) * covariance(other, other));
