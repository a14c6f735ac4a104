import { illegalArgument } from '../../plan/errors.js';
import { KeyedMap, asPair, compareKeys } from './keys.js';
import { type Elements, toArray, visitAll } from './elements.js';

export async function* distinct<Element>(source: Elements<Element>): AsyncGenerator<Iterable<Element>> {
  const seen = new KeyedMap<Element, true>();
  for await (const elements of source) yield [...elements].filter((element) => seen.update(element, () => true));
}

/** Calls `step` with each element and its position, and gives what that yields. */
export async function* numbered<Element, Result>(
  source: Elements<Element>,
  step: (element: Element, index: number) => Result[],
): AsyncGenerator<Iterable<Result>> {
  let index = 0;
  const stepped = function* (elements: Iterable<Element>): Generator<Result> {
    for (const element of elements) yield* step(element, index++);
  };
  for await (const elements of source) yield stepped(elements);
}

export async function* zipped(left: Elements, right: Elements): AsyncGenerator<unknown[]> {
  const [firsts, seconds] = [await toArray(left), await toArray(right)];
  if (firsts.length !== seconds.length)
    throw illegalArgument(
      `zip needs RDDs of one length, and these have ${firsts.length} and ${seconds.length} elements.`,
    );
  yield firsts.map((element, index) => [element, seconds[index]]);
}

/** Equal keys keep their order. */
export function sortedBy<Element>(
  elements: readonly Element[],
  keyOf: (element: Element) => unknown,
  ascending: boolean,
): Element[] {
  const keyed = elements.map((element) => [keyOf(element), element] as const);
  return keyed
    .sort(([left], [right]) => (ascending ? compareKeys(left, right) : compareKeys(right, left)))
    .map(([, element]) => element);
}

export async function* sorted<Element>(
  source: Elements<Element>,
  keyOf: (element: Element) => unknown,
  ascending: boolean,
): AsyncGenerator<Element[]> {
  yield sortedBy(await toArray(source), keyOf, ascending);
}

/** The first `count` elements in order, with no more than a few times that many in memory. */
export async function firstInOrder<Element>(
  source: Elements<Element>,
  count: number,
  keyOf: (element: Element) => unknown,
  ascending: boolean,
): Promise<Element[]> {
  let kept: Element[] = [];
  const trim = (): Element[] => (kept = sortedBy(kept, keyOf, ascending).slice(0, count));
  await visitAll(source, (element) => void (kept.push(element) > 2 * count + 1000 && trim()));
  return trim();
}

export async function combined<Total>(
  source: Elements,
  method: string,
  start: (value: never) => Total,
  add: (total: Total, value: never) => Total,
): Promise<KeyedMap<unknown, Total>> {
  const totals = new KeyedMap<unknown, Total>();
  await visitAll(source, (element) => {
    const [key, value] = asPair(element, method);
    totals.update(key, (entry) => (entry ? add(entry[1], value as never) : start(value as never)));
  });
  return totals;
}

/** For each key of any input, that input's values. */
export async function* cogrouped(
  method: string,
  ...sources: Elements[]
): AsyncGenerator<Iterable<[unknown, unknown[][]]>> {
  const groups = new KeyedMap<unknown, unknown[][]>();
  for (const [side, source] of sources.entries()) {
    await visitAll(source, (element) => {
      const [key, value] = asPair(element, method);
      groups.update(key, (entry) => {
        const lists = entry?.[1] ?? sources.map((): unknown[] => []);
        lists[side].push(value);
        return lists;
      });
    });
  }
  yield groups.entries();
}

/** The joined pairs of one key. A side that is kept though the other has nothing gets a null beside it. */
export function* joinedPairs(
  [key, [lefts, rights]]: readonly [unknown, unknown[][]],
  keepsLeft: boolean,
  keepsRight: boolean,
): Generator<unknown> {
  for (const left of lefts.length === 0 && keepsRight ? [null] : lefts) {
    for (const right of rights.length === 0 && keepsLeft ? [null] : rights) yield [key, [left, right]];
  }
}
