import { illegalArgument } from '../../plan/errors.js';
import { checkedCount, checkedFunction } from '../arguments.js';
import { checkedResult, copyOf, visitAll } from './elements.js';
import { compareKeys } from './keys.js';
import type { RDD } from './rdd.js';
import { firstInOrder, sortedBy } from './shuffles.js';

export async function first<Element>(rdd: RDD<Element>): Promise<Element> {
  const taken = await rdd.take(1);
  if (taken.length === 0) throw illegalArgument('The RDD is empty, so it has no first element.');
  return taken[0];
}

/** On a cluster each partition picks its own first, so that no more are fetched. */
export async function takeOrdered<Element>(
  rdd: RDD<Element>,
  count: number,
  keyOf: (element: Element) => unknown,
  ascending: boolean,
): Promise<Element[]> {
  checkedCount(count, 'The count');
  checkedFunction(keyOf, ascending ? 'takeOrdered' : 'top');
  const candidates = rdd.runtime.isCluster
    ? rdd.mapPartitions((elements) => sortedBy([...elements], keyOf, ascending).slice(0, count))
    : rdd;
  return firstInOrder(candidates.elements(), count, keyOf, ascending);
}

export async function foreach<Element>(rdd: RDD<Element>, fn: (element: Element) => void): Promise<void> {
  checkedFunction(fn, 'foreach');
  await rdd.flatMap((element) => (checkedResult(fn(element), 'foreach', false), [])).collect();
}

export async function foreachPartition<Element>(
  rdd: RDD<Element>,
  fn: (elements: IterableIterator<Element>) => void,
): Promise<void> {
  checkedFunction(fn, 'foreachPartition');
  await rdd.mapPartitions((elements) => (checkedResult(fn(elements), 'foreachPartition', false), [])).collect();
}

/** The embedded engine adds every element to one total, and so needs no `merge`. */
export async function aggregate<Element, Total>(
  rdd: RDD<Element>,
  zero: Total,
  add: (total: Total, element: Element) => Total,
  merge?: (left: Total, right: Total) => Total,
): Promise<Total> {
  checkedFunction(add, 'aggregate');
  let total = copyOf(zero);
  if (!rdd.runtime.isCluster) {
    await visitAll(rdd.elements(), (element) => void (total = add(total, element)));
    return total;
  }
  checkedFunction(merge!, 'aggregate');
  const totals = await rdd
    .mapPartitions((elements) => [[...elements].reduce((sum, element) => add(sum, element), copyOf(zero))])
    .collect();
  return totals.length > 0 ? totals.reduce((left, right) => merge!(left, right)) : total;
}

export async function reduce<Element>(
  rdd: RDD<Element>,
  fn: (left: Element, right: Element) => Element,
): Promise<Element> {
  checkedFunction(fn, 'reduce');
  const add = (total: Element[], element: Element): Element[] => [total.length > 0 ? fn(total[0], element) : element];
  const totals = await aggregate<Element, Element[]>(rdd, [], add, (left, right) => right.reduce(add, left));
  if (totals.length === 0) throw illegalArgument('The RDD is empty, so there is nothing to reduce.');
  return totals[0];
}

/** The least element for a `sign` of -1, and the greatest for 1. */
export function extreme<Element>(
  rdd: RDD<Element>,
  keyOf: (element: Element) => unknown,
  sign: 1 | -1,
): Promise<Element> {
  return reduce(rdd, (left, right) => (sign * compareKeys(keyOf(right), keyOf(left)) > 0 ? right : left));
}
