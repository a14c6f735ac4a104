import { notOnCluster } from '../../plan/errors.js';
import { type Expression, STAR, alias, call, cast, column, literal } from '../../plan/expression.js';
import { FileOptions } from '../../plan/files.js';
import type { Relation } from '../../plan/relation.js';
import { STRING, field, structOf } from '../../plan/types.js';
import { packRow, parseRow, rowColumns } from '../../plan/values/json/row-codec.js';
import { type RddPlan, type Shuffle, pathsIn } from '../rdd/plan.js';
import type { RowReader } from '../row-readers.js';
import { batchSource } from '../row-sources.js';
import type { Runtime } from '../runtime.js';
import { limited } from '../verbs/collect.js';
import { decodeElement, encodeElement } from './element-codec.js';
import { type Sink, type Source, type Step, rddProgram } from './rdd-program.js';

const [FIRST, SECOND] = [column('first'), column('second')];
const PARTITION = cast(call('spark_partition_id'), STRING);

interface Stage {
  readonly input: Relation;
  readonly source: Source;
  readonly steps: readonly Step[];
}

function lines(input: Relation, first: Expression, second: Expression): Relation {
  return { kind: 'select', input, items: [alias(first, 'first'), alias(second, 'second')] };
}

function united(inputs: readonly Relation[]): Relation {
  return inputs.reduce((left, right) => ({ kind: 'setOperation', operator: 'union', all: true, left, right }));
}

async function rowsOf(frame: Relation, runtime: Runtime, steps: readonly Step[] = []): Promise<Stage> {
  const schema = await runtime.schema(frame);
  return { input: lines(frame, PARTITION, packRow([STAR], schema)), source: { kind: 'rows', schema }, steps };
}

/** Elements with one key meet in one partition. A step with no key, such as a sort, has a single partition. */
async function shuffled({ name, by, inputs, run }: Shuffle, runtime: Runtime): Promise<Stage> {
  const sides = await Promise.all(inputs.map((input) => piped(input, { kind: 'elements', by, method: name }, runtime)));
  const input = united(
    sides.map((side, index) => ({
      kind: 'select',
      input: side,
      items: [STAR, alias(literal(String(index), STRING), 'side')],
    })),
  );
  const met: Relation = by
    ? { kind: 'distribute', input, how: 'repartition', columns: [FIRST] }
    : { kind: 'distribute', input, how: 'coalesce', count: 1 };
  return {
    input: lines(met, column('side'), SECOND),
    source: { kind: 'shuffle', run, inputCount: inputs.length },
    steps: [],
  };
}

async function stageOf(plan: RddPlan, runtime: Runtime): Promise<Stage> {
  const elementsIn = (input: Relation): Stage => ({
    input: lines(input, PARTITION, SECOND),
    source: { kind: 'elements' },
    steps: [],
  });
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
        { kind: 'map', fn: (row: { value: string }) => row.value },
      ]);
    }
    case 'wholeTextFiles':
      throw notOnCluster('wholeTextFiles', 'Use spark.read.text(path, { wholetext: true }), with F.input_file_name().');
    case 'frame':
      return rowsOf(plan.plan, runtime);
    case 'union':
      return elementsIn(
        united(await Promise.all(plan.inputs.map((input) => piped(input, { kind: 'elements' }, runtime)))),
      );
    case 'shuffle':
      if (!plan.distribution) return shuffled(plan, runtime);
      return elementsIn({
        kind: 'distribute',
        input: await piped(plan.inputs[0], { kind: 'elements' }, runtime),
        ...plan.distribution,
      });
    default: {
      const below = await known(plan.input, runtime);
      return { ...below, steps: [...below.steps, { kind: plan.kind, fn: plan.fn }] };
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
  const relation = await piped(plan, { kind: 'elements' }, runtime);
  const { batches } = await runtime.execute(limit === Infinity ? relation : limited(relation, limit));
  for await (const { columns } of batches) yield (columns[1] as string[]).map(decodeElement);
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
