import { topPositions } from '../linalg/number-arrays.js';
import { factorInPlace, solveInPlace } from '../linalg/cholesky.js';
import type { Block } from '../parallel/shared-memory.js';

/** The users or the items of a model. */
export interface Factors {
  /** Ascending. */
  readonly ids: Int32Array;
  /** `rank` numbers for each id, in shared memory. */
  readonly values: Float32Array;
}

/** One side's ratings. Those of `r` are from `starts[r]` up to `starts[r + 1]`, each with its place on the other side. */
export interface Ratings {
  readonly starts: Int32Array;
  readonly others: Int32Array;
  readonly values: Float64Array;
}

export interface SolveSettings {
  readonly rank: number;
  readonly regParam: number;
  readonly alpha: number;
  readonly nonnegative: boolean;
}

const MOST_SWEEPS = 500;

function addOuterProduct(
  matrix: Float64Array,
  factors: Float32Array,
  offset: number,
  rank: number,
  weight: number,
): void {
  for (let row = 0; row < rank; row++) {
    const scaled = weight * factors[offset + row];
    for (let column = 0; column <= row; column++) matrix[row * rank + column] += scaled * factors[offset + column];
  }
}

/** The lower triangle of the sum of each factor's product with itself. */
export function factorGramian(factors: Float32Array, rank: number): Float64Array {
  const matrix = new Float64Array(rank * rank);
  for (let offset = 0; offset < factors.length; offset += rank) addOuterProduct(matrix, factors, offset, rank, 1);
  return matrix;
}

/** Coordinate descent, which can keep to a floor, and copes with a singular matrix. */
function descend(lower: Float64Array, target: Float64Array, floor: number): Float64Array {
  const rank = target.length;
  const solution = new Float64Array(rank);
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > 1e-7; sweep++) {
    moved = 0;
    for (let row = 0; row < rank; row++) {
      let rest = target[row];
      for (let column = 0; column < rank; column++)
        rest -= lower[column <= row ? row * rank + column : column * rank + row] * solution[column];
      const next = Math.max(floor, solution[row] + (rest / lower[row * (rank + 1)] || 0));
      moved = Math.max(moved, Math.abs(next - solution[row]));
      solution[row] = next;
    }
  }
  return solution;
}

/** Solves for some of `own` with `fixed` held still. With `gramian`, that of `fixed`, the ratings are implicit. */
export function solveFactorsBlock(
  input: Block & SolveSettings & { ratings: Ratings; own: Float32Array; fixed: Float32Array; gramian?: Float64Array },
): void {
  const { ratings, own, fixed, gramian, rank, regParam, alpha, nonnegative } = input;
  const [matrix, factor, target] = [rank * rank, rank * rank, rank].map((size) => new Float64Array(size));
  for (let index = input.start; index < input.end; index++) {
    if (gramian) matrix.set(gramian);
    else matrix.fill(0);
    target.fill(0);
    let count = 0;
    for (let entry = ratings.starts[index]; entry < ratings.starts[index + 1]; entry++) {
      const rating = ratings.values[entry];
      const offset = ratings.others[entry] * rank;
      const confidence = gramian ? alpha * Math.abs(rating) : 1;
      addOuterProduct(matrix, fixed, offset, rank, confidence);
      if (gramian && rating <= 0) continue;
      count++;
      for (let part = 0; part < rank; part++)
        target[part] += (gramian ? 1 + confidence : rating) * fixed[offset + part];
    }
    for (let part = 0; part < rank; part++) matrix[part * (rank + 1)] += regParam * count;
    factor.set(matrix);
    const isDirect = !nonnegative && factorInPlace(factor, rank);
    own.set(
      isDirect ? solveInPlace(factor, target) : descend(matrix, target, nonnegative ? 0 : -Infinity),
      index * rank,
    );
  }
}

/** In single precision, as Spark predicts. */
export function ratingOf(
  left: Float32Array,
  leftPlace: number,
  right: Float32Array,
  rightPlace: number,
  rank: number,
): number {
  let total = 0;
  for (let part = 0; part < rank; part++)
    total = Math.fround(total + Math.fround(left[leftPlace * rank + part] * right[rightPlace * rank + part]));
  return total;
}

/** For some of `places` in `own`, the `count` best of `other`, each as its id and its rating. */
export function recommendBlock(
  input: Block & { own: Factors; other: Factors; places: Int32Array; rank: number; count: number },
): number[][][] {
  const { own, other, places, rank, count } = input;
  const ratings = new Float32Array(other.ids.length);
  return Array.from(places.subarray(input.start, input.end), (place) => {
    for (let index = 0; index < ratings.length; index++)
      ratings[index] = ratingOf(own.values, place, other.values, index, rank);
    return topPositions(ratings, count).map((index) => [other.ids[index], ratings[index]]);
  });
}
