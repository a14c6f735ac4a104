import { illegalArgument } from '../../spark/plan/errors.js';
import type { DenseMatrix } from '../../spark/plan/matrices.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { columnMajor } from '../linalg/matrix-math.js';
import { denseValues } from '../linalg/vector-math.js';
import type { Box } from '../optimize/bounded.js';
import { choiceParam, doubleParam, matrixParam, vectorParam } from '../params/param.js';
import { type Params, optionalParam } from '../params/params.js';
import { LINEAR_MODEL, PROBABILISTIC_CLASSIFIER, elasticNetParam } from '../params/shared.js';

export const LOGISTIC_PARAMS = {
  ...PROBABILISTIC_CLASSIFIER,
  ...LINEAR_MODEL,
  elasticNetParam,
  threshold: doubleParam('Of two classes, 1 is predicted where its probability is above this.', 0.5, {
    least: 0,
    most: 1,
  }),
  family: choiceParam(
    'The kind of model. auto picks it by the number of classes.',
    ['auto', 'binomial', 'multinomial'],
    'auto',
  ),
  lowerBoundsOnCoefficients: matrixParam('Lower limits, in the shape of coefficientMatrix.'),
  upperBoundsOnCoefficients: matrixParam('Upper limits, in the shape of coefficientMatrix.'),
  lowerBoundsOnIntercepts: vectorParam('Lower limits, in the shape of interceptVector.'),
  upperBoundsOnIntercepts: vectorParam('Upper limits, in the shape of interceptVector.'),
};

/** `threshold` and `thresholds` say the same thing, so setting one clears the other, and each can be read as the other. */
export function linkThresholds(prototype: Params): void {
  const { set, getOrDefault } = prototype;
  prototype.set = function (this: Params, param, value) {
    const name = typeof param === 'string' ? param : param.name;
    set.call(this, param, value);
    return name.startsWith('threshold') ? this.clear(name === 'threshold' ? 'thresholds' : 'threshold') : this;
  };
  prototype.getOrDefault = function (this: Params, param) {
    const { threshold, thresholds } = this.givenParams() as { threshold?: number; thresholds?: number[] };
    if (param === 'thresholds' && !thresholds && threshold !== undefined) return [1 - threshold, threshold];
    if (param !== 'threshold' || !thresholds) return getOrDefault.call(this, param);
    if (thresholds.length !== 2)
      throw illegalArgument(`A threshold is for two classes, but there are ${thresholds.length} thresholds.`);
    const implied = 1 / (1 + thresholds[0] / thresholds[1]);
    if (threshold === undefined || Math.abs(threshold - implied) < 1e-5) return implied;
    throw illegalArgument(
      `The threshold ${threshold} disagrees with the thresholds, which mean ${implied}. Set one of the two.`,
    );
  };
}

/** The limits on a model of `width` margins, if any is set. */
export function boundsOf(stage: Params, width: number, featureCount: number): Box | undefined {
  if (!Object.keys(stage.givenParams()).some((name) => name.includes('BoundsOn'))) return undefined;
  if (stage.getOrDefault('elasticNetParam') !== 0)
    throw illegalArgument('Bounds go with an L2 penalty alone. Set elasticNetParam to 0.');
  const [lower, upper] = ['lower', 'upper'].map((side) => {
    const limits = new Float64Array((featureCount + 1) * width).fill(side === 'lower' ? -Infinity : Infinity);
    const matrix = optionalParam<DenseMatrix>(stage, `${side}BoundsOnCoefficients`);
    const vector = optionalParam<Vector>(stage, `${side}BoundsOnIntercepts`);
    if (matrix && (matrix.numRows !== width || matrix.numCols !== featureCount))
      throw illegalArgument(
        `${side}BoundsOnCoefficients must be ${width} by ${featureCount}, not ${matrix.numRows} by ${matrix.numCols}.`,
      );
    if (vector && (vector.size !== width || !stage.getOrDefault('fitIntercept')))
      throw illegalArgument(`${side}BoundsOnIntercepts needs fitIntercept, and a vector of length ${width}.`);
    if (matrix) limits.set(columnMajor(matrix));
    if (vector) limits.set(denseValues(vector), featureCount * width);
    return limits;
  });
  if (lower.some((limit, index) => !(limit <= upper[index])))
    throw illegalArgument('A lower bound is above its upper bound.');
  return { lower, upper };
}
