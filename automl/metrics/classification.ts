import { lowerBound, sum } from '../../ml/linalg/number-arrays.js';
import type { ClassLabel } from '../data/problem.js';
import { type Values, pairedValues } from './paired-values.js';

interface ClassMetrics {
  /** The share of the rows that are predicted right. */
  accuracy: number;
  /** The mean of the classes' recalls. */
  balancedAccuracy: number;
  /** The classes' precisions, weighted by their sizes. */
  precision: number;
  /** The classes' recalls, weighted by their sizes. */
  recall: number;
  /** The classes' F1, weighted by their sizes. */
  f1: number;
  /** The plain mean of the classes' F1. */
  f1Macro: number;
  /** Matthews' correlation coefficient, from -1 to 1. */
  matthews: number;
  /** Counts, with a row for each actual class and a column for each predicted one. */
  confusionMatrix: number[][];
}

interface ProbabilityMetrics {
  /** The area under the ROC curve of each class against the rest, weighted by the classes' sizes. */
  auc: number;
  /** The plain mean of the classes' areas under the ROC curve. */
  aucMacro: number;
  /** The classes' average precisions, weighted by their sizes. */
  averagePrecision: number;
  /** The mean negative log of the probability that the actual class got. */
  logLoss: number;
}

/** What `classificationMetrics` gives. The scores of probabilities are there if it was given some. */
export interface ClassificationMetrics extends ClassMetrics, Partial<ProbabilityMetrics> {
  /** In the order of the confusion matrix. */
  classes: ClassLabel[];
}

const LEAST_PROBABILITY = 1e-15;

const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
const weightedMean = (values: number[], weights: number[]): number =>
  sum(values.map((value, index) => (weights[index] > 0 ? value * weights[index] : 0))) / sum(weights);

/** Classes are numbered from 0. */
export function scoreClasses(actual: Float64Array, predicted: Float64Array, classCount: number): ClassMetrics {
  const confusionMatrix = Array.from({ length: classCount }, () => new Array<number>(classCount).fill(0));
  actual.forEach((label, row) => confusionMatrix[label][predicted[row]]++);
  const sizes = confusionMatrix.map(sum);
  const guesses = sizes.map((_, place) => sum(confusionMatrix.map((counts) => counts[place])));
  const hits = confusionMatrix.map((counts, place) => counts[place]);
  const recalls = hits.map((hit, place) => ratio(hit, sizes[place]));
  const precisions = hits.map((hit, place) => ratio(hit, guesses[place]));
  const f1s = hits.map((hit, place) => ratio(2 * hit, sizes[place] + guesses[place]));
  const occurs = sizes.map((size, place) => Math.sign(size + guesses[place]));
  const count = actual.length;
  const product = (one: number[], other: number[]): number => sum(one.map((value, place) => value * other[place]));
  return {
    accuracy: sum(hits) / count,
    balancedAccuracy: weightedMean(recalls, sizes.map(Math.sign)),
    precision: weightedMean(precisions, sizes),
    recall: weightedMean(recalls, sizes),
    f1: weightedMean(f1s, sizes),
    f1Macro: weightedMean(f1s, occurs),
    matthews: ratio(
      sum(hits) * count - product(sizes, guesses),
      Math.sqrt((count ** 2 - product(guesses, guesses)) * (count ** 2 - product(sizes, sizes))),
    ),
    confusionMatrix,
  };
}

/** From the sorted scores of a class's own rows, and of the others. */
function curveAreas(own: Float64Array, others: Float64Array): { auc: number; precision: number } {
  let [pairs, precision] = [0, 0];
  for (let start = 0, end = 1; start < own.length; start = end++) {
    while (own[end] === own[start]) end++;
    const below = lowerBound(others, own[start]);
    let through = below;
    while (others[through] === own[start]) through++;
    pairs += ((end - start) * (below + through)) / 2;
    precision += ((end - start) * (own.length - start)) / (own.length - start + others.length - below);
  }
  return { auc: pairs / (own.length * others.length), precision: precision / own.length };
}

/** `probabilities` has `classCount` numbers for each row. */
export function scoreProbabilities(
  actual: Float64Array,
  probabilities: Float64Array,
  classCount: number,
): ProbabilityMetrics {
  const curves = Array.from({ length: classCount }, (_, place) => {
    const scores = actual.map((_, row) => probabilities[row * classCount + place]);
    const own = scores.filter((_, row) => actual[row] === place).sort();
    return { size: own.length, ...curveAreas(own, scores.filter((_, row) => actual[row] !== place).sort()) };
  });
  const [sizes, aucs, precisions] = (['size', 'auc', 'precision'] as const).map((key) => curves.map((one) => one[key]));
  const losses = actual.map(
    (label, row) => -Math.log(Math.max(LEAST_PROBABILITY, probabilities[row * classCount + label])),
  );
  return {
    auc: weightedMean(aucs, sizes),
    aucMacro: weightedMean(aucs, sizes.map(Math.sign)),
    averagePrecision: weightedMean(precisions, sizes),
    logLoss: sum(losses) / actual.length,
  };
}

/** How well predicted classes match the actual ones. With `predictProba`'s rows and `classes`, also AUC and log loss. */
export function classificationMetrics(
  actual: Values,
  predicted: Values,
  scores?: { probabilities: readonly (readonly number[])[]; classes: readonly ClassLabel[] },
): ClassificationMetrics {
  const lists = pairedValues(actual, predicted) as ClassLabel[][];
  const seen = [...new Set(lists.flat())].sort((a, b) => (a < b ? -1 : 1));
  const classes = [...new Set([...(scores?.classes ?? []), ...seen])];
  const types = [...new Set(classes.map((label) => typeof label))];
  if (types.length > 1) throw new TypeError(`The classes mix ${types.join(' and ')} values, which never match.`);
  const places = new Map(classes.map((label, place) => [label, place]));
  const [truth, guesses] = lists.map((list) => Float64Array.from(list, (label) => places.get(label)!));
  const metrics = { classes, ...scoreClasses(truth, guesses, classes.length) };
  if (!scores) return metrics;
  const { probabilities } = scores;
  if (probabilities?.length !== truth.length || probabilities.some((row) => row.length !== scores.classes?.length))
    throw new RangeError('probabilities needs a row for each value, with a number for each of classes.');
  const flat = Float64Array.from(probabilities.flatMap((row) => classes.map((_, place) => row[place] ?? 0)));
  return { ...metrics, ...scoreProbabilities(truth, flat, classes.length) };
}
