import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, type StructType, VECTOR, quoteName } from '../../spark/plan/types.js';
import { categoryCount, vectorAttributes } from '../attributes.js';
import { type Requirement, inputColumn } from '../input-columns.js';
import { sum } from '../linalg/number-arrays.js';
import { sharedDoubles, sharedInts } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { type Params, optionalColumn, optionalParam } from '../params/params.js';
import { predictorOutputs } from '../prediction.js';
import type { NewColumn } from '../stage.js';
import { type TrainingData, readTrainingData } from '../training-data.js';
import type { BinnedRows } from './bins.js';
import { disband, newCrew } from './crew.js';
import type { Boosting, TreePlan } from './ensembles.js';
import { type Targets, classTargets, numberTargets } from './histogram.js';
import { type OffsetLabels, nearZero, raised } from './label-offset.js';
import { subsetSize } from './params.js';
import type { SparkTree } from './spark-tree.js';

const FLAGS: Requirement = { description: 'a boolean', test: ({ kind }) => kind === 'boolean' };

/** Checks the columns that a tree estimator reads, and gives those that its model will add. */
export function treeOutputs(stage: Params, schema: StructType): NewColumn[] {
  const validation = optionalColumn(stage, 'validationIndicatorCol');
  if (validation) inputColumn(stage, schema, validation, FLAGS);
  const leaf = {
    name: optionalColumn(stage, 'leafCol') ?? '',
    type: stage.hasParam('subsamplingRate') ? VECTOR : DOUBLE,
  };
  return [...predictorOutputs(stage, schema), leaf];
}

export function readTreeData(stage: Params, frame: DataFrame): Promise<TrainingData> {
  return readTrainingData(stage, frame, optionalColumn(stage, 'validationIndicatorCol'));
}

/** The features that the column's metadata calls categorical, with their numbers of categories. */
function categoricalFeatures({ field, rows }: TrainingData, maxBins: number): Map<number, number> {
  const attributes = vectorAttributes(field);
  const counts = new Map<number, number>();
  const describe = (feature: number): string =>
    `Feature ${attributes[feature]?.name ?? feature} in ${quoteName(field.name)}`;
  attributes.forEach((attribute, feature) => {
    const count = categoryCount(attribute) ?? 0;
    if (count > maxBins)
      throw illegalArgument(
        `${describe(feature)} has ${count} categories, but maxBins is ${maxBins}. Raise maxBins to ${count}.`,
      );
    if (count > 1) counts.set(feature, count);
  });
  const byColumn = rows.features.map((feature) => counts.get(feature) ?? 0);
  for (let entry = 0; counts.size > 0 && entry < rows.values.length; entry++) {
    const [count, value] = [byColumn[rows.columns[entry]], rows.values[entry]];
    if (count > 0 && !(Number.isInteger(value) && value >= 0 && value < count)) {
      throw illegalArgument(
        `${describe(rows.features[rows.columns[entry]])} has categories from 0 to ${count - 1}, but holds ${value}. Filter those rows out.`,
      );
    }
  }
  return counts;
}

interface Prepared {
  readonly data: BinnedRows;
  readonly plan: TreePlan;
  /** About the operations of one tree. */
  readonly cost: number;
}

async function prepare(stage: Params, training: TrainingData, work: Work, autoSubset: string): Promise<Prepared> {
  const param = <Value>(name: string): Value => stage.getOrDefault(name) as Value;
  const { rows, extra: isHeldOut } = training;
  const weights = isHeldOut
    ? isHeldOut.map((flag, row) => (1 - flag) * (training.weights?.[row] ?? 1))
    : training.weights;
  const maxBins = param<number>('maxBins');
  const categoryCounts = categoricalFeatures(training, maxBins);
  const usedBins = Math.min(maxBins, rows.rowCount);
  const data = await work.run('binRows', { rows, categoryCounts, maxBins: usedBins, weights }, 20 * rows.values.length);
  const strategy = optionalParam<string>(stage, 'featureSubsetStrategy') ?? 'all';
  const count = subsetSize(strategy.toLowerCase() === 'auto' ? autoSubset : strategy, rows.featureCount);
  const plan: TreePlan = {
    seed: param('seed'),
    subsamplingRate: optionalParam(stage, 'subsamplingRate') ?? 1,
    bootstrap: optionalParam(stage, 'bootstrap') ?? false,
    prunes: optionalParam(stage, 'pruneTree') ?? true,
    rules: {
      impurity: param('impurity'),
      maxDepth: param('maxDepth'),
      minCount: param('minInstancesPerNode'),
      minWeight: param<number>('minWeightFractionPerNode') * (weights ? sum(weights) : rows.rowCount),
      minGain: param('minInfoGain'),
      mostUnordered: Math.floor(Math.log2(Math.floor(usedBins / 2) + 1) + 1),
      featuresPerNode: count < rows.featureCount ? { count, of: rows.featureCount } : undefined,
    },
  };
  const nodeCount = Math.min(rows.rowCount, 2 ** plan.rules.maxDepth);
  return {
    data,
    plan,
    cost: (rows.values.length + 5 * rows.rowCount) * (plan.rules.maxDepth + 1) + nodeCount * data.edges.length,
  };
}

function treeLabels({ labels }: TrainingData, classCount: number | undefined): OffsetLabels {
  return classCount === undefined ? nearZero(labels) : { labels, offset: 0 };
}

function targetsOf({ labels, weights }: TrainingData, classCount: number | undefined): Targets {
  if (classCount !== undefined)
    return classTargets(sharedInts(labels), classCount, weights ?? sharedDoubles(labels.length).fill(1));
  return numberTargets(sharedDoubles(weights ? labels.map((label, row) => label * weights[row]) : labels), weights);
}

async function growTogether(
  { data, plan, cost }: Prepared,
  targets: Targets,
  work: Work,
  boosting?: Boosting,
): Promise<SparkTree[]> {
  const crew = newCrew(data, targets);
  const inputs = Array.from({ length: Math.min(work.threads, 8) }, (_, index) => ({
    crew,
    plan,
    boosting,
    isHelper: index > 0,
  }));
  const [trees] = await work.map('growWithCrew', inputs, cost * (boosting?.rounds ?? 1));
  disband(crew);
  return trees;
}

/** Without `classCount`, the labels are numbers. */
export async function fitTree(
  stage: Params,
  training: TrainingData,
  work: Work,
  classCount?: number,
): Promise<SparkTree> {
  work.report(NaN);
  const { labels, offset } = treeLabels(training, classCount);
  const prepared = await prepare(stage, training, work, 'all');
  const [tree] = await growTogether(prepared, targetsOf({ ...training, labels }, classCount), work);
  return raised(tree, offset);
}

/** Without `classCount`, the labels are numbers. */
export async function fitForest(
  stage: Params,
  training: TrainingData,
  work: Work,
  classCount?: number,
): Promise<SparkTree[]> {
  const count = stage.getOrDefault('numTrees') as number;
  const { data, plan, cost } = await prepare(
    stage,
    training,
    work,
    count === 1 ? 'all' : classCount === undefined ? 'onethird' : 'sqrt',
  );
  const { labels, offset } = treeLabels(training, classCount);
  const targets = targetsOf({ ...training, labels }, classCount);
  let done = 0;
  work.report(() => done / count);
  const trees = await work.map(
    'growForestTree',
    Array.from({ length: count }, (_, index) => ({ data, targets, plan, index })),
    cost * count,
    () => done++,
  );
  return trees.map((tree) => raised(tree, offset));
}

export async function fitBoosted(
  stage: Params,
  training: TrainingData,
  work: Work,
): Promise<{ trees: SparkTree[]; weights: number[] }> {
  const loss = stage.getOrDefault('lossType') as Boosting['loss'];
  const isHeldOut = training.extra;
  if (isHeldOut && !(isHeldOut.includes(0) && isHeldOut.includes(1)))
    throw illegalArgument(
      `The column ${quoteName(optionalColumn(stage, 'validationIndicatorCol')!)} must be true for some rows and false for others.`,
    );
  const [rounds, stepSize, validationTol] = ['maxIter', 'stepSize', 'validationTol'].map(
    (name) => stage.getOrDefault(name) as number,
  );
  const { labels, offset } =
    loss === 'logistic'
      ? { labels: sharedDoubles(training.labels.map((label) => 2 * label - 1)), offset: 0 }
      : nearZero(training.labels);
  const progress = sharedInts(1);
  work.report(() => Atomics.load(progress, 0) / rounds);
  const boosting = { labels, loss, rounds, stepSize, isHeldOut, validationTol, progress };
  const trees = await growTogether(
    await prepare(stage, training, work, 'all'),
    targetsOf(training, undefined),
    work,
    boosting,
  );
  return {
    trees: trees.with(0, raised(trees[0], offset)),
    weights: trees.map((_, index) => (index === 0 ? 1 : stepSize)),
  };
}
