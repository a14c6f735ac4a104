import { expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import { assembledPoints, expectNear, useRecordedTables } from '../support/ml-cases.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
useRecordedTables(spark);

function regressionSearch() {
  const estimator = new ml.LinearRegression({ labelCol: 'y' });
  const grid = new ml.ParamGridBuilder()
    .addGrid(estimator.regParam, [0, 2])
    .addGrid(estimator.fitIntercept, [true, false]);
  return { estimator, estimatorParamMaps: grid.build(), evaluator: new ml.RegressionEvaluator({ labelCol: 'y' }) };
}

it.each([1, 3])("gives Spark's scores on given folds, %i at a time", async (parallelism) => {
  const model = await new ml.CrossValidator({
    ...regressionSearch(),
    foldCol: 'fold',
    parallelism,
    collectSubModels: true,
  }).fit(assembledPoints(spark));
  expectNear(model.avgMetrics, [3.789870361959655, 3.8752438584681976, 4.05652558275464, 4.122482689371078]);
  expectNear(model.stdMetrics, [0.2467903875690017, 0.2655303008298873, 0.31896404543088797, 0.3343091959764636]);
  expectNear(model.bestModel.intercept, 1.3983159807295582);
  expect(model.subModels.map((models) => models.map((each) => each.getRegParam()))).toEqual(
    Array(3).fill([0, 0, 2, 2]),
  );
});

it('scores each row in one fold, and never fits on it there', async () => {
  const seen = [];
  class Recorder extends ml.Evaluator {
    async evaluate(frame) {
      seen.push((await frame.collect()).map(({ id }) => id));
      return 0;
    }
  }
  const { estimator } = regressionSearch();
  const search = {
    estimator,
    estimatorParamMaps: new ml.ParamGridBuilder().build(),
    evaluator: new Recorder(),
    numFolds: 4,
    collectSubModels: true,
  };
  const { subModels } = await new ml.CrossValidator(search).fit(assembledPoints(spark));
  expect(seen.flat().sort((left, right) => left - right)).toEqual([...Array(300).keys()]);
  for (const [fold, [{ summary }]] of subModels.entries()) {
    const fittedOn = (await summary.predictions.collect()).map(({ id }) => id);
    expect([fittedOn.length, new Set([...fittedOn, ...seen[fold]]).size]).toEqual([300 - seen[fold].length, 300]);
  }
});

it('tunes a transformer and an estimator inside a pipeline, and leaves both as they were', async () => {
  const [assembler, tree] = [new ml.VectorAssembler({ outputCol: 'features' }), new ml.DecisionTreeClassifier()];
  const grid = new ml.ParamGridBuilder()
    .addGrid(assembler.inputCols, [['c'], ['a', 'b']])
    .addGrid(tree.maxDepth, [0, 3])
    .baseOn([tree.maxBins, 16]);
  const search = {
    estimator: new ml.Pipeline({ stages: [assembler, tree] }),
    estimatorParamMaps: grid.build(),
    evaluator: new ml.BinaryClassificationEvaluator(),
  };
  const { bestModel, validationMetrics } = await new ml.TrainValidationSplit(search).fit(spark.table('points'));
  expect([
    bestModel.stages[0].getInputCols(),
    bestModel.stages[1].getMaxDepth(),
    bestModel.stages[1].getMaxBins(),
  ]).toEqual([['a', 'b'], 3, 16]);
  expect(validationMetrics[0]).toBe(0.5);
  expect([assembler.isSet('inputCols'), tree.isSet('maxDepth')]).toEqual([false, false]);
});

it('refuses a grid of bad values, or of a stage that is not tuned', async () => {
  const stranger = new ml.LinearRegression();
  expect(() => new ml.ParamGridBuilder().addGrid(stranger.regParam, [-1])).toThrow(/regParam.*0 or more/);
  const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(stranger.regParam, [1]).build();
  await expect(
    new ml.CrossValidator({ ...regressionSearch(), estimatorParamMaps }).fit(assembledPoints(spark)),
  ).rejects.toThrow('not in the estimator');
});

it('refuses folds that are out of range', async () => {
  await expect(
    new ml.CrossValidator({ ...regressionSearch(), foldCol: 'c' }).fit(assembledPoints(spark)),
  ).rejects.toThrow(/folds in `c`.*0 to 2/);
});
