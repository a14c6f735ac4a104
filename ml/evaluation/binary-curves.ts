import { lowerBound } from '../linalg/number-arrays.js';
import type { Outcomes } from './evaluator.js';

export type Point = [x: number, y: number];

/** What calling every score from a threshold up positive gives. */
export interface Cut {
  readonly threshold: number;
  readonly precision: number;
  readonly recall: number;
  readonly falsePositiveRate: number;
}

/** The weights of the positive and the negative rows among the first `count` by falling score. `count` must not fall. */
type Tally = (count: number) => [positives: number, negatives: number];

/** The negated scores of all rows, or with `labels` of the positive ones. Only a sort with no comparator is quick. */
function negatedAndSorted(scores: Float64Array, labels?: Float64Array): Float64Array {
  const negated = new Float64Array(scores.length);
  let count = 0;
  for (let row = 0; row < scores.length; row++) if (!labels || labels[row] > 0.5) negated[count++] = -scores[row];
  return negated.subarray(0, count).sort();
}

function countingTally({ labels, predictions }: Outcomes, sorted: Float64Array): Tally {
  const ofPositives = negatedAndSorted(predictions, labels);
  let positives = 0;
  return (count) => {
    while (positives < ofPositives.length && ofPositives[positives] <= sorted[count - 1]) positives++;
    return [positives, count - positives];
  };
}

/** Rows whose scores tie are added in their own order. */
function weighingTally({ labels, predictions }: Outcomes, weights: Float64Array, sorted: Float64Array): Tally {
  const order = new Int32Array(sorted.length);
  const ties = new Int32Array(sorted.length + 1);
  for (let row = 0; row < order.length; row++) {
    const rank = lowerBound(sorted, -predictions[row]);
    order[rank + ties[rank]++] = row;
  }
  const sums = new Float64Array(2);
  let place = 0;
  return (count) => {
    for (; place < count; place++) sums[labels[order[place]] > 0.5 ? 0 : 1] += weights[order[place]];
    return [sums[0], sums[1]];
  };
}

/** A cut for each distinct score, the highest first. With `numBins`, neighbours are merged to leave about that many. */
export function cutsOf(outcomes: Outcomes, numBins: number): Cut[] {
  const sorted = negatedAndSorted(outcomes.predictions);
  const tally = outcomes.weights ? weighingTally(outcomes, outcomes.weights, sorted) : countingTally(outcomes, sorted);
  const isLastOfScore = (place: number): boolean => place === sorted.length - 1 || sorted[place] !== sorted[place + 1];
  let distinct = 0;
  for (let place = 0; place < sorted.length; place++) if (isLastOfScore(place)) distinct++;
  const grouping = numBins === 0 ? 1 : Math.max(1, Math.floor(distinct / numBins));
  const totals: [threshold: number, positives: number, negatives: number][] = [];
  for (let place = 0, seen = 0; place < sorted.length; place++) {
    if (isLastOfScore(place) && (++seen % grouping === 0 || seen === distinct))
      totals.push([-sorted[place], ...tally(place + 1)]);
  }
  const [positives, negatives] = tally(sorted.length);
  return totals.map(([threshold, right, wrong]) => ({
    threshold,
    precision: right + wrong === 0 ? 1 : right / (right + wrong),
    recall: positives === 0 ? 0 : right / positives,
    falsePositiveRate: negatives === 0 ? 0 : wrong / negatives,
  }));
}

export function rocCurve(cuts: readonly Cut[]): Point[] {
  return [[0, 0], ...cuts.map(({ falsePositiveRate, recall }): Point => [falsePositiveRate, recall]), [1, 1]];
}

export function precisionRecallCurve(cuts: readonly Cut[]): Point[] {
  return [[0, cuts[0].precision], ...cuts.map(({ recall, precision }): Point => [recall, precision])];
}

export function areaUnder(curve: readonly Point[]): number {
  return curve.slice(1).reduce((area, [x, y], index) => area + ((x - curve[index][0]) * (y + curve[index][1])) / 2, 0);
}

export function fMeasure(precision: number, recall: number, beta = 1): number {
  return precision + recall === 0 ? 0 : ((1 + beta ** 2) * precision * recall) / (beta ** 2 * precision + recall);
}
