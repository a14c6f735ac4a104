import type { BinnedRows } from '../../ml/tree/bins.js';
import type { GrownNode } from '../../ml/tree/grower.js';
import type { Matrix } from '../features/steps.js';

/** A tree in three flat arrays, since a run keeps millions of nodes. Nodes are in preorder. */
export interface PackedTree {
  /** Two for each node: 4 × its feature plus its flags, then its right child. A leaf has -1, then its place in `leaves`. */
  readonly links: Int32Array;
  /** A value up to this goes left. For categories, a bit for each that goes left. */
  readonly cuts: Float64Array;
  readonly leaves: Float32Array;
  /** A leaf has `width` numbers, which are added to the scores from `output` on. */
  readonly output: number;
  readonly width: number;
}

const MISSING_LEFT = 1;
const CATEGORICAL = 2;

/** Also adds each split's gain to its feature's importance. */
export function packTree(
  nodes: readonly GrownNode[],
  { features, isCategorical, offsets, edges }: BinnedRows,
  leafValues: (leaf: GrownNode) => ArrayLike<number>,
  importances: Float64Array,
  output = 0,
): PackedTree {
  const links = new Int32Array(2 * nodes.length);
  const cuts = new Float64Array(nodes.length);
  const leaves: number[] = [];
  const awaitingRight: number[] = [];
  nodes.forEach((node, place) => {
    if (place > 0 && !nodes[place - 1].branch) links[2 * awaitingRight.pop()! + 1] = place;
    if (!node.branch) {
      links[2 * place] = -1;
      links[2 * place + 1] = leaves.length;
      const values = leafValues(node);
      for (let index = 0; index < values.length; index++) leaves.push(values[index]);
      return;
    }
    awaitingRight.push(place);
    const { split, left, right } = node.branch;
    const { column, goesLeft, gain } = split;
    const missing = goesLeft.length - 1;
    importances[features[column]] += gain;
    if (isCategorical[column]) {
      // A missing category has a number of its own, so NaN is an unseen one. It goes with the crowd.
      links[2 * place] = 4 * features[column] + CATEGORICAL + Number(left.totals[0] >= right.totals[0]);
      for (let category = 0; category < missing; category++) cuts[place] |= goesLeft[category] << category;
    } else {
      links[2 * place] = 4 * features[column] + goesLeft[missing];
      cuts[place] = edges[offsets[column] + goesLeft.lastIndexOf(1, missing - 1)];
    }
  });
  return { links, cuts, leaves: Float32Array.from(leaves), output, width: (2 * leaves.length) / (nodes.length + 1) };
}

/** Adds the tree's leaf to the scores of each row from `start` to `end`. A row has `stride` scores. */
export function addTree(
  { links, cuts, leaves, output, width }: PackedTree,
  { values, width: featureCount }: Matrix,
  scores: Float64Array,
  stride: number,
  start: number,
  end: number,
): void {
  for (let row = start; row < end; row++) {
    const first = row * featureCount;
    let node = 0;
    for (let link; (link = links[2 * node]) >= 0;) {
      const value = values[first + (link >> 2)];
      let isLeft: number;
      if (value !== value) isLeft = link & MISSING_LEFT;
      else isLeft = link & CATEGORICAL ? (cuts[node] >> value) & 1 : +(value <= cuts[node]);
      // Arithmetic is faster than a branch that cannot be predicted.
      const right = links[2 * node + 1];
      node = right + ((node + 1 - right) & -isLeft);
    }
    const leaf = links[2 * node + 1];
    for (let index = 0; index < width; index++) scores[row * stride + output + index] += leaves[leaf + index];
  }
}
