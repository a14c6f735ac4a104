import { callInOrder } from '../../plan/async-calls.js';
import { notOnCluster } from '../../plan/errors.js';
import { type Expression, STAR, alias, call, cast, column, literal } from '../../plan/expression.js';
import { FileOptions } from '../../plan/files.js';
import type { Relation } from '../../plan/relation.js';
import { INT, STRING, field, structOf } from '../../plan/types.js';
import { packRow, parseRow, rowColumns } from '../../plan/values/json/row-codec.js';
import { absorbWord, finishHash } from '../../plan/values/murmur3.js';
import { coalescedIndex, partitionFor } from '../rdd/partitioners.js';
import { type Exchange, type Gather, type RddPlan, type Step, countBy, inputsOf } from '../rdd/plan.js';
import { pathsIn } from '../rdd/text-files.js';
import type { RowReader } from '../row-readers.js';
import { batchSource } from '../row-sources.js';
import type { Runtime } from '../runtime.js';
import { limited } from '../verbs/collect.js';
import { decodeElement, encodeElement } from './element-codec.js';
import { type Sink, type Source, rddProgram } from './rdd-program.js';

const [FIRST, SECOND] = [column('first'), column('second')];
const PARTITION = cast(call('spark_partition_id'), STRING);
const SPACE = literal(' ', STRING);
/** The seed with which Spark hashes the columns that it partitions by. */
const SHUFFLE_SEED = 42;

interface Stage {
  readonly input: Relation;
  readonly source: Source;
  readonly steps: readonly Step['run'][];
}

function lines(input: Relation, first: Expression, second: Expression): Relation {
  return { kind: 'select', input, items: [alias(first, 'first'), alias(second, 'second')] };
}

function united(inputs: readonly Relation[]): Relation {
  return inputs.reduce((left, right) => ({ kind: 'setOperation', operator: 'union', all: true, left, right }));
}

async function rowsOf(frame: Relation, runtime: Runtime, steps: Stage['steps'] = []): Promise<Stage> {
  const schema = await runtime.schema(frame);
  return { input: lines(frame, PARTITION, packRow([STAR], schema)), source: { kind: 'rows', schema }, steps };
}

/** The number of an RDD's partitions. It is unknown where it comes from a frame or from files, which Spark splits. */
export function clusterPartitionCount(plan: RddPlan): number | undefined {
  if (plan.kind === 'parallelize') return plan.slices.length;
  const isShuffle = plan.kind === 'exchange' || plan.kind === 'gather';
  if (isShuffle && typeof plan.count === 'number') return plan.count;
  const counts = inputsOf(plan).map(clusterPartitionCount);
  if (counts.length === 0 || !counts.every((count) => count !== undefined)) return undefined;
  if (isShuffle) return countBy(plan.count, counts);
  const total = counts.reduce((sum, count) => sum + count);
  return plan.kind === 'coalesce' ? Math.min(plan.count, total) : total;
}

/** For each of `count` partitions, an integer that Spark's hash sends there. */
function slotsFor(count: number): number[] {
  const slots = new Array<number>(count);
  for (let key = 0, missing = count; missing > 0; key++) {
    const partition = partitionFor(finishHash(absorbWord(SHUFFLE_SEED, key), 4), count);
    if (slots[partition] !== undefined) continue;
    slots[partition] = key;
    missing--;
  }
  return slots;
}

/** The lines of several inputs, each with its input's number in the column `side`. */
async function sides(inputs: readonly RddPlan[], sink: Sink, runtime: Runtime): Promise<Relation> {
  const relations = await Promise.all(inputs.map((input) => piped(input, sink, runtime)));
  return united(
    relations.map((input, index) => ({
      kind: 'select',
      input,
      items: [STAR, alias(literal(String(index), STRING), 'side')],
    })),
  );
}

function afterShuffle(input: Relation, source: Source): Stage {
  return { input: lines(input, call('concat_ws', SPACE, PARTITION, column('side'), FIRST), SECOND), source, steps: [] };
}

async function exchanged(plan: Exchange, runtime: Runtime): Promise<Stage> {
  const { kind, inputs, router, combine, run } = plan;
  const count = clusterPartitionCount(plan);
  const slots = count === undefined ? undefined : slotsFor(count);
  const input = await sides(inputs, { kind: 'routed', router, slots }, runtime);
  const slot = cast(call('substring_index', FIRST, SPACE, literal(1, INT)), INT);
  return afterShuffle(
    { kind: 'distribute', input, how: 'repartition', count, columns: [slot] },
    { kind, combine, run, inputCount: inputs.length },
  );
}

async function gathered({ kind, inputs, count, run }: Gather, runtime: Runtime): Promise<Stage> {
  const input = await sides(inputs, { kind: 'partitions', offset: 0 }, runtime);
  return afterShuffle(
    { kind: 'distribute', input, how: 'coalesce', count: 1 },
    { kind, count, run, inputCount: inputs.length },
  );
}

function elementsIn(input: Relation, partition: Expression): Stage {
  return { input: lines(input, partition, SECOND), source: { kind: 'elements' }, steps: [] };
}

async function union(inputs: readonly RddPlan[], runtime: Runtime): Promise<Stage> {
  const counts = inputs.map(clusterPartitionCount);
  const relations: Relation[] = [];
  let offset = 0;
  for (const [index, input] of inputs.entries()) {
    relations.push(await piped(input, { kind: 'partitions', offset }, runtime));
    offset += counts[index] ?? 0;
  }
  return elementsIn(united(relations), counts.includes(undefined) ? PARTITION : FIRST);
}

/** One task may hold several of our partitions, so Spark's own coalesce serves only for those that Spark made. */
async function coalesced(input: RddPlan, count: number, runtime: Runtime): Promise<Stage> {
  const before = clusterPartitionCount(input);
  if (before === undefined) {
    const elements = await piped(input, { kind: 'elements' }, runtime);
    return elementsIn({ kind: 'distribute', input: elements, how: 'coalesce', count }, PARTITION);
  }
  if (before <= count) return known(input, runtime);
  return exchanged(
    {
      kind: 'exchange',
      name: 'coalesce',
      inputs: [input],
      count,
      router: (origin) => () => coalescedIndex(origin, before, count),
      run: (source) => source,
    },
    runtime,
  );
}

async function stageOf(plan: RddPlan, runtime: Runtime): Promise<Stage> {
  switch (plan.kind) {
    case 'parallelize': {
      const columns = [plan.slices.map((_, index) => String(index)), plan.slices.map(encodeElement)];
      const source = batchSource(structOf([field('first', STRING), field('second', STRING)]), {
        length: plan.slices.length,
        columns,
      });
      return { input: { kind: 'rows', source }, source: { kind: 'slices' }, steps: [] };
    }
    case 'textFile': {
      const read: Relation = {
        kind: 'read',
        format: 'text',
        paths: pathsIn(plan.path),
        options: new FileOptions(),
      };
      return rowsOf({ kind: 'select', input: read, items: [column('value')] }, runtime, [
        (rows, { concurrency }) =>
          callInOrder(rows, {
            name: 'textFile',
            concurrency,
            call: (row: { value: string }) => row.value,
            outputs: (line) => [line],
          }),
      ]);
    }
    case 'wholeTextFiles':
      throw notOnCluster('wholeTextFiles', 'Use spark.read.text(path, { wholetext: true }), with F.input_file_name().');
    case 'frame':
      return rowsOf(plan.plan, runtime);
    case 'union':
      return union(plan.inputs, runtime);
    case 'coalesce':
      return coalesced(plan.input, plan.count, runtime);
    case 'exchange':
      return exchanged(plan, runtime);
    case 'gather':
      return gathered(plan, runtime);
    case 'step': {
      const below = await known(plan.input, runtime);
      return { ...below, steps: [...below.steps, plan.run] };
    }
  }
}

/** An RDD's input is the same plan for each action, so that it is uploaded once. */
const stages = new WeakMap<RddPlan, Stage>();

async function known(plan: RddPlan, runtime: Runtime): Promise<Stage> {
  if (!stages.has(plan)) stages.set(plan, await stageOf(plan, runtime));
  return stages.get(plan)!;
}

async function piped(plan: RddPlan, sink: Sink, runtime: Runtime): Promise<Relation> {
  const { input, source, steps } = await known(plan, runtime);
  return { kind: 'pipe', input, program: () => rddProgram(source, steps, sink) };
}

/** Fetches an RDD's elements, or at most `limit` of them. */
export async function* fetchElements(plan: RddPlan, runtime: Runtime, limit = Infinity): AsyncGenerator<unknown[]> {
  const relation = await piped(plan, { kind: 'elements', limit }, runtime);
  // Each task stops at the limit by itself, and their rows arrive in order, so the cut can be made here too.
  const isCutOnServer = limit === 0 || (limit < Infinity && (await (await runtime.cluster()).limitsInOrder()));
  const { batches } = await runtime.execute(isCutOnServer ? limited(relation, limit) : relation);
  let remaining = limit;
  for await (const { length, columns } of batches) {
    yield (columns[1] as string[]).slice(0, remaining).map(decodeElement);
    remaining -= length;
    if (remaining <= 0 && !isCutOnServer) return;
  }
}

/** The frame whose rows are an RDD's elements. */
export async function elementsAsRows(
  plan: RddPlan,
  { schema, remake }: RowReader,
  runtime: Runtime,
): Promise<Relation> {
  const input = await piped(plan, { kind: 'rows', reader: remake }, runtime);
  return {
    kind: 'select',
    input: { kind: 'select', input, items: [alias(parseRow(SECOND, schema), 'row')] },
    items: rowColumns(column('row'), schema),
  };
}
