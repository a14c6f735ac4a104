import { fMeasure } from './binary-curves.js';
import type { Outcomes } from './evaluator.js';

/** How the rows of one label fared. */
export interface LabelScores {
  readonly label: number;
  /** The label's part of the weight of all rows. */
  readonly share: number;
  readonly precision: number;
  readonly recall: number;
  readonly falsePositiveRate: number;
}

export type Measure = (scores: LabelScores) => number;

export const precisionOf: Measure = ({ precision }) => precision;
export const recallOf: Measure = ({ recall }) => recall;
export const falsePositiveRateOf: Measure = ({ falsePositiveRate }) => falsePositiveRate;

export function fMeasureOf(beta: number): Measure {
  return ({ precision, recall }) => fMeasure(precision, recall, beta);
}

/** For each label that occurs, in order. */
export function scoresByLabel({ labels, predictions, weights }: Outcomes): LabelScores[] {
  const [actual, right, wrong] = [0, 0, 0].map(() => new Map<number, number>());
  const add = (tally: Map<number, number>, key: number, weight: number): unknown =>
    tally.set(key, (tally.get(key) ?? 0) + weight);
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    add(actual, labels[row], weight);
    add(labels[row] === predictions[row] ? right : wrong, predictions[row], weight);
    total += weight;
  }
  return [...actual]
    .sort(([left], [other]) => left - other)
    .map(([label, weight]) => {
      const [hits, misses] = [right.get(label) ?? 0, wrong.get(label) ?? 0];
      const precision = hits + misses === 0 ? 0 : hits / (hits + misses);
      return {
        label,
        share: weight / total,
        precision,
        recall: hits / weight,
        falsePositiveRate: misses / (total - weight),
      };
    });
}

/** The mean of a measure over the labels, each counted by its share. */
export function weighted(byLabel: readonly LabelScores[], measure: Measure): number {
  return byLabel.reduce((sum, scores) => sum + scores.share * measure(scores), 0);
}

export function accuracyOf({ labels, predictions, weights }: Outcomes): number {
  let [right, total] = [0, 0];
  for (let row = 0; row < labels.length; row++) {
    total += weights ? weights[row] : 1;
    if (labels[row] === predictions[row]) right += weights ? weights[row] : 1;
  }
  return right / total;
}
