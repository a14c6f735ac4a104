import { stopSignal } from '../../../display/stop-signal.js';
import { stopped } from '../../plan/errors.js';
import { findFiles } from '../../storage/listing.js';
import type { Notices } from '../../storage/notices.js';
import { readLines } from '../../storage/text/lines.js';
import type { Runtime } from '../runtime.js';

type ElementFunction = (element: never) => unknown;

/** How an RDD's elements are made. */
export type RddPlan =
  | { readonly kind: 'parallelize'; readonly slices: readonly (readonly unknown[])[] }
  | { readonly kind: 'textFile'; readonly path: string; readonly notices: Notices }
  | { readonly kind: 'map' | 'flatMap' | 'filter'; readonly input: RddPlan; readonly fn: ElementFunction };

/** One partition's elements, in stretches. A stretch is lazy, so `take(1)` runs a function on one element. */
export type Partition = () => AsyncIterable<Iterable<unknown>> | Iterable<Iterable<unknown>>;

function* applyStep(
  kind: 'map' | 'flatMap' | 'filter',
  fn: ElementFunction,
  elements: Iterable<unknown>,
): Generator<unknown> {
  for (const element of elements) {
    const result = fn(element as never);
    if (result instanceof Promise) throw new TypeError(`The function given to ${kind} must not be async.`);
    if (kind === 'map') yield result;
    else if (kind === 'flatMap') yield* result as Iterable<unknown>;
    else if (result) yield element;
  }
}

export async function partitionsOf(plan: RddPlan, runtime: Runtime): Promise<Partition[]> {
  switch (plan.kind) {
    case 'parallelize':
      return plan.slices.map((slice) => () => [slice]);
    case 'textFile':
      return (await findFiles([plan.path], runtime.settings)).map(
        ({ file }) =>
          () =>
            readLines(file, { notices: plan.notices }),
      );
    default:
      return (await partitionsOf(plan.input, runtime)).map(
        (partition) =>
          async function* () {
            for await (const elements of partition()) yield applyStep(plan.kind, plan.fn, elements);
          },
      );
  }
}

/** All of an RDD's elements, in order. */
export async function* elementsOf(plan: RddPlan, runtime: Runtime): AsyncGenerator<Iterable<unknown>> {
  const signal = stopSignal();
  runtime.checkRunning();
  await runtime.settle();
  for (const partition of await partitionsOf(plan, runtime)) {
    for await (const elements of partition()) {
      if (signal.aborted) throw stopped();
      yield elements;
    }
  }
}
