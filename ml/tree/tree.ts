import type { BinnedRows } from './bins.js';
import type { GrownNode } from './grower.js';

/** The splits of a tree, over features' own values. Nodes are in preorder, so a left child follows its parent. */
export interface Tree {
  /** -1 at a leaf. */
  readonly features: Int32Array;
  /** A value up to this goes left. */
  readonly thresholds: Float64Array;
  /** At a categorical split, in place of the threshold: 1 for each category that goes left. */
  readonly categories: (Uint8Array | undefined)[];
  /** 1 where NaN, or a category out of range, goes left. */
  readonly missingLeft: Uint8Array;
  readonly rightChildren: Int32Array;
}

/** A tree of leaves alone, to be filled in. */
export function blankTree(size: number): Tree {
  return {
    features: new Int32Array(size).fill(-1),
    thresholds: new Float64Array(size),
    categories: new Array<undefined>(size).fill(undefined),
    missingLeft: new Uint8Array(size),
    rightChildren: new Int32Array(size).fill(-1),
  };
}

/** `nodes` are a grown tree's, in preorder. */
export function treeOf(nodes: readonly GrownNode[], { features, isCategorical, offsets, edges }: BinnedRows): Tree {
  const tree = blankTree(nodes.length);
  const places = new Map(nodes.map((node, place) => [node, place]));
  nodes.forEach(({ branch }, node) => {
    if (!branch) return;
    const { column, goesLeft } = branch.split;
    const known = goesLeft.slice(0, -1);
    tree.features[node] = features[column];
    tree.rightChildren[node] = places.get(branch.right)!;
    tree.missingLeft[node] = goesLeft.at(-1)!;
    if (isCategorical[column]) tree.categories[node] = known;
    else tree.thresholds[node] = edges[offsets[column] + known.lastIndexOf(1)];
  });
  return tree;
}

/** The leaf that a row reaches. Its features are in `values`, from `offset` on. */
export function leafOf(
  { features, thresholds, categories, missingLeft, rightChildren }: Tree,
  values: Float64Array,
  offset = 0,
): number {
  let node = 0;
  for (let feature; (feature = features[node]) >= 0;) {
    const value = values[offset + feature];
    const mask = categories[node];
    const goesLeft = mask
      ? (mask[value] ?? missingLeft[node])
      : value <= thresholds[node] || (missingLeft[node] && Number.isNaN(value));
    node = goesLeft ? node + 1 : rightChildren[node];
  }
  return node;
}
