import { addScaled, argmax, normalize, sum } from '../linalg/number-arrays.js';
import type { Crew } from './crew.js';
import { type GrownNode, preorder } from './grower.js';
import type { SplitRules } from './splits.js';
import { type Tree, treeOf } from './tree.js';

/** A tree with what Spark records of each node. */
export interface SparkTree extends Tree {
  readonly predictions: Float64Array;
  readonly impurities: Float64Array;
  /** -1 at a leaf. */
  readonly gains: Float64Array;
  readonly rowCounts: Float64Array;
  /** For each node: the weight of each class, or the weight, the sum and the sum of squares of the labels. */
  readonly stats: Float64Array;
}

export function statsAt({ stats, features }: SparkTree, node: number): Float64Array {
  const width = stats.length / features.length;
  return stats.subarray(node * width, (node + 1) * width);
}

/** As in Spark, an unseen category goes to the side that has more categories. */
export function routeUnseenCategories({ categories, missingLeft }: Tree): void {
  categories.forEach((mask, node) => mask && (missingLeft[node] = Number(sum(mask) > Math.floor(mask.length / 2))));
}

function impurityOf(stats: Float64Array, impurity: SplitRules['impurity']): number {
  if (impurity === 'variance') return stats[0] === 0 ? 0 : (stats[2] - (stats[1] * stats[1]) / stats[0]) / stats[0];
  const shares = normalize(stats.slice()).filter((share) => share > 0);
  if (shares.length === 0) return 0;
  return shares.reduce(
    (total, share) => total - share * (impurity === 'gini' ? share : Math.log2(share)),
    Number(impurity === 'gini'),
  );
}

function leafStats({ start, end }: GrownNode, { rows, targets }: Crew): Float64Array {
  const { classes, values, weights, width } = targets;
  const stats = new Float64Array(classes ? width - 1 : 3);
  for (let place = start; place < end; place++) {
    const row = rows[place];
    const weight = weights ? weights[row] : 1;
    if (classes) stats[classes[row]] += values[row];
    else if (weight > 0) {
      stats[0] += weight;
      stats[1] += values[row];
      stats[2] += (values[row] * values[row]) / weight;
    }
  }
  return stats;
}

/** Records a tree that has just grown. Pruning joins sibling leaves that predict the same. */
export function sparkTreeOf(root: GrownNode, crew: Crew, impurity: SplitRules['impurity'], prunes: boolean): SparkTree {
  const statsOf = new Map<GrownNode, Float64Array>();
  const predictionOf = (node: GrownNode): number => {
    const stats = statsOf.get(node)!;
    return impurity === 'variance' ? stats[1] / (stats[0] || 1) : argmax(stats);
  };
  for (const node of preorder(root).reverse()) {
    const { left, right } = node.branch ?? {};
    statsOf.set(
      node,
      left && right ? addScaled(statsOf.get(left)!.slice(), 1, statsOf.get(right)!) : leafStats(node, crew),
    );
    if (prunes && left && right && !left.branch && !right.branch && predictionOf(left) === predictionOf(right))
      node.branch = undefined;
  }
  const nodes = preorder(root);
  const weightOf = (node: GrownNode): number =>
    impurity === 'variance' ? statsOf.get(node)![0] : sum(statsOf.get(node)!);
  const tree = treeOf(nodes, crew.data);
  routeUnseenCategories(tree);
  return {
    ...tree,
    predictions: Float64Array.from(nodes, predictionOf),
    impurities: Float64Array.from(nodes, (node) => impurityOf(statsOf.get(node)!, impurity)),
    gains: Float64Array.from(nodes, (node) => (node.branch ? node.branch.split.gain / weightOf(node) : -1)),
    rowCounts: Float64Array.from(nodes, ({ start, end }) => end - start),
    stats: Float64Array.from(nodes.flatMap((node) => [...statsOf.get(node)!])),
  };
}
