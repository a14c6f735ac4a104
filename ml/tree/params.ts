import {
  booleanParam,
  choiceParam,
  doubleParam,
  intParam,
  restricted,
  stringParam,
  type ParamSpec,
} from '../params/param.js';
import { checkpointInterval, clusterFlagParam, clusterIntParam } from '../params/shared.js';

const TREE = {
  maxDepth: intParam('The most splits from the root to a leaf.', 5, { least: 0, most: 30 }),
  maxBins: intParam('The most bins of a feature. No categorical feature may have more categories.', 32, { least: 2 }),
  minInstancesPerNode: intParam('The fewest rows of a child.', 1, { least: 1 }),
  minWeightFractionPerNode: doubleParam('The least share of all weight that a child has.', 0, { least: 0, below: 0.5 }),
  minInfoGain: doubleParam('The least fall in impurity that a split must bring.', 0, { least: 0 }),
  leafCol: stringParam("The column to add for each tree's leaf, numbered in preorder. An empty name adds none.", ''),
  maxMemoryInMB: clusterIntParam(256, 0),
  cacheNodeIds: clusterFlagParam(false),
  checkpointInterval,
};

export const CLASSIFICATION_TREE = {
  ...TREE,
  impurity: choiceParam('What a split lowers.', ['gini', 'entropy'], 'gini'),
  pruneTree: booleanParam('Whether sibling leaves that predict the same class are joined.', true),
};

export const REGRESSION_TREE = { ...TREE, impurity: choiceParam('What a split lowers.', ['variance'], 'variance') };

const SUBSET_SIZES: Readonly<Record<string, (featureCount: number) => number>> = {
  all: (count) => count,
  sqrt: Math.sqrt,
  log2: Math.log2,
  onethird: (count) => count / 3,
};

/** How many features a node tries. The strategy is not `auto`. */
export function subsetSize(strategy: string, featureCount: number): number {
  const size =
    SUBSET_SIZES[strategy.toLowerCase()]?.(featureCount) ??
    Number(strategy) * (/^\d+$/.test(strategy) ? 1 : featureCount);
  return Math.min(featureCount, Math.max(1, Math.ceil(size)));
}

function featureSubsetParam(fallback: string): ParamSpec<string> {
  return restricted(
    stringParam(
      'How many features each node tries. auto is sqrt for a forest of classes, onethird for one of numbers, and otherwise all.',
      fallback,
    ),
    "auto, all, sqrt, log2, onethird, a count such as '3' or a share such as '0.5'",
    (text) => /^(auto|all|sqrt|log2|onethird|[1-9]\d*)$/i.test(text) || (Number(text) > 0 && Number(text) <= 1),
  );
}

const subsamplingRate = doubleParam('The share of the rows that each tree gets.', 1, { above: 0, most: 1 });

export const FOREST = {
  numTrees: intParam('The number of trees.', 20, { least: 1 }),
  bootstrap: booleanParam('Whether rows are drawn with replacement.', true),
  subsamplingRate,
  featureSubsetStrategy: featureSubsetParam('auto'),
};

export const BOOSTED_TREES = {
  ...REGRESSION_TREE,
  maxIter: intParam('The most trees.', 20, { least: 1 }),
  stepSize: doubleParam('The weight of each tree after the first.', 0.1, { above: 0, most: 1 }),
  subsamplingRate,
  featureSubsetStrategy: featureSubsetParam('all'),
  validationIndicatorCol: stringParam(
    'A boolean column. Its true rows are not trained on, and stop the boosting early.',
  ),
  validationTol: doubleParam(
    "Boosting stops once a tree lowers the validation rows' loss by less than this share.",
    0.01,
    { least: 0 },
  ),
};
