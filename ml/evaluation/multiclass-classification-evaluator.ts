import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { quoteName } from '../../spark/plan/types.js';
import { FEATURES, asDouble, inputColumn } from '../input-columns.js';
import { choiceParam, doubleParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { EVALUATED_COLUMNS } from '../params/shared.js';
import { Moments } from '../stat/moments.js';
import {
  type Measure,
  accuracyOf,
  fMeasureOf,
  falsePositiveRateOf,
  precisionOf,
  recallOf,
  scoresByLabel,
  weighted,
} from './confusion.js';
import { BuiltInEvaluator, readOutcomes, vectorEntry } from './evaluator.js';

const MEASURES = {
  f1: () => fMeasureOf(1),
  weightedPrecision: () => precisionOf,
  weightedRecall: () => recallOf,
  weightedTruePositiveRate: () => recallOf,
  weightedFalsePositiveRate: () => falsePositiveRateOf,
  weightedFMeasure: fMeasureOf,
  precisionByLabel: () => precisionOf,
  recallByLabel: () => recallOf,
  truePositiveRateByLabel: () => recallOf,
  falsePositiveRateByLabel: () => falsePositiveRateOf,
  fMeasureByLabel: fMeasureOf,
} satisfies Record<string, (beta: number) => Measure>;

const PARAMS = {
  ...EVALUATED_COLUMNS,
  probabilityCol: stringParam('The column of probabilities, for logLoss.', 'probability'),
  metricName: choiceParam(
    'The metric.',
    ['accuracy', 'hammingLoss', 'logLoss', ...(Object.keys(MEASURES) as (keyof typeof MEASURES)[])],
    'f1',
  ),
  metricLabel: doubleParam('The label that a metric by label is for.', 0, { least: 0 }),
  beta: doubleParam('How many times as much recall counts as precision, in an F-measure.', 1, { above: 0 }),
  eps: doubleParam('For logLoss, probabilities are held this far from 0 and 1.', 1e-15, { above: 0, below: 0.5 }),
};

/** Scores predicted classes. */
export class MulticlassClassificationEvaluator extends withParams(BuiltInEvaluator, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator';

  override isLargerBetter(): boolean {
    return !/falsePositive|Loss/i.test(this.getMetricName());
  }

  /** @internal */
  async score(frame: DataFrame): Promise<number> {
    const metric = this.getMetricName();
    if (metric === 'logLoss') {
      const { name } = inputColumn(this, await frame.schema(), this.getProbabilityCol(), FEATURES);
      const eps = this.getEps();
      const { predictions, weights } = await readOutcomes(
        this,
        frame,
        name,
        vectorEntry(this, name, asDouble(this.getLabelCol())),
      );
      const losses = predictions.map((chance) =>
        chance > 1 - eps ? -Math.log1p(-eps) : -Math.log(Math.max(eps, chance)),
      );
      return Moments.ofNumbers(losses, weights).means()[0];
    }
    const outcomes = await readOutcomes(this, frame, this.getPredictionCol());
    if (metric === 'accuracy') return accuracyOf(outcomes);
    if (metric === 'hammingLoss') return 1 - accuracyOf(outcomes);
    const [byLabel, measure] = [scoresByLabel(outcomes), MEASURES[metric](this.getBeta())];
    if (!metric.endsWith('ByLabel')) return weighted(byLabel, measure);
    const scores = byLabel.find(({ label }) => label === this.getMetricLabel());
    if (scores) return measure(scores);
    throw illegalArgument(
      `The metricLabel ${this.getMetricLabel()} does not occur in ${quoteName(this.getLabelCol())}.`,
    );
  }
}
