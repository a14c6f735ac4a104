import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, field, structOf } from '../../spark/plan/types.js';
import {
  type Cut,
  type Point,
  areaUnder,
  cutsOf,
  fMeasure,
  precisionRecallCurve,
  rocCurve,
} from '../evaluation/binary-curves.js';
import {
  type LabelScores,
  accuracyOf,
  fMeasureOf,
  falsePositiveRateOf,
  precisionOf,
  recallOf,
  scoresByLabel,
  weighted,
} from '../evaluation/confusion.js';
import type { Outcomes } from '../evaluation/evaluator.js';
import { computedFrame } from '../local-frames.js';

const CURVE_POINTS = 1000;

/** How well a classifier does on some rows. The curves and their area are for two classes. */
export class ClassificationSummary {
  /** The rows, with the model's columns. */
  readonly predictions: DataFrame;
  /** For training rows, the penalized loss at the start and after each iteration. */
  readonly objectiveHistory: readonly number[];
  /** The iterations that the optimizer took. */
  readonly totalIterations: number;
  /** The labels that occur, in the order of the arrays by label. */
  readonly labels: readonly number[];
  /** The share of the weight of the rows that is predicted right. */
  readonly accuracy: number;
  /** For each label, the share of its predictions that are right. */
  readonly precisionByLabel: readonly number[];
  /** For each label, the share of its rows that are found. */
  readonly recallByLabel: readonly number[];
  /** The same as `recallByLabel`. */
  readonly truePositiveRateByLabel: readonly number[];
  /** For each label, the share of the other rows that are taken for it. */
  readonly falsePositiveRateByLabel: readonly number[];
  /** The labels' precisions, weighted by their rows. */
  readonly weightedPrecision: number;
  /** The labels' recalls, weighted by their rows. */
  readonly weightedRecall: number;
  /** The same as `weightedRecall`. */
  readonly weightedTruePositiveRate: number;
  /** The labels' false positive rates, weighted by their rows. */
  readonly weightedFalsePositiveRate: number;
  readonly #byLabel: readonly LabelScores[];
  readonly #ranking: Outcomes | undefined;
  #cuts: Cut[] | undefined;

  /** @internal */
  constructor(
    predictions: DataFrame,
    outcomes: Outcomes,
    scores: Float64Array | undefined,
    objectiveHistory: readonly number[] = [],
  ) {
    const byLabel = (this.#byLabel = scoresByLabel(outcomes));
    this.#ranking = scores && { ...outcomes, predictions: scores };
    this.predictions = predictions;
    this.objectiveHistory = objectiveHistory;
    this.totalIterations = Math.max(0, objectiveHistory.length - 1);
    this.labels = byLabel.map(({ label }) => label);
    this.accuracy = accuracyOf(outcomes);
    this.precisionByLabel = byLabel.map(precisionOf);
    this.recallByLabel = this.truePositiveRateByLabel = byLabel.map(recallOf);
    this.falsePositiveRateByLabel = byLabel.map(falsePositiveRateOf);
    this.weightedPrecision = weighted(byLabel, precisionOf);
    this.weightedRecall = this.weightedTruePositiveRate = weighted(byLabel, recallOf);
    this.weightedFalsePositiveRate = weighted(byLabel, falsePositiveRateOf);
  }

  #curveCuts(): Cut[] {
    if (this.#ranking) return (this.#cuts ??= cutsOf(this.#ranking, CURVE_POINTS));
    throw illegalArgument('ROC and precision-recall curves are for two classes, and this model has more.');
  }

  #frame(names: readonly string[], points: Point[]): DataFrame {
    return computedFrame(
      this.predictions.sparkSession,
      structOf(names.map((name) => field(name, DOUBLE, false))),
      () => points,
    );
  }

  #byThreshold(name: string, measure: (cut: Cut) => number): DataFrame {
    return this.#frame(
      ['threshold', name],
      this.#curveCuts().map((cut) => [cut.threshold, measure(cut)]),
    );
  }

  /** Each label's F-measure, in which recall counts `beta` times as much as precision. */
  fMeasureByLabel(beta = 1): number[] {
    return this.#byLabel.map(fMeasureOf(beta));
  }

  /** The labels' F-measures, weighted by their rows. */
  weightedFMeasure(beta = 1): number {
    return weighted(this.#byLabel, fMeasureOf(beta));
  }

  /** The chance that a row of class 1 scores above one of class 0. */
  get areaUnderROC(): number {
    return areaUnder(rocCurve(this.#curveCuts()));
  }

  /** The ROC curve, in the columns `FPR` and `TPR`. */
  get roc(): DataFrame {
    return this.#frame(['FPR', 'TPR'], rocCurve(this.#curveCuts()));
  }

  /** The precision-recall curve, in the columns `recall` and `precision`. */
  get pr(): DataFrame {
    return this.#frame(['recall', 'precision'], precisionRecallCurve(this.#curveCuts()));
  }

  /** The columns `threshold` and `F-Measure`. */
  get fMeasureByThreshold(): DataFrame {
    return this.#byThreshold('F-Measure', ({ precision, recall }) => fMeasure(precision, recall));
  }

  /** The columns `threshold` and `precision`. */
  get precisionByThreshold(): DataFrame {
    return this.#byThreshold('precision', ({ precision }) => precision);
  }

  /** The columns `threshold` and `recall`. */
  get recallByThreshold(): DataFrame {
    return this.#byThreshold('recall', ({ recall }) => recall);
  }
}
