import { afterEach, expect, it, vi } from 'vitest';
import { alsoStoppedBy } from '../../display/stop-signal.js';
import * as ml from '../../ml/index.js';
import * as F from '../../spark/functions.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
afterEach(() => vi.restoreAllMocks());

const ROWS = 90;

/** Rows whose `x` counts how often it is computed. */
function countedRows(source = spark.range(ROWS)) {
  const calls = { count: 0 };
  const x = F.udf((id) => (calls.count++, (Number(id) * 7) % 11), 'double');
  const rows = source
    .withColumn('x', x('id'))
    .selectExpr('*', "IF(id % 4 = 0, 'a', 'b') AS kind", 'int(id % 3) AS fold', 'double(id % 5) AS label');
  return { rows, calls };
}

function pipelineParts() {
  const regression = new ml.LinearRegression();
  const stages = [
    new ml.StringIndexer({ inputCol: 'kind', outputCol: 'index' }),
    new ml.VectorAssembler({ inputCols: ['x', 'index'], outputCol: 'raw' }),
    new ml.StandardScaler({ inputCol: 'raw', outputCol: 'features' }),
    regression,
  ];
  const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(regression.regParam, [0, 1]).build();
  return { estimator: new ml.Pipeline({ stages }), estimatorParamMaps, evaluator: new ml.RegressionEvaluator() };
}

it.each([
  ['a pipeline', () => pipelineParts().estimator],
  ['random folds', () => new ml.CrossValidator({ ...pipelineParts(), numFolds: 2, parallelism: 2 })],
  ['one split', () => new ml.TrainValidationSplit(pipelineParts())],
])('computes its input once for %s, and no column that is not read', async (_, estimator) => {
  const { rows, calls } = countedRows();
  await estimator().fit(rows.withColumn('unread', F.expr('1 / (id - id)')));
  expect(calls.count).toBe(ROWS);
});

it('computes rows that have no order of their own once too', async () => {
  const { rows, calls } = countedRows(spark.range(ROWS).groupBy('id').count());
  await new ml.TrainValidationSplit(pipelineParts()).fit(rows);
  expect(calls.count).toBe(ROWS);
});

it('fits the stages that no setting changes once for each fold, and scores as separate fits do', async () => {
  const { rows, calls } = countedRows();
  const parts = pipelineParts();
  const learn = vi.spyOn(ml.StandardScaler.prototype, 'learn');
  const { subModels } = await new ml.CrossValidator({ ...parts, foldCol: 'fold', collectSubModels: true }).fit(rows);
  expect([learn.mock.calls.length, calls.count]).toEqual([3 + 1, ROWS]);
  let alone = rows.where('fold <> 2');
  const models = [];
  for (const stage of parts.estimator.copy(parts.estimatorParamMaps[1]).getStages()) {
    models.push(stage.fit ? await stage.fit(alone) : stage);
    alone = models.at(-1).transform(alone);
  }
  expect(subModels[2][1].stages).toHaveLength(4);
  expect(subModels[2][1].stages[3].coefficients).toEqual(models[3].coefficients);
});

it('releases the rows, and leaves a summary that has every column', async () => {
  const { rows, calls } = countedRows();
  const { predictions } = (await pipelineParts().estimator.fit(rows)).stages[3].summary;
  expect(await predictions.select('prediction').collect()).toHaveLength(ROWS);
  expect(calls.count).toBe(2 * ROWS);
  expect((await predictions.columns()).slice(0, 5)).toEqual(await rows.columns());
});

it('passes by a failing value in a row that a stage skips', async () => {
  const rows = spark.sql("SELECT IF(id = 3, NULL, 'a') AS kind, id / (id - 3) AS x, double(id) AS label FROM range(9)");
  const indexer = ml.StringIndexerModel.fromLabels(['a'], 'kind', 'index', 'skip');
  const assembler = new ml.VectorAssembler({ inputCols: ['x'], outputCol: 'raw' });
  const stages = [indexer, new ml.Imputer({ inputCol: 'x', outputCol: 'x' }), assembler];
  stages.push(new ml.MinMaxScaler({ inputCol: 'raw', outputCol: 'features' }));
  const model = await new ml.Pipeline({ stages }).fit(rows);
  expect(model.stages[3].originalMax.toArray()).toEqual([4]);
});

it.each(['an error', 'Stop'])('releases the rows after %s', async (ending) => {
  const { rows, calls } = countedRows();
  const stop = new AbortController();
  let reach;
  const reached = new Promise((resolve) => (reach = resolve));
  class Ending extends ml.Evaluator {
    async evaluate(frame) {
      reach(frame);
      if (ending === 'an error') throw new Error('No score.');
      // A kernel's Stop leaves the code that it ends unsettled.
      stop.abort();
      return new Promise(() => undefined);
    }
  }
  const search = new ml.TrainValidationSplit({ ...pipelineParts(), evaluator: new Ending() });
  const fit = alsoStoppedBy(stop.signal, () => search.fit(rows));
  if (ending === 'an error') await expect(fit).rejects.toThrow('No score.');
  const predictions = await reached;
  expect(calls.count).toBe(ROWS);
  await predictions.select('prediction').collect();
  expect(calls.count).toBeGreaterThan(ROWS);
});
