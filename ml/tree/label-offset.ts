import { sharedDoubles } from '../parallel/shared-memory.js';
import type { SparkTree } from './spark-tree.js';

export interface OffsetLabels {
  /** The labels less `offset`. */
  readonly labels: Float64Array;
  readonly offset: number;
}

/** Labels that are this many times their range away from zero are moved. */
const FAR = 100;

/** A split's gain is a difference of squared sums, which rounding swamps when all labels are far from zero. */
export function nearZero(labels: Float64Array): OffsetLabels {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < labels.length; row++) {
    least = Math.min(least, labels[row]);
    most = Math.max(most, labels[row]);
  }
  if (Math.abs(least) <= FAR * (most - least)) return { labels, offset: 0 };
  return { labels: sharedDoubles(labels.map((label) => label - least)), offset: least };
}

/** The regression tree of labels that are greater by `offset`. */
export function raised(tree: SparkTree, offset: number): SparkTree {
  if (offset === 0) return tree;
  const stats = tree.stats.slice();
  for (let at = 0; at < stats.length; at += 3) {
    stats[at + 2] += offset * (2 * stats[at + 1] + offset * stats[at]);
    stats[at + 1] += offset * stats[at];
  }
  return { ...tree, stats, predictions: tree.predictions.map((prediction) => prediction + offset) };
}
