import type { Random } from '../../spark/plan/random.js';
import { addScaled } from '../linalg/blas.js';
import { type BinnedRows, binAt } from './bins.js';
import { type Crew, accumulateTogether } from './crew.js';
import { accumulate, histogramSize, totalsOf } from './histogram.js';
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

/** Moves the rows that go left to the front, and the others to `rights`. Gives the end of the left ones. */
function partDense(
  rows: Int32Array,
  start: number,
  end: number,
  bins: Uint8Array | Uint16Array,
  goesLeft: Uint8Array,
  rights: Int32Array,
): number {
  let lefts = start | 0;
  let place = lefts;
  // Four rows are read before any is written, since a read may have to wait for the address of an earlier write.
  for (; place + 4 <= end; place = (place + 4) | 0) {
    const row0 = rows[place];
    const row1 = rows[(place + 1) | 0];
    const row2 = rows[(place + 2) | 0];
    const row3 = rows[(place + 3) | 0];
    const lefts1 = (lefts + goesLeft[bins[row0]]) | 0;
    const lefts2 = (lefts1 + goesLeft[bins[row1]]) | 0;
    const lefts3 = (lefts2 + goesLeft[bins[row2]]) | 0;
    const lefts4 = (lefts3 + goesLeft[bins[row3]]) | 0;
    rows[lefts] = rights[(place - lefts) | 0] = row0;
    rows[lefts1] = rights[(place + 1 - lefts1) | 0] = row1;
    rows[lefts2] = rights[(place + 2 - lefts2) | 0] = row2;
    rows[lefts3] = rights[(place + 3 - lefts3) | 0] = row3;
    lefts = lefts4;
  }
  for (; place < end; place++) {
    const row = rows[place];
    // Writing to both sides is faster than a branch that cannot be predicted.
    rows[lefts] = rights[(place - lefts) | 0] = row;
    lefts = (lefts + goesLeft[bins[row]]) | 0;
  }
  return lefts;
}

function partSparse(
  rows: Int32Array,
  start: number,
  end: number,
  goesLeft: (row: number) => number,
  rights: Int32Array,
): number {
  let lefts = start;
  for (let place = start; place < end; place++) {
    if (goesLeft(rows[place])) rows[lefts++] = rows[place];
    else rights[place - lefts] = rows[place];
  }
  return lefts;
}

/** Grows trees from histograms. It is synchronous, and reuses its memory from tree to tree. */
export class TreeGrower {
  readonly #crew: Crew;
  readonly #rules: GrowthRules;
  readonly #finder: SplitFinder;
  readonly #allColumns: Int32Array;
  readonly #scratch: Int32Array;
  readonly #spareHistograms: Float64Array[] = [];
  /** Whether a histogram has every column, so that the larger child's is its parent's less its sibling's. */
  readonly #subtracts: boolean;

  constructor(crew: Crew, rules: GrowthRules) {
    const { data, targets, rows } = crew;
    const { count, of } = rules.featuresPerNode ?? { count: 1, of: 1 };
    this.#crew = crew;
    this.#rules = rules;
    this.#finder = new SplitFinder(data, targets, rules);
    this.#allColumns = data.features.map((_, column) => column);
    this.#scratch = new Int32Array(rows.length);
    this.#subtracts = data.bins.kind === 'sparse' || 2 * count > of;
  }

  #drawColumns(random: Random): Int32Array {
    if (!this.#rules.featuresPerNode) return this.#allColumns;
    let { count, of } = this.#rules.featuresPerNode;
    const drawn: number[] = [];
    for (let column = 0; column < this.#allColumns.length; column++)
      if (random.next() * of-- < count && count-- > 0) drawn.push(column);
    return new Int32Array(drawn);
  }

  #histogramOf({ start, end }: GrownNode, columns: Int32Array): Float64Array {
    const { data, targets, rows } = this.#crew;
    const histogram = this.#spareHistograms.pop() ?? new Float64Array(histogramSize(data, targets));
    if (this.#subtracts) {
      accumulateTogether(this.#crew, start, end, columns, histogram.fill(0));
      return histogram;
    }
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
      histogram ??= this.#histogramOf(node, this.#subtracts ? this.#allColumns : columns);
      split = this.#finder.find(histogram, node.totals, columns, random);
    }
    if (histogram && !(split && this.#subtracts)) this.#spareHistograms.push(histogram);
    return split ? [{ node, split, histogram: this.#subtracts ? histogram : undefined }] : [];
  }

  /** Puts the rows that go left first. Each side keeps its order, so that rows are read from low addresses to high. */
  #partition({ start, end }: GrownNode, { column, goesLeft }: Split): number {
    const { data, rows } = this.#crew;
    const scratch = this.#scratch;
    const bins = data.bins.kind === 'dense' ? data.bins.byColumn.subarray(column * data.rowCount) : undefined;
    const lefts = bins
      ? partDense(rows, start, end, bins, goesLeft, scratch)
      : partSparse(rows, start, end, (row) => goesLeft[binAt(data, row, column)], scratch);
    rows.set(scratch.subarray(0, end - lefts), lefts);
    return lefts;
  }

  /** Grows a tree on the first `rowCount` of the crew's rows, which it reorders. A row may be there several times. */
  grow(rowCount: number, random: Random): GrownNode {
    const { maxLeaves = Infinity } = this.#rules;
    const root: GrownNode = {
      start: 0,
      end: rowCount,
      depth: 0,
      totals: totalsOf(this.#crew.targets, this.#crew.rows.subarray(0, rowCount)),
    };
    const open = this.#candidate(root, undefined, random);
    for (let leaves = 1; leaves < maxLeaves && open.length > 0; leaves++) {
      // With no limit the order does not matter, and going deep first keeps few histograms alive.
      const next =
        maxLeaves === Infinity
          ? -1
          : open.reduce((best, { split }, index) => (split.gain > open[best].split.gain ? index : best), 0);
      const [{ node, split, histogram }] = open.splice(next, 1);
      const [middle, depth] = [this.#partition(node, split), node.depth + 1];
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
      const ofSmall = histogram && this.#maySplit(large) ? this.#histogramOf(small, this.#allColumns) : undefined;
      if (ofSmall) addScaled(histogram!, -1, ofSmall);
      open.push(...this.#candidate(large, histogram, random), ...this.#candidate(small, ofSmall, random));
    }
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
