import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect } from 'vitest';
import * as ml from '../../ml/index.js';
import { DataFrame } from '../../spark/index.js';
import { REAL_DATA } from './shared.js';
import { valuesOf } from './spark.js';

export const readRecorded = (file) => readFileSync(join(import.meta.dirname, '../ml/recorded', file), 'utf8');

/** Makes the views that the recorded cases read. */
export function useRecordedTables(spark) {
  beforeAll(async () => {
    for (const statement of readRecorded('tables.sql').split(';\n').slice(0, -1)) await spark.sql(statement).collect();
  });
}

/** The view `points`, with three of its columns as features. */
export const assembledPoints = (spark) =>
  new ml.VectorAssembler({ inputCols: ['a', 'b', 'rare'], outputCol: 'features' }).transform(spark.table('points'));

export const parseCases = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function argument(name, value) {
  if (name.endsWith('BoundsOnCoefficients'))
    return new ml.DenseMatrix(value.length, value[0].length, argument('', value).flat(), true);
  if (!Array.isArray(value)) return /^-?Infinity$/.test(value) ? Number(value) : value;
  const items = value.map((item) => argument('', item));
  return name.endsWith('BoundsOnIntercepts') ? ml.Vectors.dense(items) : items;
}

const make = (name, params) =>
  new ml[name](Object.fromEntries(Object.entries(params).map(([key, value]) => [key, argument(key, value)])));

/** `actual` with each number that is near enough to the expected one replaced by it, so that a diff shows the others alone. */
function aligned(given, expected, tolerance) {
  const actual = expected?.indices ? given.toJSON() : (given?.toArray?.() ?? given);
  if (typeof actual === 'number') {
    const isNear =
      Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected)) && Number.isFinite(Number(expected));
    return (isNear && expected !== null) || String(actual) === expected ? expected : actual;
  }
  if (Array.isArray(actual)) return actual.map((item, index) => aligned(item, expected?.[index], tolerance));
  if (typeof actual !== 'object' || actual === null) return actual;
  return Object.fromEntries(
    Object.entries(actual).map(([key, item]) => [key, aligned(item, expected?.[key], tolerance)]),
  );
}

/** Compares nested values, vectors and matrices. A number must be within `tolerance` times its size, or times 1. */
export function expectNear(actual, expected, tolerance = 1e-9, message = undefined) {
  const wanted = JSON.parse(
    JSON.stringify(expected, (_, value) =>
      typeof value === 'number' && !Number.isFinite(value) ? String(value) : value,
    ),
  );
  expect(aligned(actual, wanted, tolerance), message).toEqual(wanted);
}

async function attribute(model, path) {
  const value = path
    .split('.')
    .reduce((owner, name) => (typeof owner[name] === 'function' ? owner[name]() : owner[name]), model);
  return value instanceof DataFrame ? valuesOf(value.limit(5)) : value;
}

/** Runs a case in the format of ../shared/reference/ml.jsonl, or of scripts/record-spark-ml.py. */
export async function checkMlCase(
  spark,
  {
    sql,
    libsvm,
    appliedTo,
    stages,
    match = 1e-6,
    firstRows = {},
    model: attributes = {},
    evaluators = [],
    schema,
    call,
    firstRow,
  },
) {
  let frame = sql ? spark.sql(sql) : spark.read.format('libsvm').load(join(REAL_DATA, 'mllib', libsvm));
  const width = (await frame.columns()).length;
  const models = [];
  for (const [name, params] of stages) {
    const stage = make(name, params);
    models.push(stage instanceof ml.Estimator ? await stage.fit(frame) : stage);
    frame = models.at(-1).transform(frame);
  }
  if (appliedTo) frame = new ml.PipelineModel(models).transform(spark.sql(appliedTo));
  for (const [path, expected] of Object.entries(attributes))
    expectNear(await attribute(models.at(-1), path), expected, match, path);
  for (const [name, expected] of Object.entries(firstRows))
    expectNear((await valuesOf(frame.select(name).limit(5))).flat(), expected, match, name);
  for (const [name, params, expected] of evaluators) {
    const score = await make(name, params).evaluate(frame);
    if (match === 'asGood') expect(score).toBeGreaterThanOrEqual(expected - 0.01);
    else expectNear(score, expected, match, JSON.stringify(params));
  }
  if (schema) {
    const added = (await frame.schema()).fields.slice(width);
    expect(added.map(({ name, dataType, metadata = {} }) => [name, dataType.simpleString(), metadata])).toEqual(schema);
  }
  if (call) {
    const [[owner, method], ...args] = [call[0].split('.'), ...call.slice(1)];
    expectNear((await valuesOf(ml[owner][method](frame, ...args)))[0], firstRow, match);
  }
}
