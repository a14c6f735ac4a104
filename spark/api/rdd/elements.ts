import { setImmediate } from 'node:timers/promises';
import { stopSignal } from '../../../display/stop-signal.js';
import { stopped } from '../../plan/errors.js';
import { checkRoomFor } from '../memory.js';

/** Elements, in stretches. A stretch is lazy, so `take(1)` runs a function on one element. */
export type Elements<Element = unknown> = AsyncIterable<Iterable<Element>> | Iterable<Iterable<Element>>;

/** Stop is heard, and memory checked, after this many elements. */
const ELEMENTS_PER_TURN = 8192;

/** Calls `visit` with each element, until it returns false. */
export async function visitAll<Element>(
  source: Elements<Element>,
  visit: (element: Element) => unknown,
): Promise<void> {
  const signal = stopSignal();
  let count = 0;
  for await (const elements of source) {
    for (const element of elements) {
      if (visit(element) === false) return;
      if (++count % ELEMENTS_PER_TURN > 0) continue;
      await setImmediate();
      if (signal.aborted) throw stopped();
      checkRoomFor(0);
    }
  }
}

export async function toArray<Element>(source: Elements<Element>, most = Infinity): Promise<Element[]> {
  const all: Element[] = [];
  if (most === 0) return all;
  await visitAll(source, (element) => {
    if (all.push(element) % ELEMENTS_PER_TURN === 0) checkRoomFor(all.length);
    return all.length < most;
  });
  return all;
}

export function checkedResult<Result>(result: Result, kind: string, mustIterate: boolean): Result {
  if (result instanceof Promise) throw new TypeError(`The function given to ${kind} must not be async.`);
  if (mustIterate && !(Symbol.iterator in Object(result)))
    throw new TypeError(`The function given to ${kind} must return an array or another iterable.`);
  return result;
}

export function* applyStep(
  kind: 'map' | 'flatMap' | 'filter',
  fn: (element: never) => unknown,
  elements: Iterable<unknown>,
): Generator<unknown> {
  for (const element of elements) {
    const result = checkedResult(fn(element as never), kind, kind === 'flatMap');
    if (kind === 'map') yield result;
    else if (kind === 'flatMap') yield* result as Iterable<unknown>;
    else if (result) yield element;
  }
}

/** A copy of an aggregate's zero, of the same class. */
export function copyOf<Total>(zero: Total): Total {
  const copy = structuredClone(zero);
  return typeof zero === 'object' && zero !== null ? Object.setPrototypeOf(copy, Object.getPrototypeOf(zero)) : copy;
}
