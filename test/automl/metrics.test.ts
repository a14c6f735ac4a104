import { expect, it } from 'vitest';
import { classificationMetrics, regressionMetrics } from '../../automl/index.js';

const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 12)]));

it('scores numbers', () => {
  // The errors are 1, 0, -1 and 2, and the actual values have a variance of 5.
  expect(regressionMetrics([2, 4, 6, 8], [3, 4, 5, 10])).toEqual(
    near({
      mse: 1.5,
      rmse: Math.sqrt(1.5),
      mae: 1,
      medianAbsoluteError: 1,
      r2: 0.7,
      explainedVariance: 0.75,
      wape: 0.2,
      mape: (1 / 2 + 1 / 6 + 1 / 4) / 4,
      spearman: 1,
    }),
  );
});

it('gives tied values the mean of their ranks', () => {
  expect(regressionMetrics([1, 2, 3], [5, 5, 9]).spearman).toBeCloseTo(Math.sqrt(3) / 2, 12);
});

it('scores classes and their probabilities, with a tie counting half', () => {
  const probabilities = [0.1, 0.4, 0.6, 0.4, 0.9].map((chance) => [1 - chance, chance]);
  const metrics = classificationMetrics([...'nnnyy'], [...'nnyny'], { probabilities, classes: ['n', 'y'] });
  expect(metrics.confusionMatrix).toEqual([
    [2, 1],
    [1, 1],
  ]);
  expect(metrics).toMatchObject(
    near({
      accuracy: 0.6,
      balancedAccuracy: 7 / 12,
      precision: 0.6,
      f1Macro: 7 / 12,
      matthews: 1 / 6,
      auc: 4.5 / 6,
      averagePrecision: (3 * ((1 + 2 / 3 + 3 / 4) / 3) + 2 * 0.75) / 5,
      logLoss: -Math.log(0.9 * 0.6 * 0.4 * 0.4 * 0.9) / 5,
    }),
  );
});

it('refuses lists that do not pair up', () => {
  expect(() => regressionMetrics([1, 2], [1])).toThrow('2 actual values and 1 predicted');
  expect(() => regressionMetrics([1, null], [1, 2])).toThrow('index 1 is missing');
  expect(() => regressionMetrics([1], Promise.resolve([1]))).toThrow('await');
  expect(() => classificationMetrics([1], ['1'])).toThrow('never match');
});
