import { illegalArgument } from '../../plan/errors.js';
import { describeValue } from '../../plan/values/from-user.js';
import { checkedCount } from '../arguments.js';
import type { RDD } from './rdd.js';

/** What `rdd.stats()` finds. Those that too few numbers leave undefined are NaN. */
export interface RddStats {
  readonly count: number;
  readonly sum: number;
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  /** Of the elements as a whole population. */
  readonly variance: number;
  readonly stdev: number;
  /** Of the elements as a sample, divided by one less than their number. */
  readonly sampleVariance: number;
  readonly sampleStdev: number;
}

/** `squares` is the sum of the squared distances from `mean`, which stays accurate for numbers far from 0. */
type Moments = Record<'count' | 'sum' | 'mean' | 'squares' | 'min' | 'max', number>;

function merged(left: Moments, right: Moments): Moments {
  if (left.count === 0 || right.count === 0) return left.count === 0 ? right : left;
  const [count, gap] = [left.count + right.count, right.mean - left.mean];
  return {
    count,
    sum: left.sum + right.sum,
    mean: left.mean + (gap * right.count) / count,
    squares: left.squares + right.squares + (gap * gap * left.count * right.count) / count,
    min: Math.min(left.min, right.min),
    max: Math.max(left.max, right.max),
  };
}

function checkedNumber(element: unknown, method: string): number {
  if (typeof element === 'number') return element;
  throw illegalArgument(`${method} needs numbers, not ${describeValue(element)}.`);
}

export async function stats(rdd: RDD, method: string): Promise<RddStats> {
  const add = (total: Moments, element: unknown): Moments => {
    const value = checkedNumber(element, method);
    return merged(total, { count: 1, sum: value, mean: value, squares: 0, min: value, max: value });
  };
  const none = { count: 0, sum: 0, mean: NaN, squares: NaN, min: NaN, max: NaN };
  const { count, sum, squares, min, max } = await rdd.aggregate(none, add, merged);
  const [variance, sampleVariance] = [squares / count, squares / (count - 1)];
  return {
    count,
    sum,
    mean: sum / count,
    min,
    max,
    variance,
    stdev: Math.sqrt(variance),
    sampleVariance,
    sampleStdev: Math.sqrt(sampleVariance),
  };
}

async function evenEdges(numbers: RDD<number>, count: number): Promise<number[]> {
  const { min, max, count: size } = await stats(numbers, 'histogram');
  if (size === 0) throw illegalArgument('The RDD has no number, so there is no range to make buckets of.');
  if (min === max || count === 1) return [min, max];
  if (!Number.isFinite(max - min)) throw illegalArgument('The RDD holds an infinity. Give the edges of the buckets.');
  return [...Array.from({ length: count }, (_, index) => min + index * ((max - min) / count)), max];
}

function checkedEdges(edges: readonly number[]): number[] {
  const ascends = edges.every((edge, index) => typeof edge === 'number' && (index === 0 || edge > edges[index - 1]));
  if (ascends && edges.length > 1) return [...edges];
  throw illegalArgument(`The edges of buckets are two or more ascending numbers, not ${describeValue(edges)}.`);
}

/** The bucket of a value that lies between the first edge and the last. */
function bucketOf(value: number, edges: readonly number[]): number {
  let [low, high] = [0, edges.length - 2];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (edges[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export async function histogram(rdd: RDD, buckets: number | readonly number[]): Promise<[number[], number[]]> {
  const numbers = rdd.filter((element) => element !== null && !Number.isNaN(checkedNumber(element, 'histogram')));
  const edges = Array.isArray(buckets)
    ? checkedEdges(buckets)
    : await evenEdges(numbers, checkedCount(buckets, 'The number of buckets', 1));
  const add = (counts: number[], value: number): number[] => {
    if (value >= edges[0] && value <= edges.at(-1)!) counts[bucketOf(value, edges)]++;
    return counts;
  };
  const none = edges.slice(1).map(() => 0);
  return [edges, await numbers.aggregate(none, add, (left, right) => left.map((count, index) => count + right[index]))];
}
