import { illegalArgument } from '../../plan/errors.js';
import { randomSeed } from '../../plan/random.js';
import type { Relation } from '../../plan/relation.js';
import { describeValue } from '../../plan/values/from-user.js';
import { namedArguments } from '../arguments.js';

export interface SampleOptions {
  /** The chance that a row is kept. With replacement, the mean number of its copies. */
  fraction: number;
  /** Whether a row may be drawn more than once. */
  withReplacement?: boolean;
  /** The same seed picks the same rows. They are not the rows that Spark picks. */
  seed?: number;
}

export function checkedSeed(seed = randomSeed()): number {
  if (!Number.isSafeInteger(seed)) throw illegalArgument(`A seed is a whole number, not ${describeValue(seed)}.`);
  return seed;
}

export function checkedFraction(fraction: unknown, withReplacement: boolean): number {
  if (typeof fraction === 'number' && fraction >= 0 && fraction <= (withReplacement ? Number.MAX_SAFE_INTEGER : 1))
    return fraction;
  throw illegalArgument(
    `The fraction of a sample must be ${withReplacement ? '0 or more' : 'from 0 to 1'}, not ${describeValue(fraction)}.`,
  );
}

export function sampleArguments(args: readonly unknown[]): Required<SampleOptions> {
  const names =
    typeof args[0] === 'number'
      ? (['fraction', 'seed', 'withReplacement'] as const)
      : (['withReplacement', 'fraction', 'seed'] as const);
  const { fraction, withReplacement = false, seed } = namedArguments<SampleOptions>('sample', names, args);
  return { fraction: checkedFraction(fraction, withReplacement), withReplacement, seed: checkedSeed(seed) };
}

/** Each split keeps one range of the same draws, so no two overlap and none is left out. */
export function splitArguments(args: readonly unknown[]): { ranges: { lower: number; upper: number }[]; seed: number } {
  const { weights, seed } = namedArguments<{ weights: number[]; seed: number }>(
    'randomSplit',
    ['weights', 'seed'],
    args,
  );
  const total =
    Array.isArray(weights) && weights.every((weight) => typeof weight === 'number' && weight >= 0)
      ? weights.reduce((sum, weight) => sum + weight, 0)
      : NaN;
  if (!(total > 0 && total < Infinity))
    throw illegalArgument(`randomSplit takes weights of 0 or more, not all 0, but got ${describeValue(weights)}.`);
  let reached = 0;
  const ranges = weights!.map((weight) => ({ lower: reached / total, upper: (reached += weight) / total }));
  return { ranges, seed: checkedSeed(seed) };
}

export function sample(input: Relation, args: readonly unknown[]): Relation {
  const { fraction, withReplacement, seed } = sampleArguments(args);
  return { kind: 'sample', input, lower: 0, upper: fraction, withReplacement, seed };
}

export function randomSplit(input: Relation, args: readonly unknown[]): Relation[] {
  const { ranges, seed } = splitArguments(args);
  return ranges.map((range) => ({ kind: 'sample', input, ...range, withReplacement: false, isSplit: true, seed }));
}
