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

/** The rows by falling score, and in their own order where scores tie. A sort with a comparator takes far longer. */
function byFallingScore(scores: Float64Array): Int32Array {
  const sorted = new Float64Array(scores.length);
  for (let row = 0; row < scores.length; row++) sorted[row] = -scores[row];
  sorted.sort();
  const order = new Int32Array(scores.length);
  const ties = new Int32Array(scores.length + 1);
  for (let row = 0; row < scores.length; row++) {
    const rank = lowerBound(sorted, -scores[row]);
    order[rank + ties[rank]++] = row;
  }
  return order;
}

/** A cut for each distinct score, the highest first. With `numBins`, neighbours are merged to leave about that many. */
export function cutsOf({ labels, predictions: scores, weights }: Outcomes, numBins: number): Cut[] {
  const order = byFallingScore(scores);
  const isLastOfScore = new Uint8Array(order.length);
  let distinct = 0;
  for (let place = 0; place < order.length; place++)
    distinct += isLastOfScore[place] = Number(
      place === order.length - 1 || scores[order[place]] !== scores[order[place + 1]],
    );
  const grouping = numBins === 0 ? 1 : Math.max(1, Math.floor(distinct / numBins));
  const totals: [threshold: number, positives: number, negatives: number][] = [];
  let positives = 0;
  let negatives = 0;
  for (let place = 0, seen = 0; place < order.length; place++) {
    const row = order[place];
    if (labels[row] > 0.5) positives += weights ? weights[row] : 1;
    else negatives += weights ? weights[row] : 1;
    if (isLastOfScore[place] && (++seen % grouping === 0 || seen === distinct))
      totals.push([scores[row], positives, negatives]);
  }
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
