import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { normalize } from '../linalg/number-arrays.js';
import type { Work } from '../parallel/work.js';
import { seedParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PROBABILISTIC_CLASSIFIER } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { countClasses } from '../training-data.js';
import { fitTree, readTreeData, treeOutputs } from '../tree/fit-trees.js';
import { Forest } from '../tree/forest.js';
import { CLASSIFICATION_TREE } from '../tree/params.js';
import { restoreTree, savedTree } from '../tree/saved-trees.js';
import { type SparkTree, statsAt } from '../tree/spark-tree.js';
import { withTree } from '../tree/tree-models.js';
import { leafOf } from '../tree/tree.js';
import { ProbabilisticClassificationModel, type Scorer, checkThresholds, onCopy } from './classifier.js';

const PARAMS = { ...PROBABILISTIC_CLASSIFIER, ...CLASSIFICATION_TREE, seed: seedParam(159147643) };

/** Spark's limit for trees, unless StringIndexer has declared the classes. */
export const MOST_TREE_CLASSES = 100;

/** A fitted classification tree. Its raw scores are the weights of the classes in a leaf. */
export class DecisionTreeClassificationModel extends withParams(withTree(ProbabilisticClassificationModel), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.DecisionTreeClassificationModel';
  readonly numClasses: number;
  /** @internal */
  readonly tree: SparkTree;

  /** @internal */
  constructor(tree: SparkTree, featureCount: number) {
    super();
    this.tree = tree;
    this.numClasses = statsAt(tree, 0).length;
    this.forest = new Forest('tree', [tree], featureCount, true);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<DecisionTreeClassificationModel> {
    return new DecisionTreeClassificationModel(await restoreTree(source), source.metadata.numFeatures);
  }

  /** @internal */
  scorer(): Scorer {
    const { tree, forest, numClasses } = this;
    const weights = new Float64Array(numClasses);
    const raw = (features: Vector): Float64Array => {
      const first = leafOf(tree, forest.entries(features)) * numClasses;
      for (let index = 0; index < numClasses; index++) weights[index] = tree.stats[first + index];
      return weights;
    };
    return this.scorerOf(raw, onCopy(numClasses, normalize));
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedTree(this.tree, { numFeatures: this.numFeatures, numClasses: this.numClasses });
  }
}

/** Learns a class by a tree of splits on features. */
export class DecisionTreeClassifier extends withParams(ColumnEstimator<DecisionTreeClassificationModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.DecisionTreeClassifier';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return treeOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<DecisionTreeClassificationModel> {
    const data = await readTreeData(this, frame);
    const classCount = await countClasses(this, frame, data.labels, MOST_TREE_CLASSES);
    checkThresholds(this, classCount);
    return this.handOver(
      new DecisionTreeClassificationModel(await fitTree(this, data, work, classCount), data.rows.featureCount),
      data.field,
    );
  }
}
