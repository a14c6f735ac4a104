import { describe, expect, it, vi } from 'vitest';
import { AutoMLConfig, classificationMetrics, regressionMetrics } from '../../automl/index.js';
import { fitBoosting } from '../../automl/learners/boosting.js';
import { binMatrix } from '../../automl/learners/lesson.js';
import { predict } from '../../automl/learners/predictor.js';
import { DEFAULT_BOOSTING } from '../../automl/learners/recipe.js';
import { selectEnsemble } from '../../automl/search/ensemble.js';
import { Lanes } from '../../automl/search/lanes.js';
import { Planner } from '../../automl/search/planner.js';
import { Trials } from '../../automl/search/trials.js';
import { modelOf, newWorkspace, priced, rowsOf, train } from '../support/automl.js';
import { useSpark, withNotices } from '../support/spark.js';

const spark = useSpark();

describe('learners', () => {
  it.each(['LinearModel', 'GradientBoosting', 'ExtremeRandomTrees', 'RandomForest'])(
    '%s learns numbers and classes',
    async (family) => {
      const unseen = priced(100, 2);
      const prices = unseen.map(({ price }) => price);
      const options = { allowedModels: [family], validationSize: 0.2 };
      const regressor = await modelOf({ ...options, trainingData: priced(400) });
      expect(regressionMetrics(prices, await regressor.predict(unseen)).r2).toBeGreaterThan(0.9);
      for (const band of [(price) => price > 35, (price) => (price < 28 ? 'low' : price < 44 ? 'middle' : 'high')]) {
        const trainingData = priced(400).map((row) => ({ ...row, price: band(row.price) }));
        const classifier = await modelOf({ ...options, task: 'classification', trainingData });
        expect(classificationMetrics(prices.map(band), await classifier.predict(unseen)).accuracy).toBeGreaterThan(0.8);
        for (const row of await classifier.predictProba(unseen)) expect(row.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
      }
    },
  );

  it.each([
    ['squared', 10.9],
    ['poisson', 10.9],
    ['absolute', 1],
  ])('boosting with the %s loss finds %d where one label in ten is 100 and the rest are 1', async (loss, centre) => {
    const x = Float64Array.from({ length: 200 }, (_, row) => row % 2);
    const labels = x.map((side, row) => (side ? 5 : row % 20 === 0 ? 100 : 1));
    const matrix = { rowCount: 200, width: 1, values: x, categoryCounts: [0] };
    const lesson = {
      matrix,
      labels,
      rowCount: 200,
      classCount: 0,
      bins: binMatrix(matrix),
      seed: 0,
      deadline: Infinity,
    };
    const { predictor } = await fitBoosting(lesson, { ...DEFAULT_BOOSTING, loss, rounds: 200 });
    expect([...predict(predictor, { ...matrix, rowCount: 2 })]).toEqual([
      expect.closeTo(centre, 1),
      expect.closeTo(5, 1),
    ]);
  });

  it('finds the two columns that matter among many', async () => {
    const make = (random) => {
      const row = Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`x${index}`, random.next()]));
      return { ...row, price: Math.abs(row.x7 - 0.5) + row.x99 / 2 };
    };
    const run = await train({
      trainingData: rowsOf(300, make),
      allowedModels: ['GradientBoosting'],
      validationSize: 0.2,
    });
    const { bestRun, fittedModel } = await run.getOutput({ iteration: 0 });
    expect(bestRun.model).toContain('screened');
    expect(
      fittedModel.featureImportances
        .slice(0, 2)
        .map(({ column }) => column)
        .sort(),
    ).toEqual(['x7', 'x99']);
    expect(bestRun.metrics.r2_score).toBeGreaterThan(0.9);
  });
});

describe('a search', () => {
  it('tries every family, ends in an ensemble that is no worse, and repeats with its seed', async () => {
    const trainingData = rowsOf(80, (random, x) => ({ x, z: random.next(), price: Math.sin(x / 9) + random.next() }));
    const scores = async (seed) => {
      const run = await train({ trainingData, iterations: 14, nCrossValidations: 2, primaryMetric: 'r2_score', seed });
      return (await run.getChildren()).map(({ model, metrics }) => [model.split(' ')[0], metrics.r2_score]);
    };
    const first = await scores(1);
    expect([...new Set(first.map(([family]) => family))]).toEqual([
      'LinearModel',
      'GradientBoosting',
      'ExtremeRandomTrees',
      'RandomForest',
      'VotingEnsemble',
    ]);
    expect(first.at(-1)[1]).toBe(Math.max(...first.map(([, score]) => score)));
    expect(await scores(1)).toEqual(first);
    expect(await scores(2)).not.toEqual(first);
  });

  it('promotes the best of a sample to more rows', () => {
    const planner = new Planner({ rowCount: 80_000, featureCount: 5, classCount: 2 }, ['LinearModel'], 0);
    const outcomes = [];
    for (let step = 0; step < 4; step++) outcomes.push({ ...planner.next(outcomes, Infinity), loss: -step });
    expect(outcomes.map(({ rowCount, recipe }) => [rowCount, recipe.l2]).slice(0, 3)).toEqual([
      [5000, 1],
      [5000, 30],
      [20_000, 30],
    ]);
    expect(
      planner.next([{ recipe: DEFAULT_BOOSTING, rowCount: 5000, milliseconds: 100, loss: 0 }], 50),
    ).toBeUndefined();
  });

  it('weighs members so that their errors cancel', async () => {
    const outputs = [1, -3, 50].map((error) => Float64Array.of(error));
    expect(
      await selectEnsemble(
        outputs,
        ([error]) => Math.abs(error),
        3,
        () => false,
      ),
    ).toEqual([0.75, 0.25, 0]);
  });

  it('ends early when it stops improving, or at the exit score', async () => {
    const options = { iterations: 1000, allowedModels: ['LinearModel'], validationSize: 0.3 };
    expect((await (await train(options)).getDetails()).endReason).toBe('20 models in a row were no better');
    const run = await train({ ...options, primaryMetric: 'r2_score', experimentExitScore: 0.9 });
    expect(await run.getDetails()).toMatchObject({
      iterationCount: 2,
      endReason: expect.stringContaining('ExitScore'),
    });
  });

  it('records a failed trial and goes on', async () => {
    const spy = vi.spyOn(Trials.prototype, 'run').mockRejectedValueOnce(new Error('Out of memory.'));
    const run = await train({ iterations: 2, allowedModels: ['LinearModel'] }).finally(() => spy.mockRestore());
    expect((await run.getChildren()).map(({ status }) => status)).toEqual(['Failed', 'Completed', 'Completed']);
    await expect(run.getOutput({ iteration: 0 })).rejects.toThrow('failed, so it has no model. Out of memory.');
  });

  it('fails, and is recorded so, when its time allows no model', async () => {
    const workspace = newWorkspace();
    await expect(train({ experimentTimeoutMinutes: 1e-9 }, { workspace })).rejects.toThrow(
      'No model was trained in the time',
    );
    const [experiment] = await workspace.experiments();
    expect((await experiment.getRuns()).map(({ status }) => status)).toEqual(['Failed']);
  });

  it('ends a query for its data when the time is up', async () => {
    const trainingData = spark.range(1e14).where('id * 7 % 1000003 = 1').selectExpr('id AS x', 'id % 7 AS price');
    await expect(train({ trainingData, experimentTimeoutMinutes: 0.005 })).rejects.toThrow('before the data was read');
    expect(await spark.range(3).count()).toBe(3);
  });

  it('keeps the trees that it has at a deadline, and ends a thread that overruns', async () => {
    const lanes = new Lanes(1);
    const { signal } = new AbortController();
    const rows = Int32Array.from({ length: 100 }, (_, row) => row);
    const values = Float64Array.from(rows);
    const problem = {
      columns: [{ name: 'x', type: 'number', values }],
      purposes: new Map(),
      classes: [],
      labels: values,
    };
    const { examples } = await lanes.run('prepare', () => ({ problem, fold: { training: rows } }), signal);
    const job = (deadline) => () => ({
      lesson: { ...examples, rowCount: 100, classCount: 0, seed: 0, deadline },
      recipe: { ...DEFAULT_BOOSTING, rounds: 1e9 },
    });
    expect((await lanes.run('fit', job(0), signal)).rounds).toBe(1);
    await expect(lanes.run('fit', job(Infinity), signal, 20)).rejects.toThrow('iterationTimeoutMinutes');
  });

  it('scores on validation data, and never trains on it', async () => {
    const validationData = priced(50, 3).map((row) => ({ ...row, price: row.price + 100 }));
    const run = await train({ validationData, iterations: 1 });
    expect((await run.getMetrics()).mean_absolute_error).toBeCloseTo(100, 0);
    expect(await (await run.getOutput()).fittedModel.predict([{ size: 5, hour: 5, colour: 'green' }])).toEqual([
      expect.closeTo(35, 0),
    ]);
  });

  it('samples a large frame, and says so', async () => {
    const trainingData = spark.range(5000).selectExpr('id % 7 AS a', 'id % 11 AS b', 'id % 7 + id % 11 AS price');
    const { result, notices } = await withNotices(() => train({ trainingData, maxRows: 300 }));
    expect(notices).toEqual([expect.stringMatching(/random sample of \d{3} rows out of 5,000/)]);
    expect((await result.getBestChild().then((best) => best.getDetails())).rowCount).toBeLessThanOrEqual(300);
  });
});

describe('bad input', () => {
  it.each([
    [{ nCrossValidation: 3 }, 'nCrossValidations'],
    [{ task: 'forecasting' }, 'task must be one of regression, classification'],
    [{ primaryMetric: 'accuracy' }, 'primaryMetric of a regression'],
    [{ nCrossValidations: 1 }, 'from 2 to 100'],
    [{ nCrossValidations: 2, validationSize: 0.2 }, 'Give one'],
    [{ experimentTimeoutMinutes: 0 }, 'above 0'],
    [{ trainingData: Promise.resolve([]) }, 'await'],
  ])('the configuration refuses %o', (options, message) => {
    expect(() => new AutoMLConfig({ task: 'regression', trainingData: [], labelColumnName: 'y', ...options })).toThrow(
      message,
    );
  });

  it.each([
    [{ labelColumnName: 'prise' }, /no column "prise".*price/],
    [{ labelColumnName: 'colour' }, /"colour" must hold numbers, but row 1/],
    [{ trainingData: [] }, 'no rows'],
    [{ trainingData: priced(5) }, 'needs 10 rows'],
    [{ trainingData: priced().map((row) => ({ ...row, price: 1 })) }, 'one value in every row'],
    [{ trainingData: priced().map(({ price }) => ({ price, same: 1 })) }, 'No column is left'],
    [{ trainingData: priced(300), task: 'classification' }, 'Is the task a regression?'],
    [{ featurization: 'off' }, '"colour" must hold numbers'],
  ])('a run refuses unusable data (%#)', async (options, message) => {
    await expect(train(options)).rejects.toThrow(message);
  });
});
