import { setImmediate } from 'node:timers/promises';
import { stopSignal } from '../../../display/stop-signal.js';
import { illegalArgument, stopped } from '../../plan/errors.js';
import type { Relation } from '../../plan/relation.js';
import { findFiles, foldersBelowRoot } from '../../storage/listing.js';
import type { Notices } from '../../storage/notices.js';
import { fileUrl } from '../../storage/stores/store.js';
import { readLines, readWholeText } from '../../storage/text/lines.js';
import { checkRoomFor } from '../memory.js';
import type { Runtime } from '../runtime.js';
import { rowBatches } from '../verbs/collect.js';

/** Elements, in stretches. A stretch is lazy, so `take(1)` runs a function on one element. */
export type Elements<Element = unknown> = AsyncIterable<Iterable<Element>> | Iterable<Iterable<Element>>;

/** Reads one partition. */
export type Partition = () => Elements;

/** How an RDD's elements are made. */
export type RddPlan =
  | { readonly kind: 'parallelize'; readonly slices: readonly (readonly unknown[])[] }
  | { readonly kind: 'textFile' | 'wholeTextFiles'; readonly path: string; readonly notices: Notices }
  | { readonly kind: 'frame'; readonly plan: Relation }
  | { readonly kind: 'map' | 'flatMap' | 'filter'; readonly input: RddPlan; readonly fn: (element: never) => unknown }
  | {
      readonly kind: 'mapPartitions';
      readonly input: RddPlan;
      readonly fn: (index: number, elements: never) => Iterable<unknown>;
    }
  | { readonly kind: 'union'; readonly inputs: readonly RddPlan[] }
  /** A step that sees all the elements of its inputs, and makes one partition. `name` is the method's. */
  | {
      readonly kind: 'shuffle';
      readonly name: string;
      readonly inputs: readonly RddPlan[];
      readonly run: (...inputs: Elements<never>[]) => Elements;
    };

/** Stop is heard, and memory checked, after this many elements. */
const ELEMENTS_PER_TURN = 8192;

/** The partitions of cached RDDs. One that has not been read yet is undefined. */
const cached = new WeakMap<RddPlan, (unknown[] | undefined)[]>();

export function setCached(plan: RddPlan, isCached: boolean): void {
  if (!isCached) cached.delete(plan);
  else if (!cached.has(plan)) cached.set(plan, []);
}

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
  if (most > 0)
    await visitAll(
      source,
      (element) => (all.push(element) % ELEMENTS_PER_TURN === 0 && checkRoomFor(all.length)) || all.length < most,
    );
  return all;
}

function checkedResult<Result>(result: Result, kind: string, mustIterate: boolean): Result {
  if (result instanceof Promise) throw new TypeError(`The function given to ${kind} must not be async.`);
  if (mustIterate && !(Symbol.iterator in Object(result)))
    throw new TypeError(`The function given to ${kind} must return an array or another iterable.`);
  return result;
}

function* applyStep(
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

async function filePartitions(
  { kind, path, notices }: Extract<RddPlan, { path: string }>,
  runtime: Runtime,
): Promise<Partition[]> {
  // Commas part several paths, except inside a glob's braces.
  const paths = /^https?:/i.test(path) ? [path] : path.split(/,(?![^{]*\})/);
  const found = await findFiles([path], runtime.settings).catch((error: unknown) =>
    paths.length > 1 ? findFiles(paths, runtime.settings) : Promise.reject(error as Error),
  );
  const nested = found.find((entry) => foldersBelowRoot(entry).length > 0);
  if (nested)
    throw illegalArgument(
      `${nested.root} has folders in it, and ${kind} reads only files. Use a glob, such as ${nested.root}/*/*.`,
    );
  return found.map(
    ({ file }) =>
      async function* () {
        if (kind === 'textFile') yield* readLines(file, { notices });
        else yield [[fileUrl(file), await readWholeText(file, { notices })]];
      },
  );
}

async function computedPartitions(plan: RddPlan, runtime: Runtime): Promise<Partition[]> {
  switch (plan.kind) {
    case 'parallelize':
      return plan.slices.map((slice) => () => [slice]);
    case 'textFile':
    case 'wholeTextFiles':
      return filePartitions(plan, runtime);
    case 'frame':
      return [() => rowBatches(plan.plan, runtime)];
    case 'union':
      return (await Promise.all(plan.inputs.map((input) => partitionsOf(input, runtime)))).flat();
    case 'shuffle':
      return [() => plan.run(...plan.inputs.map((input) => elementsOf(input, runtime) as Elements<never>))];
    case 'mapPartitions':
      return (await partitionsOf(plan.input, runtime)).map(
        (partition, index) =>
          async function* () {
            yield checkedResult(plan.fn(index, (await toArray(partition())).values() as never), plan.kind, true);
          },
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

export async function partitionsOf(plan: RddPlan, runtime: Runtime): Promise<Partition[]> {
  const partitions = await computedPartitions(plan, runtime);
  const kept = cached.get(plan);
  return !kept
    ? partitions
    : partitions.map(
        (partition, index) =>
          async function* () {
            yield (kept[index] ??= await toArray(partition()));
          },
      );
}

/** All of an RDD's elements, in order. */
export async function* elementsOf(plan: RddPlan, runtime: Runtime): AsyncGenerator<Iterable<unknown>> {
  runtime.checkRunning();
  await runtime.settle();
  for (const partition of await partitionsOf(plan, runtime)) {
    if (stopSignal().aborted) throw stopped();
    yield* partition();
  }
}
