import { setImmediate } from 'node:timers/promises';
import { dot } from '../linalg/blas.js';
import { type SparseRows, columnMoments } from '../linalg/sparse-rows.js';
import { type Evaluation, lbfgs } from '../optimize/lbfgs.js';
import type { LabeledRows } from '../training-data.js';

export interface LogisticSettings {
  readonly maxIter: number;
  readonly tol: number;
  readonly regParam: number;
  readonly fitIntercept: boolean;
  readonly standardization: boolean;
}

export interface LogisticFit {
  readonly coefficients: Float64Array;
  readonly intercept: number;
  readonly objectiveHistory: number[];
}

/** `log(1 + exp(x))`, with no overflow. */
function softplus(x: number): number {
  return x > 0 ? x + Math.log1p(Math.exp(-x)) : Math.log1p(Math.exp(x));
}

/** The mean log loss, with `centres` taken off the columns without filling in their zeros. The intercept comes last. */
function logLoss(
  { starts, columns, values }: SparseRows,
  labels: Float64Array,
  centres: Float64Array,
  point: Float64Array,
): Evaluation {
  const gradient = new Float64Array(point.length);
  const offset = point[centres.length] - dot(centres, point);
  let loss = 0;
  let errorSum = 0;
  for (let row = 0; row < labels.length; row++) {
    const [start, end] = [starts[row], starts[row + 1]];
    let margin = offset;
    for (let entry = start; entry < end; entry++) margin += values[entry] * point[columns[entry]];
    loss += softplus(labels[row] > 0 ? -margin : margin);
    const error = (1 / (1 + Math.exp(-margin)) - labels[row]) / labels.length;
    errorSum += error;
    for (let entry = start; entry < end; entry++) gradient[columns[entry]] += error * values[entry];
  }
  centres.forEach((centre, column) => (gradient[column] -= errorSum * centre));
  gradient[centres.length] = errorSum;
  return { value: loss / labels.length, gradient };
}

/** Fits labels of 0 and 1. Each feature is scaled by its deviation, as in Spark, whose path this follows step for step. */
export async function fitBinaryLogistic(
  { labels, rows, featureCount }: LabeledRows,
  settings: LogisticSettings,
): Promise<LogisticFit> {
  const { maxIter, tol, regParam, fitIntercept, standardization } = settings;
  const coefficients = new Float64Array(featureCount);
  const positives = labels.reduce((sum, label) => sum + label, 0);
  const logOdds = Math.log(positives / (labels.length - positives));
  if (fitIntercept && !Number.isFinite(logOdds)) return { coefficients, intercept: logOdds, objectiveHistory: [0] };

  const { means, deviations } = columnMoments(rows);
  const scales = deviations.map((deviation) => (deviation === 0 ? 0 : 1 / deviation));
  const scaled = { ...rows, values: rows.values.map((value, entry) => value * scales[rows.columns[entry]]) };
  const centres = means.map((mean, column) => (fitIntercept ? mean * scales[column] : 0));
  const penalties = scales.map((scale) => (standardization ? regParam : regParam * scale * scale));
  const objective = (point: Float64Array): Evaluation => {
    const { value, gradient } = logLoss(scaled, labels, centres, point);
    let penalty = 0;
    penalties.forEach((weight, column) => {
      penalty += 0.5 * weight * point[column] ** 2;
      gradient[column] += weight * point[column];
    });
    if (!fitIntercept) gradient[scales.length] = 0;
    return { value: value + penalty, gradient };
  };

  let solution: Float64Array = new Float64Array(scales.length + 1).fill(fitIntercept ? logOdds : 0, scales.length);
  const objectiveHistory: number[] = [];
  for (const { point, value } of lbfgs(objective, solution, maxIter, tol)) {
    solution = point;
    objectiveHistory.push(value);
    await setImmediate();
  }
  rows.features.forEach((feature, column) => (coefficients[feature] = solution[column] * scales[column]));
  return { coefficients, intercept: solution[scales.length] - dot(centres, solution), objectiveHistory };
}
