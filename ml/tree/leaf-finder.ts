import { type Tree, leafOf } from './tree.js';

const [NAN, LEFT, RIGHT] = [0, 1, 2];

/**
 * Finds a row's leaf in every tree of an ensemble. Which way a split goes cannot be predicted, so the next node is
 * looked up with no branch, and four trees are walked at once to hide the wait for each look-up.
 */
export class LeafFinder {
  /** The nodes of all trees are numbered in one run. These are the trees' first. */
  readonly #roots: Int32Array;
  readonly #trees: readonly Tree[];
  /** The trees that have no categorical split, in fours, with the last repeated to fill its four. */
  readonly #walked: Int32Array;
  readonly #others: Int32Array;
  readonly #features: Int32Array;
  readonly #thresholds: Float64Array;
  /** For each node, where NaN, a value up to the threshold and a greater one go. A leaf leads to itself. */
  readonly #next: Int32Array;
  readonly #leaves: Int32Array;

  constructor(trees: readonly Tree[]) {
    let count = 0;
    this.#trees = trees;
    this.#roots = Int32Array.from(trees, ({ features }) => (count += features.length) - features.length);
    this.#features = new Int32Array(count);
    this.#thresholds = new Float64Array(count);
    this.#next = new Int32Array(3 * count);
    this.#leaves = new Int32Array(trees.length);
    trees.forEach((tree, index) => this.#lay(tree, this.#roots[index]));
    const isNumeric = trees.map(({ categories }) => !categories.some(Boolean));
    const walked = [...trees.keys()].filter((index) => isNumeric[index]);
    while (walked.length % 4 !== 0) walked.push(walked.at(-1)!);
    this.#walked = Int32Array.from(walked);
    this.#others = Int32Array.from(trees.keys()).filter((index) => !isNumeric[index]);
  }

  #lay({ features, thresholds, missingLeft, rightChildren }: Tree, root: number): void {
    this.#thresholds.set(thresholds, root);
    features.forEach((feature, own) => {
      const node = root + own;
      const left = feature < 0 ? node : node + 1;
      const right = feature < 0 ? node : root + rightChildren[own];
      this.#features[node] = Math.max(feature, 0);
      this.#next[3 * node + NAN] = missingLeft[own] ? left : right;
      this.#next[3 * node + LEFT] = left;
      this.#next[3 * node + RIGHT] = right;
    });
  }

  /** Each tree's leaf for a row's entries, numbered among the nodes of all the trees. It lasts until the next call. */
  find(entries: Float64Array): Int32Array {
    const roots = this.#roots;
    const walked = this.#walked;
    const others = this.#others;
    const leaves = this.#leaves;
    const features = this.#features;
    const thresholds = this.#thresholds;
    const next = this.#next;
    const step = (node: number): number => {
      const value = entries[features[node]];
      const threshold = thresholds[node];
      return next[3 * node + LEFT * Number(value <= threshold) + RIGHT * Number(value > threshold)];
    };
    for (let place = 0; place < walked.length; place += 4) {
      let node0 = roots[walked[place]];
      let node1 = roots[walked[place + 1]];
      let node2 = roots[walked[place + 2]];
      let node3 = roots[walked[place + 3]];
      // A child's number is greater than its parent's, so the sum stands still only once all four are leaves.
      for (let before = -1; before !== (before = node0 + node1 + node2 + node3);) {
        node0 = step(node0);
        node1 = step(node1);
        node2 = step(node2);
        node3 = step(node3);
      }
      leaves[walked[place]] = node0;
      leaves[walked[place + 1]] = node1;
      leaves[walked[place + 2]] = node2;
      leaves[walked[place + 3]] = node3;
    }
    for (let place = 0; place < others.length; place++)
      leaves[others[place]] = roots[others[place]] + leafOf(this.#trees[others[place]], entries);
    return leaves;
  }
}
