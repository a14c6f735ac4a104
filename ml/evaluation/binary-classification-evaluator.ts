import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { literal } from '../../spark/plan/expression.js';
import { DOUBLE, isNumeric, quoteName } from '../../spark/plan/types.js';
import { type Requirement, inputColumn } from '../input-columns.js';
import { choiceParam, intParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { labelCol, weightCol } from '../params/shared.js';
import { areaUnder, cutsOf, precisionRecallCurve, rocCurve } from './binary-curves.js';
import { BuiltInEvaluator, readOutcomes, vectorEntry } from './evaluator.js';

const SCORES: Requirement = {
  description: 'a number, or a vector of two scores',
  test: (type) => type.kind === 'vector' || isNumeric(type),
};

const PARAMS = {
  labelCol,
  weightCol,
  rawPredictionCol: stringParam(
    'The column of scores for class 1, or of vectors with a score for each class.',
    'rawPrediction',
  ),
  metricName: choiceParam('The metric.', ['areaUnderROC', 'areaUnderPR'], 'areaUnderROC'),
  numBins: intParam('About how many points the curve has. 0 gives it one for each distinct score.', 1000, { least: 0 }),
};

/** Scores how well a model ranks class 1 above class 0. */
export class BinaryClassificationEvaluator extends withParams(BuiltInEvaluator, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.evaluation.BinaryClassificationEvaluator';

  /** @internal */
  async score(frame: DataFrame): Promise<number> {
    const { name, dataType } = inputColumn(this, await frame.schema(), this.getRawPredictionCol(), SCORES);
    const outcomes = await readOutcomes(
      this,
      frame,
      name,
      dataType.kind === 'vector' ? vectorEntry(this, name, literal(1, DOUBLE)) : undefined,
    );
    if (outcomes.predictions.includes(NaN))
      throw illegalArgument(`The column ${quoteName(name)} holds NaN, which has no rank. Filter those rows out.`);
    const curve = this.getMetricName() === 'areaUnderROC' ? rocCurve : precisionRecallCurve;
    return areaUnder(curve(cutsOf(outcomes, this.getNumBins())));
  }
}
