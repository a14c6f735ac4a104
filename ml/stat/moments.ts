import type { Vector } from '../../spark/plan/vectors.js';
import type { SparseRows } from '../linalg/sparse-rows.js';
import { indicesOf } from '../linalg/vector-math.js';

/** Weighted means and variances of vectors' entries, in one pass that never visits a zero. */
export class Moments {
  readonly size: number;
  /** The rows whose weight is not 0. */
  count = 0;
  weightSum = 0;
  #squaredWeightSum = 0;
  // These three are of the entries that are not zero.
  readonly #weights: Float64Array;
  readonly #means: Float64Array;
  readonly #squares: Float64Array;

  constructor(size: number) {
    this.size = size;
    [this.#weights, this.#means, this.#squares] = [0, 0, 0].map(() => new Float64Array(size));
  }

  /** By column, not by feature. */
  static ofRows({ rowCount, starts, columns, values, features }: SparseRows, weights?: Float64Array): Moments {
    const moments = new Moments(features.length);
    for (let row = 0; row < rowCount; row++)
      moments.#add(columns, values, starts[row], starts[row + 1], weights ? weights[row] : 1);
    return moments;
  }

  /** By column, for the rows of each of `groups`. Rows of another label are passed over. */
  static ofGroups(
    { starts, columns, values, features }: SparseRows,
    labels: Float64Array,
    groups: readonly number[],
    weights?: Float64Array,
  ): Moments[] {
    const byLabel = new Map(groups.map((label) => [label, new Moments(features.length)]));
    labels.forEach((label, row) => {
      const moments = byLabel.get(label);
      if (moments) moments.#add(columns, values, starts[row], starts[row + 1], weights ? weights[row] : 1);
    });
    return [...byLabel.values()];
  }

  static ofNumbers(values: Float64Array, weights?: Float64Array): Moments {
    const moments = new Moments(1);
    const columns = new Int32Array(values.length);
    for (let row = 0; row < values.length; row++)
      moments.#add(columns, values, row, row + 1, weights ? weights[row] : 1);
    return moments;
  }

  add(vector: Vector, weight = 1): void {
    this.#add(indicesOf(vector), vector.values, 0, vector.values.length, weight);
  }

  #add(indices: Int32Array | undefined, values: Float64Array, start: number, end: number, weight: number): void {
    if (weight === 0) return;
    const weights = this.#weights;
    const means = this.#means;
    const squares = this.#squares;
    for (let entry = start; entry < end; entry++) {
      const value = values[entry];
      if (value === 0) continue;
      const index = indices ? indices[entry] : entry;
      const gap = value - means[index];
      means[index] += gap * (weight / (weights[index] += weight));
      squares[index] += weight * gap * (value - means[index]);
    }
    this.count++;
    this.weightSum += weight;
    this.#squaredWeightSum += weight * weight;
  }

  means(): Float64Array {
    return this.#means.map((mean, index) => mean * (this.#weights[index] / this.weightSum));
  }

  /** A constant entry gets exactly 0. */
  variances(kind: 'sample' | 'population' = 'sample'): Float64Array {
    const total = this.weightSum;
    const divisor = kind === 'sample' ? total - this.#squaredWeightSum / total : total;
    return this.#squares.map((square, index) => {
      const zerosPart = (this.#means[index] ** 2 * this.#weights[index] * (total - this.#weights[index])) / total;
      return divisor > 0 ? Math.max(0, (square + zerosPart) / divisor) : 0;
    });
  }

  deviations(kind?: 'sample' | 'population'): Float64Array {
    return this.variances(kind).map(Math.sqrt);
  }
}

/** The least and greatest of each entry of some vectors, and how often it is not zero. NaN is passed over. */
export class Extremes {
  readonly nonZeros: Float64Array;
  readonly #least: Float64Array;
  readonly #most: Float64Array;
  #count = 0;

  constructor(size: number) {
    this.nonZeros = new Float64Array(size);
    this.#least = new Float64Array(size).fill(Number.MAX_VALUE);
    this.#most = new Float64Array(size).fill(-Number.MAX_VALUE);
  }

  add(vector: Vector): void {
    const { values } = vector;
    const indices = indicesOf(vector);
    for (let position = 0; position < values.length; position++) {
      const value = values[position];
      if (value === 0) continue;
      const index = indices ? indices[position] : position;
      this.nonZeros[index]++;
      if (value < this.#least[index]) this.#least[index] = value;
      if (value > this.#most[index]) this.#most[index] = value;
    }
    this.#count++;
  }

  least(): Float64Array {
    return this.#least.map((value, index) => (this.nonZeros[index] < this.#count ? Math.min(value, 0) : value));
  }

  most(): Float64Array {
    return this.#most.map((value, index) => (this.nonZeros[index] < this.#count ? Math.max(value, 0) : value));
  }
}

export function reciprocals(values: Float64Array): Float64Array {
  return values.map((value) => (value === 0 ? 0 : 1 / value));
}
