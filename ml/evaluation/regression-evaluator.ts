import type { DataFrame } from '../../spark/index.js';
import { booleanParam, choiceParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { EVALUATED_COLUMNS } from '../params/shared.js';
import { Moments } from '../stat/moments.js';
import { BuiltInEvaluator, type Outcomes, readOutcomes } from './evaluator.js';

const METRICS = ['rmse', 'mse', 'r2', 'mae', 'var'] as const;

const PARAMS = {
  ...EVALUATED_COLUMNS,
  metricName: choiceParam('The metric. var is the explained variance.', METRICS, 'rmse'),
  throughOrigin: booleanParam('Whether r2 compares with predicting 0, in place of the mean.', false),
};

export function regressionScores(
  { labels, predictions, weights }: Outcomes,
  throughOrigin: boolean,
): Record<(typeof METRICS)[number], number> {
  const moments = Moments.ofNumbers(labels, weights);
  const [mean] = moments.means();
  const [variance] = moments.variances();
  const total = moments.weightSum;
  const sums = { squared: 0, absolute: 0, explained: 0, labels: 0 };
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    const error = labels[row] - predictions[row];
    sums.squared += weight * error * error;
    sums.absolute += weight * Math.abs(error);
    sums.explained += weight * (predictions[row] - mean) ** 2;
    sums.labels += weight * labels[row] ** 2;
  }
  const mse = sums.squared / total;
  const r2 = 1 - sums.squared / (throughOrigin ? sums.labels : variance * (total - 1));
  return { mse, rmse: Math.sqrt(mse), mae: sums.absolute / total, var: sums.explained / total, r2 };
}

/** Scores predicted numbers. */
export class RegressionEvaluator extends withParams(BuiltInEvaluator, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.evaluation.RegressionEvaluator';

  override isLargerBetter(): boolean {
    return this.getMetricName() === 'r2' || this.getMetricName() === 'var';
  }

  /** @internal */
  async score(frame: DataFrame): Promise<number> {
    return regressionScores(await readOutcomes(this, frame, this.getPredictionCol()), this.getThroughOrigin())[
      this.getMetricName()
    ];
  }
}
