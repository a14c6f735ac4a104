import { scoreClasses, scoreProbabilities } from './classification.js';
import { scoreNumbers } from './regression.js';

/** Azure's names. */
export const METRIC_NAMES = {
  regression: [
    'r2_score',
    'explained_variance',
    'spearman_correlation',
    'root_mean_squared_error',
    'normalized_root_mean_squared_error',
    'mean_absolute_error',
    'normalized_mean_absolute_error',
    'median_absolute_error',
    'mean_absolute_percentage_error',
    'weighted_absolute_percentage_error',
  ],
  classification: [
    'accuracy',
    'balanced_accuracy',
    'norm_macro_recall',
    'AUC_weighted',
    'AUC_macro',
    'average_precision_score_weighted',
    'precision_score_weighted',
    'recall_score_weighted',
    'f1_score_weighted',
    'f1_score_macro',
    'matthews_correlation',
    'log_loss',
  ],
} as const;

export type MetricName<T extends keyof typeof METRIC_NAMES = keyof typeof METRIC_NAMES> =
  (typeof METRIC_NAMES)[T][number];

/** A metric that the data leaves undefined is absent. */
export type Metrics = Partial<Record<MetricName, number>>;

/** A metric as a loss: the lower the better. */
export function lossOf(name: MetricName, value: number | undefined): number {
  if (value === undefined) return Infinity;
  return /_error$|_loss$/.test(name) ? value : -value;
}

/** The most probable class of each row, once each class's probability is multiplied by its weight. */
export function decide(probabilities: Float64Array, weights: readonly number[]): Float64Array {
  return new Float64Array(probabilities.length / weights.length).map((_, row) => {
    const first = row * weights.length;
    let best = 0;
    for (let place = 1; place < weights.length; place++)
      if (probabilities[first + place] * weights[place] > probabilities[first + best] * weights[best]) best = place;
    return best;
  });
}

function regressionScores(labels: Float64Array, outputs: Float64Array): Record<MetricName<'regression'>, number> {
  const scores = scoreNumbers(labels, outputs);
  const range = labels.reduce((a, b) => Math.max(a, b)) - labels.reduce((a, b) => Math.min(a, b));
  return {
    r2_score: scores.r2,
    explained_variance: scores.explainedVariance,
    spearman_correlation: scores.spearman,
    root_mean_squared_error: scores.rmse,
    normalized_root_mean_squared_error: scores.rmse / range,
    mean_absolute_error: scores.mae,
    normalized_mean_absolute_error: scores.mae / range,
    median_absolute_error: scores.medianAbsoluteError,
    mean_absolute_percentage_error: 100 * scores.mape,
    weighted_absolute_percentage_error: 100 * scores.wape,
  };
}

function classificationScores(
  labels: Float64Array,
  outputs: Float64Array,
  weights: readonly number[],
): Record<MetricName<'classification'>, number> {
  const scores = scoreClasses(labels, decide(outputs, weights), weights.length);
  const curves = scoreProbabilities(labels, outputs, weights.length);
  const chance = 1 / weights.length;
  return {
    accuracy: scores.accuracy,
    balanced_accuracy: scores.balancedAccuracy,
    norm_macro_recall: Math.max(0, (scores.balancedAccuracy - chance) / (1 - chance)),
    AUC_weighted: curves.auc,
    AUC_macro: curves.aucMacro,
    average_precision_score_weighted: curves.averagePrecision,
    precision_score_weighted: scores.precision,
    recall_score_weighted: scores.recall,
    f1_score_weighted: scores.f1,
    f1_score_macro: scores.f1Macro,
    matthews_correlation: scores.matthews,
    log_loss: curves.logLoss,
  };
}

/** Every metric of a task. A regression has no class weights. */
export function scoreAll(labels: Float64Array, outputs: Float64Array, classWeights: readonly number[]): Metrics {
  const scores =
    classWeights.length > 0 ? classificationScores(labels, outputs, classWeights) : regressionScores(labels, outputs);
  return Object.fromEntries(Object.entries(scores).filter(([, value]) => Number.isFinite(value)));
}

/**
 * A smooth loss that steers the search, where the primary metric would be noisy: accuracy moves in jumps, and a few
 * outliers decide a squared error. It is the Brier score, the absolute error, or the geometric mean of RMSE and MAE.
 */
export function steeringLoss(labels: Float64Array, outputs: Float64Array, primary: MetricName): number {
  const width = outputs.length / labels.length;
  let [squares, sizes] = [0, 0];
  for (let row = 0; row < labels.length; row++) {
    for (let place = 0; place < width; place++) {
      const error = outputs[row * width + place] - (width === 1 ? labels[row] : Number(labels[row] === place));
      squares += error * error;
      sizes += Math.abs(error);
    }
  }
  if (width > 1) return squares / labels.length;
  const [rmse, mae] = [Math.sqrt(squares / labels.length), sizes / labels.length];
  return primary.includes('absolute') ? mae : Math.sqrt(rmse * mae);
}
