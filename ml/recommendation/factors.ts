import { lowerBound, topPositions } from '../linalg/number-arrays.js';
import { factorInPlace, solveInPlace } from '../linalg/cholesky.js';
import type { Block } from '../parallel/shared-memory.js';

/** The users or the items of a model. */
export interface Factors {
  /** Ascending. */
  readonly ids: Int32Array;
  /** `rank` numbers for each id, in shared memory. */
  readonly values: Float32Array;
}

/** Ids that span at most this many times their number are looked up in a table, and others searched for. */
const MOST_TABLE_SPREAD = 16;

/** Gives an id's place among ascending `ids`, or -1. */
export function placeFinder(ids: Int32Array): (id: number) => number {
  const least = ids[0];
  const span = ids[ids.length - 1] - least + 1;
  if (span <= MOST_TABLE_SPREAD * ids.length) {
    const places = new Int32Array(span).fill(-1);
    for (let place = 0; place < ids.length; place++) places[ids[place] - least] = place;
    return (id) => (id >= least && id - least < span ? places[id - least] : -1);
  }
  return (id) => {
    const place = lowerBound(ids, id);
    return ids[place] === id ? place : -1;
  };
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

/** As `addOuterProduct` for four factors in turn, whose entries are interleaved in `four`, with a quarter of the stores. */
function addFourProducts(matrix: Float64Array, four: Float64Array, rank: number, weights: Float64Array): void {
  for (let row = 0; row < rank; row++) {
    const scaled0 = weights[0] * four[4 * row];
    const scaled1 = weights[1] * four[4 * row + 1];
    const scaled2 = weights[2] * four[4 * row + 2];
    const scaled3 = weights[3] * four[4 * row + 3];
    for (let at = 0, cell = row * rank; at <= 4 * row; at += 4, cell++) {
      matrix[cell] =
        matrix[cell] + scaled0 * four[at] + scaled1 * four[at + 1] + scaled2 * four[at + 2] + scaled3 * four[at + 3];
    }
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
  const four = new Float64Array(4 * rank);
  const confidences = new Float64Array(4);
  const { starts, others, values } = ratings;
  for (let index = input.start; index < input.end; index++) {
    if (gramian) matrix.set(gramian);
    else matrix.fill(0);
    target.fill(0);
    let count = 0;
    const first = starts[index];
    const end = starts[index + 1];
    const endOfFours = end - ((end - first) & 3);
    for (let entry = first; entry < end; entry++) {
      const rating = values[entry];
      const offset = others[entry] * rank;
      const confidence = gramian ? alpha * Math.abs(rating) : 1;
      const counts = !gramian || rating > 0;
      const pull = gramian ? 1 + confidence : rating;
      const lane = (entry - first) & 3;
      for (let part = 0; part < rank; part++) {
        const value = (four[4 * part + lane] = fixed[offset + part]);
        if (counts) target[part] += pull * value;
      }
      if (counts) count++;
      confidences[lane] = confidence;
      if (entry >= endOfFours) addOuterProduct(matrix, fixed, offset, rank, confidence);
      else if (lane === 3) addFourProducts(matrix, four, rank, confidences);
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
