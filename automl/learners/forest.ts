import { sum } from '../../ml/linalg/number-arrays.js';
import { randomFor } from '../../ml/random.js';
import { disband, newCrew } from '../../ml/tree/crew.js';
import { type GrownNode, TreeGrower, preorder } from '../../ml/tree/grower.js';
import { classTargets, numberTargets } from '../../ml/tree/histogram.js';
import { type Learned, type Lesson, featuresPerNode } from './lesson.js';
import { type PackedTree, packTree } from './packed-tree.js';
import type { ForestRecipe } from './recipe.js';

const MOST_DEPTH = 40;
/** No class is ever ruled out, which would make the log loss infinite. */
const LEAST_VOTE = 1e-4;

/** A random forest on bootstrap samples, or extremely randomized trees on all the rows. */
export function fitForest(lesson: Lesson, { family, rounds, minLeafRows, featureShare }: ForestRecipe): Learned {
  const { bins, classCount, rowCount, seed, deadline } = lesson;
  const labels = lesson.labels.subarray(0, rowCount);
  const mean = sum(labels) / rowCount;
  const targets = classCount
    ? classTargets(Int32Array.from(labels), classCount, new Float64Array(rowCount).fill(1))
    : numberTargets(labels.map((label) => label - mean));
  const crew = newCrew(bins, targets, rowCount);
  const randomCuts = family === 'ExtremeRandomTrees';
  const grower = new TreeGrower(crew, {
    impurity: classCount ? 'gini' : 'variance',
    minCount: minLeafRows,
    maxDepth: MOST_DEPTH,
    featuresPerNode: featuresPerNode(bins, featureShare),
    randomCuts,
  });
  const importances = new Float64Array(lesson.matrix.width);
  const leafValues = ({ totals }: GrownNode): number[] => {
    const means: number[] = [];
    for (let part = 1; part < totals.length; part++) means.push(totals[part] / totals[0]);
    return means;
  };
  const trees: PackedTree[] = [];
  do {
    const random = randomFor(seed, trees.length);
    for (let row = 0; row < rowCount; row++) crew.rows[row] = randomCuts ? row : random.between(0, rowCount - 1);
    if (!randomCuts) crew.rows.sort();
    trees.push(packTree(preorder(grower.grow(rowCount, random)), bins, leafValues, importances));
  } while (trees.length < rounds && Date.now() < deadline);
  disband(crew);
  for (const { leaves } of trees) for (let at = 0; at < leaves.length; at++) leaves[at] /= trees.length;
  const base = classCount ? new Array<number>(classCount).fill(LEAST_VOTE) : [mean];
  return {
    predictor: { base, trees, link: classCount ? 'shares' : 'identity' },
    importances,
    rounds: trees.length,
    completion: trees.length / rounds,
  };
}
