import { checkedFunction } from '../arguments.js';
import type { AnyValue } from '../row-types.js';
import type { Elements } from './elements.js';
import { asPair } from './keys.js';
import type { RDD } from './rdd.js';
import { cogrouped, combined, joinedPairs } from './shuffles.js';

/** The key and the value of a pair. TypeScript types `[word, 1]` as a plain array, whose two sides it cannot tell apart. */
export type KeyOf<Element> = Element extends readonly [infer Key, unknown] ? Key : AnyValue;
export type ValueOf<Element> = Element extends readonly [unknown, infer Value] ? Value : AnyValue;
export type Pairs<Element, Value> = RDD<[KeyOf<Element>, Value]>;

export function flatMapValues(rdd: RDD, method: string, fn: (value: AnyValue) => Iterable<unknown>): RDD {
  return rdd.flatMap((element) => {
    const [key, value] = asPair(element, method);
    return Array.from(fn(value), (result) => [key, result]);
  });
}

export function combineByKey(
  rdd: RDD,
  method: string,
  start: (value: AnyValue) => unknown,
  add: (total: AnyValue, value: AnyValue) => unknown,
): RDD {
  checkedFunction(add, method);
  const run = async function* (source: Elements): AsyncGenerator<Iterable<unknown>> {
    yield (await combined(source, method, start, add)).entries();
  };
  return rdd.shuffle(method, run, { by: 'key' });
}

/** Each key, with an array of its values in each of the RDDs. */
export function cogroup(rdd: RDD, method: string, ...others: RDD[]): RDD<[AnyValue, AnyValue[][]]> {
  return rdd.shuffle(method, (...sources) => cogrouped(method, ...sources), { by: 'key', others });
}

/** Whether each join keeps the keys that only its left side has, and those that only its right has. */
const KEPT_SIDES = {
  join: [false, false],
  leftOuterJoin: [true, false],
  rightOuterJoin: [false, true],
  fullOuterJoin: [true, true],
} as const;

export function join(rdd: RDD, method: keyof typeof KEPT_SIDES, other: RDD): RDD {
  const [keepsLeft, keepsRight] = KEPT_SIDES[method];
  return cogroup(rdd, method, other).flatMap((group) => joinedPairs(group, keepsLeft, keepsRight));
}

export function subtractByKey(rdd: RDD, other: RDD): RDD {
  return cogroup(rdd, 'subtractByKey', other).flatMap(([key, [own, others]]) =>
    others.length > 0 ? [] : own.map((value) => [key, value]),
  );
}

/** Each element as the key of a pair, grouped with the other's. */
function matched(rdd: RDD, method: string, other: RDD): RDD<[AnyValue, AnyValue[][]]> {
  const [left, right] = [rdd, rdd.checkedOther(other, method)].map((side) => side.keyBy((element) => element));
  return cogroup(left, method, right);
}

export function intersection(rdd: RDD, other: RDD): RDD {
  return matched(rdd, 'intersection', other).flatMap(([key, sides]) =>
    sides.every(({ length }) => length > 0) ? [key] : [],
  );
}

export function subtract(rdd: RDD, other: RDD): RDD {
  return matched(rdd, 'subtract', other).flatMap(([, [own, others]]) => (others.length > 0 ? [] : own));
}

export function cartesian(rdd: RDD, other: RDD): RDD {
  return rdd
    .keyBy(() => 0)
    .join(rdd.checkedOther(other, 'cartesian').keyBy(() => 0))
    .values();
}
