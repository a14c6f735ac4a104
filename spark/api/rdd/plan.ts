import { stopSignal } from '../../../display/stop-signal.js';
import { illegalArgument, stopped } from '../../plan/errors.js';
import type { Distribute, Relation } from '../../plan/relation.js';
import { findFiles, foldersBelowRoot } from '../../storage/listing.js';
import type { Notices } from '../../storage/notices.js';
import { fileUrl } from '../../storage/stores/store.js';
import { readLines, readWholeText } from '../../storage/text/lines.js';
import type { Runtime } from '../runtime.js';
import { rowBatches } from '../verbs/collect.js';
import { type Elements, applyStep, checkedResult, toArray } from './elements.js';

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
  | Shuffle;

/** A step that sees all the elements of its inputs, and makes one partition. */
export interface Shuffle {
  readonly kind: 'shuffle';
  /** The name of the method, for errors. */
  readonly name: string;
  readonly inputs: readonly RddPlan[];
  readonly run: (...inputs: Elements<never>[]) => Elements;
  /** Set where `run` needs only the equal keys, or the equal elements, to be together. A cluster then runs it in parts. */
  readonly by?: 'key' | 'element';
  /** Set where it only moves elements between a cluster's partitions. */
  readonly distribution?: Pick<Distribute, 'how' | 'count'>;
}

/** The partitions of cached RDDs. One that has not been read yet is undefined. */
const cached = new WeakMap<RddPlan, (unknown[] | undefined)[]>();

export function setCached(plan: RddPlan, isCached: boolean): void {
  if (!isCached) cached.delete(plan);
  else if (!cached.has(plan)) cached.set(plan, []);
}

/** Commas part several paths, except in a URL or inside a glob's braces. */
export function pathsIn(path: string): string[] {
  return /^https?:/i.test(path) ? [path] : path.split(/,(?![^{]*\})/);
}

async function filePartitions(
  { kind, path, notices }: Extract<RddPlan, { path: string }>,
  runtime: Runtime,
): Promise<Partition[]> {
  const paths = pathsIn(path);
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
