import { sum } from '../../ml/linalg/number-arrays.js';
import { correlation, covariance, mean, ranksOf } from './correlation.js';
import { type Values, pairedValues } from './paired-values.js';

/** What `regressionMetrics` gives. */
export interface RegressionMetrics {
  /** The mean squared error. */
  mse: number;
  /** The root of the mean squared error. */
  rmse: number;
  /** The mean absolute error. */
  mae: number;
  /** The median size of an error, which outliers do not sway. */
  medianAbsoluteError: number;
  /** The share of the actual values' variance that the predictions explain. */
  r2: number;
  /** As `r2`, but an error that is the same in every row does not count. */
  explainedVariance: number;
  /** The sum of the absolute errors over the sum of the absolute actual values. */
  wape: number;
  /** The mean of each absolute error over its actual value, where that is not 0. A share, not a percentage. */
  mape: number;
  /** The correlation of the ranks. */
  spearman: number;
}

export function scoreNumbers(actual: Float64Array, predicted: Float64Array): RegressionMetrics {
  const errors = actual.map((value, row) => predicted[row] - value);
  const sizes = errors.map(Math.abs);
  const sorted = sizes.slice().sort();
  const mse = mean(errors.map((error) => error * error));
  const variance = covariance(actual, actual);
  // As in scikit-learn, where the actual values are constant.
  const explained = (rest: number): number => (variance > 0 ? 1 - rest / variance : Number(rest === 0));
  return {
    mse,
    rmse: Math.sqrt(mse),
    mae: mean(sizes),
    medianAbsoluteError: (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2,
    r2: explained(mse),
    explainedVariance: explained(covariance(errors, errors)),
    wape: sum(sizes) / sum(actual.map(Math.abs)),
    mape: mean(sizes.map((size, row) => size / Math.abs(actual[row])).filter(Number.isFinite)),
    spearman: correlation(ranksOf(actual), ranksOf(predicted)),
  };
}

/** How near predicted numbers are to the actual ones. */
export function regressionMetrics(actual: Values, predicted: Values): RegressionMetrics {
  const [truth, guesses] = pairedValues(actual, predicted).map((values) =>
    Float64Array.from(values, (value) => {
      if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
      throw new TypeError(`regressionMetrics takes numbers, not ${JSON.stringify(value)}.`);
    }),
  );
  return scoreNumbers(truth, guesses);
}
