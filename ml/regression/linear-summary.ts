import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import type { Outcomes } from '../evaluation/evaluator.js';
import { regressionScores } from '../evaluation/regression-evaluator.js';
import { sum } from '../linalg/number-arrays.js';
import type { LeastSquaresFit } from '../linear/least-squares.js';
import { twoSidedT } from '../stat/distributions.js';

/** How well a linear regression does on some rows. */
export class LinearRegressionSummary {
  /** The rows, with the model's column. */
  readonly predictions: DataFrame;
  /** Each label less its prediction, in the column `residuals`. */
  readonly residuals: DataFrame;
  /** The rows whose weight is not 0. */
  readonly numInstances: number;
  /** The rows less the numbers that were fitted. */
  readonly degreesOfFreedom: number;
  /** The share of the labels' variance that the predictions explain. With no intercept, of their squares. */
  readonly r2: number;
  /** `r2`, lowered for the number of features. */
  readonly r2adj: number;
  /** The mean squared distance of the predictions from the mean label. */
  readonly explainedVariance: number;
  /** The mean size of a residual. */
  readonly meanAbsoluteError: number;
  /** The mean square of a residual. */
  readonly meanSquaredError: number;
  /** The root of `meanSquaredError`. */
  readonly rootMeanSquaredError: number;
  /** The least and the greatest residual, each scaled by the root of its weight. */
  readonly devianceResiduals: readonly number[];
  /** For training rows, the penalized loss at the start and after each iteration. An exact solution has just a 0. */
  readonly objectiveHistory: readonly number[];
  /** The iterations that the optimizer took. */
  readonly totalIterations: number;
  readonly #estimates: readonly number[];
  readonly #errors: readonly number[] | undefined;

  /** @internal */
  constructor(
    frames: { predictions: DataFrame; residuals: DataFrame },
    outcomes: Outcomes,
    fit: LeastSquaresFit,
    fitIntercept: boolean,
  ) {
    const { labels, predictions, weights } = outcomes;
    const scores = regressionScores(outcomes, !fitIntercept);
    this.predictions = frames.predictions;
    this.residuals = frames.residuals;
    this.numInstances = weights ? weights.filter((weight) => weight > 0).length : labels.length;
    this.degreesOfFreedom = this.numInstances - fit.coefficients.length - Number(fitIntercept);
    this.r2 = scores.r2;
    this.r2adj = 1 - ((1 - scores.r2) * (this.numInstances - Number(fitIntercept))) / this.degreesOfFreedom;
    this.explainedVariance = scores.var;
    this.meanAbsoluteError = scores.mae;
    this.meanSquaredError = scores.mse;
    this.rootMeanSquaredError = scores.rmse;
    const scaled = labels.map((label, row) => (label - predictions[row]) * Math.sqrt(weights ? weights[row] : 1));
    this.devianceResiduals = [Math.min, Math.max].map((pick) =>
      scaled.reduce((kept, residual) => pick(kept, residual)),
    );
    this.objectiveHistory = fit.objectiveHistory;
    this.totalIterations = Math.max(0, fit.objectiveHistory.length - 1);
    const variance = (scores.mse * (weights ? sum(weights) : labels.length)) / this.degreesOfFreedom;
    this.#errors = fit.varianceFactors && Array.from(fit.varianceFactors, (factor) => Math.sqrt(factor * variance));
    this.#estimates = this.#errors ? [...fit.coefficients, fit.intercept] : [];
  }

  /** The standard error of each coefficient, and last of the intercept. */
  get coefficientStandardErrors(): readonly number[] {
    if (this.#errors) return this.#errors;
    throw illegalArgument(
      "Standard errors need the training rows' exact solution: the solver 'normal', no L1 penalty, and no feature that is constant or a sum of others.",
    );
  }

  /** Each coefficient over its standard error, and last the intercept. */
  get tValues(): number[] {
    return this.coefficientStandardErrors.map((error, index) => this.#estimates[index] / error);
  }

  /** The two-sided p-value of each of `tValues`. */
  get pValues(): number[] {
    return this.tValues.map((t) => twoSidedT(t, this.degreesOfFreedom));
  }
}
