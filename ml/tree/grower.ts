import type { Random } from '../../spark/plan/random.js';
import { addScaled } from '../linalg/number-arrays.js';
import { type BinnedRows, binAt } from './bins.js';
import { type Crew, sumTogether } from './crew.js';
import { accumulate, histogramSize, totalsIn, totalsOf } from './histogram.js';
import { Partitioner } from './partition.js';
import { type Split, SplitFinder, type SplitRules } from './splits.js';

export interface GrowthRules extends SplitRules {
  readonly maxDepth: number;
  /** With a limit, the leaf with the greatest gain is split first. */
  readonly maxLeaves?: number;
  /** Each node tries `count` features, drawn from `of`, which also counts features that have no column. */
  readonly featuresPerNode?: { readonly count: number; readonly of: number };
}

export interface GrownNode {
  /** The node's rows are this stretch of the crew's, until the next tree grows. */
  readonly start: number;
  readonly end: number;
  readonly depth: number;
  /** The sums of its targets, as a histogram's slot has them. */
  readonly totals: Float64Array;
  branch?: { readonly split: Split; readonly left: GrownNode; readonly right: GrownNode };
}

interface Candidate {
  readonly node: GrownNode;
  readonly split: Split;
  readonly histogram: Float64Array | undefined;
}

/** Grows trees from histograms. It is synchronous, and reuses its memory from tree to tree. */
export class TreeGrower {
  readonly #crew: Crew;
  readonly #rules: GrowthRules;
  readonly #finder: SplitFinder;
  readonly #partitioner: Partitioner;
  readonly #spareHistograms: Float64Array[] = [];
  /** Whether a histogram has every column, so that the larger child's is its parent's less its sibling's. */
  readonly #subtracts: boolean;

  constructor(crew: Crew, rules: GrowthRules) {
    const { data, targets } = crew;
    const { count, of } = rules.featuresPerNode ?? { count: 1, of: 1 };
    this.#crew = crew;
    this.#rules = rules;
    this.#finder = new SplitFinder(data, targets, rules);
    this.#partitioner = new Partitioner(crew);
    this.#subtracts = data.bins.kind === 'sparse' || 2 * count > of;
  }

  #drawColumns(random: Random): Int32Array {
    if (!this.#rules.featuresPerNode) return this.#crew.columns;
    let { count, of } = this.#rules.featuresPerNode;
    const drawn: number[] = [];
    for (let column = 0; column < this.#crew.columns.length; column++)
      if (random.next() * of-- < count && count-- > 0) drawn.push(column);
    return new Int32Array(drawn);
  }

  #spareHistogram(): Float64Array {
    return this.#spareHistograms.pop() ?? new Float64Array(histogramSize(this.#crew.data, this.#crew.targets));
  }

  /** Of every column, so that a sibling's can be found by subtracting. */
  #wholeHistogram(start: number, end: number): Float64Array {
    const histogram = this.#spareHistogram();
    sumTogether(this.#crew, start, end, histogram);
    return histogram;
  }

  #histogramOf({ start, end }: GrownNode, columns: Int32Array): Float64Array {
    if (this.#subtracts) return this.#wholeHistogram(start, end);
    const { data, targets, rows } = this.#crew;
    const histogram = this.#spareHistogram();
    for (const column of columns)
      histogram.fill(0, data.offsets[column] * targets.width, data.offsets[column + 1] * targets.width);
    accumulate(data, targets, rows.subarray(start, end), columns, histogram);
    return histogram;
  }

  #maySplit({ start, end, depth, totals }: GrownNode): boolean {
    if (depth >= this.#rules.maxDepth || end - start < 2 * this.#rules.minCount) return false;
    return !this.#crew.targets.classes || totals.filter((part) => part > 0).length > 2;
  }

  /** It takes over `known`, the node's histogram. */
  #candidate(node: GrownNode, known: Float64Array | undefined, random: Random): Candidate[] {
    let [histogram, split]: [Float64Array?, Split?] = [known];
    if (this.#maySplit(node)) {
      const columns = this.#drawColumns(random);
      histogram ??= this.#histogramOf(node, columns);
      split = this.#finder.find(histogram, node.totals, columns, random);
    }
    if (histogram && !(split && this.#subtracts)) this.#spareHistograms.push(histogram);
    return split ? [{ node, split, histogram: this.#subtracts ? histogram : undefined }] : [];
  }

  /** Whether a tree starts from a histogram of every slot, which `grow` may then be given. */
  get startsFromHistogram(): boolean {
    const { bins, features } = this.#crew.data;
    return this.#subtracts && bins.kind === 'dense' && features.length > 0;
  }

  #rootHistogram(rowCount: number, known: Float64Array | undefined): Float64Array | undefined {
    if (!known) return this.startsFromHistogram ? this.#wholeHistogram(0, rowCount) : undefined;
    // Growing uses the root's histogram up.
    const copy = this.#spareHistogram();
    copy.set(known);
    return copy;
  }

  /** Grows a tree on the first `rowCount` of the crew's rows, which it reorders. A row may be there several times. */
  grow(rowCount: number, random: Random, known?: Float64Array): GrownNode {
    const { maxLeaves = Infinity } = this.#rules;
    const { data, targets, rows } = this.#crew;
    const ofRoot = this.#rootHistogram(rowCount, known);
    const totals = ofRoot ? totalsIn(ofRoot, data, targets) : totalsOf(targets, rows.subarray(0, rowCount));
    const root: GrownNode = { start: 0, end: rowCount, depth: 0, totals };
    if (this.#subtracts) this.#partitioner.markRoot(rowCount);
    const open = this.#candidate(root, ofRoot, random);
    for (let leaves = 1; leaves < maxLeaves && open.length > 0; leaves++) {
      // With no limit the order does not matter, and going deep first keeps few histograms alive.
      const next =
        maxLeaves === Infinity
          ? -1
          : open.reduce((best, { split }, index) => (split.gain > open[best].split.gain ? index : best), 0);
      const [{ node, split, histogram }] = open.splice(next, 1);
      const [middle, depth] = [this.#partitioner.split(node.start, node.end, split), node.depth + 1];
      const left = { start: node.start, end: middle, depth, totals: split.leftTotals };
      const right = {
        start: middle,
        end: node.end,
        depth,
        totals: addScaled(node.totals.slice(), -1, split.leftTotals),
      };
      node.branch = { split, left, right };
      const [small, large] = middle - node.start <= node.end - middle ? [left, right] : [right, left];
      if (leaves + 1 === maxLeaves) {
        if (histogram) this.#spareHistograms.push(histogram);
        break;
      }
      const ofSmall = histogram && this.#maySplit(large) ? this.#wholeHistogram(small.start, small.end) : undefined;
      if (ofSmall) addScaled(histogram!, -1, ofSmall);
      open.push(...this.#candidate(large, histogram, random), ...this.#candidate(small, ofSmall, random));
    }
    this.#partitioner.settle();
    for (const { histogram } of open) if (histogram) this.#spareHistograms.push(histogram);
    return root;
  }
}

/** A tree's nodes, each before its left subtree and then its right. */
export function preorder(root: GrownNode): GrownNode[] {
  const nodes: GrownNode[] = [];
  for (const pending = [root]; pending.length > 0;) {
    const node = pending.pop()!;
    nodes.push(node);
    if (node.branch) pending.push(node.branch.right, node.branch.left);
  }
  return nodes;
}

/** The leaf of a binned row, which need not be one that the tree grew on. */
export function leafOfRow(root: GrownNode, data: BinnedRows, row: number): GrownNode {
  let node = root;
  for (let branch; (branch = node.branch);)
    node = branch.split.goesLeft[binAt(data, row, branch.split.column)] ? branch.left : branch.right;
  return node;
}
