import { counted } from '../../display/wording.js';
import { DOUBLE, type StructType, VECTOR } from '../../spark/plan/types.js';
import { formatDouble } from '../../spark/plan/values/numbers.js';
import { DenseVector, SparseVector, type Vector, isSparse } from '../../spark/plan/vectors.js';
import { attributeMetadata, vectorMetadata } from '../attributes.js';
import { type LearnedTable, byMagnitude, featureTable } from '../learned-table.js';
import { concatenated, normalize, sum } from '../linalg/number-arrays.js';
import { spread } from '../linalg/vector-math.js';
import { optionalColumn } from '../params/params.js';
import type { PredictionModel } from '../prediction.js';
import type { ComputedColumn } from '../stage.js';
import { voteCounter } from './ensembles.js';
import { LeafFinder } from './leaf-finder.js';
import { leftCategories } from './saved-trees.js';
import { type SparkTree, statsAt } from './spark-tree.js';
import { leafOf } from './tree.js';

function depthOf({ features, rightChildren }: SparkTree): number {
  const depths = new Int32Array(features.length);
  features.forEach(
    (feature, node) => feature >= 0 && (depths[node + 1] = depths[rightChildren[node]] = depths[node] + 1),
  );
  return depths.reduce((most, depth) => Math.max(most, depth));
}

function subtreeText(tree: SparkTree, node: number, indent: string): string {
  if (tree.features[node] < 0) return `${indent}Predict: ${formatDouble(tree.predictions[node])}\n`;
  const mask = tree.categories[node];
  const bound = mask ? `{${leftCategories(mask).map(formatDouble).join(',')}}` : formatDouble(tree.thresholds[node]);
  const side = (word: string, test: string, child: number): string =>
    `${indent}${word} (feature ${tree.features[node]} ${test} ${bound})\n${subtreeText(tree, child, `${indent} `)}`;
  return side('If', mask ? 'in' : '<=', node + 1) + side('Else', mask ? 'not in' : '>', tree.rightChildren[node]);
}

/** The trees of a model, one or many, and all that the six kinds of tree model do alike. */
export class Forest {
  readonly trees: readonly SparkTree[];
  readonly weights: readonly number[];
  readonly featureCount: number;
  readonly #kind: 'tree' | 'bagged' | 'boosted';
  readonly #isOfClasses: boolean;
  #dense: Float64Array | undefined;
  #filled: Int32Array | undefined;
  #filledCount = 0;
  #finder: LeafFinder | undefined;
  #predictions: Float64Array | undefined;
  #votesOf: ((entries: Float64Array) => Float64Array) | undefined;
  #leafNumbers: Int32Array[] | undefined;

  constructor(
    kind: 'tree' | 'bagged' | 'boosted',
    trees: readonly SparkTree[],
    featureCount: number,
    isOfClasses: boolean,
    weights = trees.map(() => 1),
  ) {
    this.#kind = kind;
    this.#isOfClasses = isOfClasses;
    this.trees = trees;
    this.weights = weights;
    this.featureCount = featureCount;
  }

  get depth(): number {
    return this.trees.reduce((most, tree) => Math.max(most, depthOf(tree)), 0);
  }

  get nodeCount(): number {
    return sum(this.trees.map(({ features }) => features.length));
  }

  /** Every entry of a vector, until the next call. A sparse vector costs only as much as it stores. */
  entries(vector: Vector): Float64Array {
    if (!isSparse(vector)) return vector.values;
    const dense = (this.#dense ??= new Float64Array(this.featureCount));
    const filled = (this.#filled ??= new Int32Array(this.featureCount));
    const { indices } = vector;
    for (let position = 0; position < this.#filledCount; position++) dense[filled[position]] = 0;
    for (let position = 0; position < indices.length; position++) filled[position] = indices[position];
    this.#filledCount = indices.length;
    return spread(vector, dense);
  }

  /** The weighted sum of the trees' predictions. */
  total(vector: Vector): number {
    const { trees, weights } = this;
    const leaves = (this.#finder ??= new LeafFinder(trees)).find(this.entries(vector));
    const predictions = (this.#predictions ??= concatenated(trees.map((tree) => tree.predictions)));
    let total = 0;
    for (let index = 0; index < leaves.length; index++) total += weights[index] * predictions[leaves[index]];
    return total;
  }

  /** The sum of the trees' probabilities, until the next call. */
  votes(vector: Vector): Float64Array {
    return (this.#votesOf ??= voteCounter(this.trees))(this.entries(vector));
  }

  /** The leaf that a vector reaches in each tree, numbered among that tree's leaves. */
  leaves(vector: Vector): Float64Array {
    this.#leafNumbers ??= this.trees.map(({ features }) => {
      let count = 0;
      return features.map((feature) => (feature < 0 ? count++ : -1));
    });
    const entries = this.entries(vector);
    return Float64Array.from(this.trees, (tree, index) => this.#leafNumbers![index][leafOf(tree, entries)]);
  }

  leafColumn(model: PredictionModel, schema: StructType): ComputedColumn {
    const name = optionalColumn(model, 'leafCol') ?? '';
    const attributes = this.trees.map(({ features }) => ({
      num_vals: (features.length + 1) / 2,
      type: 'nominal' as const,
    }));
    return this.#kind === 'tree'
      ? {
          name,
          type: DOUBLE,
          nullable: false,
          metadata: attributeMetadata(attributes[0]),
          ...model.fromFeatures(schema, (vector) => this.leaves(vector)[0]),
        }
      : {
          name,
          type: VECTOR,
          metadata: vectorMetadata(attributes.length, attributes),
          ...model.fromFeatures(schema, (vector) => new DenseVector(this.leaves(vector))),
        };
  }

  /** Each feature's share of all gain. Every tree counts the same, except in boosting. */
  importances(): SparseVector {
    const totals = new Float64Array(this.featureCount);
    for (const tree of this.trees) {
      const weightAt = (node: number): number =>
        this.#isOfClasses ? sum(statsAt(tree, node)) : statsAt(tree, node)[0];
      const gains = tree.gains.map((gain, node) => (tree.features[node] < 0 ? 0 : gain * weightAt(node)));
      if (this.#kind !== 'boosted') normalize(gains);
      tree.features.forEach((feature, node) => feature >= 0 && (totals[feature] += gains[node]));
    }
    const used = byMagnitude(normalize(totals)).sort((left, right) => left - right);
    return new SparseVector(
      this.featureCount,
      used,
      used.map((feature) => totals[feature]),
    );
  }

  /** The trees as Spark prints them, under a heading for the model. */
  debugString(model: PredictionModel & { numClasses?: number }): string {
    const size =
      this.#kind === 'tree' ? `depth=${this.depth}, numNodes=${this.nodeCount}` : `numTrees=${this.trees.length}`;
    const heading = `${model.constructor.name}: uid=${model.uid}, ${size}, ${model.numClasses ? `numClasses=${model.numClasses}, ` : ''}numFeatures=${this.featureCount}\n`;
    if (this.#kind === 'tree') return heading + subtreeText(this.trees[0], 0, '  ');
    return (
      heading +
      this.trees
        .map(
          (tree, index) =>
            `  Tree ${index} (weight ${formatDouble(this.weights[index])}):\n${subtreeText(tree, 0, '    ')}`,
        )
        .join('')
    );
  }

  learned({ featureNames }: PredictionModel): LearnedTable {
    const importance = this.importances().toArray();
    const facts = `${counted(this.trees.length, 'tree')} of depth ${this.depth}, ${counted(this.nodeCount, 'node')}, ${counted(this.featureCount, 'feature')}`;
    return featureTable(facts, featureNames, { importance }, byMagnitude(importance));
  }
}
