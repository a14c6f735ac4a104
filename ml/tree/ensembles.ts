import type { Random } from '../../spark/plan/random.js';
import { concatenated, normalize, softplus } from '../linalg/number-arrays.js';
import { type SparseRows, transposed } from '../linalg/sparse-rows.js';
import type { Block } from '../parallel/shared-memory.js';
import { poisson, randomFor } from '../random.js';
import { type BinnedRows, binColumns } from './bins.js';
import { type Crew, disband, dismiss, help, newCrew } from './crew.js';
import { type GrowthRules, TreeGrower, leafOfRow, preorder } from './grower.js';
import type { Targets } from './histogram.js';
import { LeafFinder } from './leaf-finder.js';
import { type SparkTree, sparkTreeOf, statsAt } from './spark-tree.js';

export function binRows(input: {
  rows: SparseRows;
  categoryCounts: ReadonlyMap<number, number>;
  maxBins: number;
  weights?: Float64Array;
}): BinnedRows {
  const { rowCount, features } = input.rows;
  const { starts, rows, values } = transposed(input.rows);
  const columns = Array.from(features, (feature, column) => ({
    feature,
    rows: rows.subarray(starts[column], starts[column + 1]),
    values: values.subarray(starts[column], starts[column + 1]),
    categoryCount: input.categoryCounts.get(feature),
  }));
  return binColumns(columns, rowCount, input.maxBins, input.weights);
}

export interface TreePlan {
  readonly rules: GrowthRules;
  readonly seed: number | bigint;
  readonly subsamplingRate: number;
  readonly bootstrap: boolean;
  readonly prunes: boolean;
}

function drawRows(
  rowCount: number,
  { subsamplingRate, bootstrap }: TreePlan,
  random: Random,
  isHeldOut?: Float64Array,
): Int32Array {
  const copies = new Uint8Array(rowCount);
  const chanceOfNone = Math.exp(-subsamplingRate);
  let total = 0;
  for (let row = 0; row < rowCount; row++) {
    if (isHeldOut?.[row]) continue;
    total += copies[row] = bootstrap
      ? poisson(random, subsamplingRate, chanceOfNone)
      : Number(subsamplingRate === 1 || random.next() < subsamplingRate);
  }
  const rows = new Int32Array(total);
  for (let row = 0, place = 0; row < rowCount; row++)
    for (let copy = 0; copy < copies[row]; copy++) rows[place++] = row;
  return rows;
}

/** One tree of a forest, on one thread. */
export function growForestTree({
  data,
  targets,
  plan,
  index,
}: {
  data: BinnedRows;
  targets: Targets;
  plan: TreePlan;
  index: number;
}): SparkTree {
  const random = randomFor(plan.seed, index);
  const rows = drawRows(data.rowCount, plan, random);
  const crew = newCrew(data, targets, rows.length);
  crew.rows.set(rows);
  const root = new TreeGrower(crew, plan.rules).grow(rows.length, random);
  const tree = sparkTreeOf(root, crew, plan.rules.impurity, plan.prunes);
  disband(crew);
  return tree;
}

/** Spark's losses, and their negative gradients. For `logistic`, a label is -1 or 1. */
export const BOOSTING_LOSSES = {
  squared: {
    loss: (label: number, score: number) => (label - score) ** 2,
    pull: (label: number, score: number) => 2 * (label - score),
  },
  absolute: {
    loss: (label: number, score: number) => Math.abs(label - score),
    pull: (label: number, score: number) => (label < score ? -1 : 1),
  },
  logistic: {
    loss: (label: number, score: number) => 2 * softplus(-2 * label * score),
    pull: (label: number, score: number) => (4 * label) / (1 + Math.exp(2 * label * score)),
  },
};

export interface Boosting {
  readonly labels: Float64Array;
  readonly loss: keyof typeof BOOSTING_LOSSES;
  readonly rounds: number;
  readonly stepSize: number;
  /** Rows that are not trained on, and that end the boosting once they gain less than `validationTol`. */
  readonly isHeldOut: Float64Array | undefined;
  readonly validationTol: number;
  /** Counts the rounds that are done. */
  readonly progress: Int32Array;
}

function boost(
  crew: Crew,
  plan: TreePlan,
  { labels, loss: lossName, rounds, stepSize, isHeldOut, validationTol, progress }: Boosting,
): SparkTree[] {
  const [{ data, targets }, { loss, pull }] = [crew, BOOSTING_LOSSES[lossName]];
  const { values, weights } = targets;
  const [grower, scores] = [new TreeGrower(crew, plan.rules), new Float64Array(data.rowCount)];
  const trees: SparkTree[] = [];
  let rows: Int32Array | undefined;
  for (let round = 0, leastError = Infinity; round < rounds; round++) {
    // Spark's first tree is fitted to the labels themselves, and counts in full.
    for (let row = 0; row < scores.length; row++)
      values[row] = (round === 0 ? labels[row] : pull(labels[row], scores[row])) * (weights ? weights[row] : 1);
    const random = randomFor(plan.seed, round);
    if (!rows || plan.subsamplingRate < 1) rows = drawRows(data.rowCount, plan, random, isHeldOut);
    crew.rows.set(rows);
    const root = grower.grow(rows.length, random);
    const tree = sparkTreeOf(root, crew, 'variance', true);
    const steps = new Map(
      preorder(root).map((node, place) => [node, tree.predictions[place] * (round === 0 ? 1 : stepSize)]),
    );
    if (rows.length < data.rowCount)
      for (let row = 0; row < scores.length; row++) scores[row] += steps.get(leafOfRow(root, data, row))!;
    else
      for (const [{ start, end, branch }, step] of steps)
        if (!branch) for (let place = start; place < end; place++) scores[crew.rows[place]] += step;
    if (isHeldOut) {
      let [total, weightSum] = [0, 0];
      for (let row = 0; row < scores.length; row++) {
        const weight = isHeldOut[row] * (weights ? weights[row] : 1);
        total += weight * loss(labels[row], scores[row]);
        weightSum += weight;
      }
      if (leastError - total / weightSum < validationTol * Math.max(total / weightSum, 0.01)) break;
      leastError = total / weightSum;
    }
    trees.push(tree);
    Atomics.add(progress, 0, 1);
  }
  return trees;
}

/** One tree on all rows, or boosted trees, grown by one thread while others help it. */
export function growWithCrew({
  crew,
  plan,
  boosting,
  isHelper,
}: {
  crew: Crew;
  plan: TreePlan;
  boosting?: Boosting;
  isHelper: boolean;
}): SparkTree[] {
  if (isHelper) {
    help(crew);
    return [];
  }
  try {
    if (boosting) return boost(crew, plan, boosting);
    for (let row = 0; row < crew.rows.length; row++) crew.rows[row] = row;
    return [
      sparkTreeOf(
        new TreeGrower(crew, plan.rules).grow(crew.rows.length, randomFor(plan.seed)),
        crew,
        plan.rules.impurity,
        plan.prunes,
      ),
    ];
  } finally {
    dismiss(crew);
  }
}

/** Gives a row's votes, until the next call: for each class, the sum of its shares in the leaves that the row reaches. */
export function voteCounter(trees: readonly SparkTree[]): (entries: Float64Array) => Float64Array {
  const finder = new LeafFinder(trees);
  const width = statsAt(trees[0], 0).length;
  const shares = concatenated(trees.map(({ stats }) => stats));
  for (let first = 0; first < shares.length; first += width) normalize(shares.subarray(first, first + width));
  const votes = new Float64Array(width);
  return (entries) => {
    const leaves = finder.find(entries);
    for (let index = 0; index < width; index++) {
      let total = 0;
      for (let tree = 0; tree < leaves.length; tree++) total += shares[leaves[tree] * width + index];
      votes[index] = total;
    }
    return votes;
  };
}

/** Fills in a forest's votes for some rows. */
export function forestVotesBlock({
  rows,
  trees,
  votes,
  start,
  end,
}: Block & { rows: SparseRows; trees: readonly SparkTree[]; votes: Float64Array }): void {
  const { starts, columns, values, features } = rows;
  const dense = new Float64Array(rows.featureCount);
  const votesOf = voteCounter(trees);
  for (let row = start; row < end; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) dense[features[columns[entry]]] = values[entry];
    const own = votesOf(dense);
    for (let index = 0; index < own.length; index++) votes[row * own.length + index] = own[index];
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) dense[features[columns[entry]]] = 0;
  }
}
