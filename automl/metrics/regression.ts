import { isLocalSeries } from '../../display/danfo/danfo.js';
import { lowerBound, sum } from '../../ml/linalg/blas.js';

/** An array, or a Danfo series. */
export type Values = ArrayLike<unknown> | { readonly values: unknown };

/** Two lists of one length, with no gaps. */
export function pairedValues(actual: Values, predicted: Values): [unknown[], unknown[]] {
  const [truth, guesses] = Object.entries({ actual, predicted }).map(([name, given]) => {
    const list = (isLocalSeries(given) ? given.values : given) as ArrayLike<unknown> | undefined;
    if (typeof list !== 'object' || typeof list?.length !== 'number')
      throw new TypeError(`The ${name} values must be an array${given instanceof Promise ? ': await them' : ''}.`);
    const values = Array.from(list);
    const gap = values.findIndex((value) => value === null || value === undefined || Number.isNaN(value));
    if (gap >= 0) throw new RangeError(`The ${name} value at index ${gap} is missing.`);
    return values;
  });
  if (truth.length !== guesses.length || truth.length === 0)
    throw new RangeError(`There are ${truth.length} actual values and ${guesses.length} predicted ones.`);
  return [truth, guesses];
}

/** From 1. Equal values share the mean of their ranks. */
export function ranksOf(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  const ranks = new Float64Array(sorted.length);
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (sorted[end] === sorted[start]) end++;
    ranks[start] = (start + 1 + end) / 2;
  }
  return values.map((value) => ranks[lowerBound(sorted, value)]);
}

const mean = (values: Float64Array): number => sum(values) / values.length;

function covariance(one: Float64Array, other: Float64Array): number {
  const [oneMean, otherMean] = [mean(one), mean(other)];
  let total = 0;
  for (let row = 0; row < one.length; row++) total += (one[row] - oneMean) * (other[row] - otherMean);
  return total / one.length;
}

export const correlation = (one: Float64Array, other: Float64Array): number =>
  covariance(one, other) / Math.sqrt(covariance(one, one) * covariance(other, other));

export interface RegressionMetrics {
  mse: number;
  rmse: number;
  /** The mean absolute error. */
  mae: number;
  medianAbsoluteError: number;
  r2: number;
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
