import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import { normalize } from '../linalg/number-arrays.js';
import { blocksOf, sharedDoubles } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { seedParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PROBABILISTIC_CLASSIFIER } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { countClasses } from '../training-data.js';
import { fitForest, readTreeData, treeOutputs } from '../tree/fit-trees.js';
import { Forest } from '../tree/forest.js';
import { CLASSIFICATION_TREE, FOREST } from '../tree/params.js';
import { restoreEnsemble, savedEnsemble } from '../tree/saved-trees.js';
import { type SparkTree, statsAt } from '../tree/spark-tree.js';
import { asMember, withTrees } from '../tree/tree-models.js';
import { ProbabilisticClassificationModel, type Scorer, checkThresholds, onCopy } from './classifier.js';
import { DecisionTreeClassificationModel, MOST_TREE_CLASSES } from './decision-tree-classifier.js';
import { summarize, withClassificationSummary } from './summarized-model.js';

const PARAMS = { ...PROBABILISTIC_CLASSIFIER, ...CLASSIFICATION_TREE, ...FOREST, seed: seedParam(207336481) };

/** A fitted forest of classification trees. Its raw scores are the sums of their probabilities. */
export class RandomForestClassificationModel extends withParams(
  withClassificationSummary(withTrees(ProbabilisticClassificationModel)),
  PARAMS,
) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.RandomForestClassificationModel';
  readonly numClasses: number;

  /** @internal */
  constructor(trees: readonly SparkTree[], featureCount: number) {
    super();
    this.numClasses = statsAt(trees[0], 0).length;
    this.forest = new Forest('bagged', trees, featureCount, true);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<RandomForestClassificationModel> {
    return new RandomForestClassificationModel((await restoreEnsemble(source)).trees, source.metadata.numFeatures);
  }

  /** Each tree, as a model. */
  get trees(): DecisionTreeClassificationModel[] {
    return this.forest.trees.map((tree, index) =>
      asMember(new DecisionTreeClassificationModel(tree, this.numFeatures), this, index),
    );
  }

  /** @internal */
  scorer(): Scorer {
    const { forest, numClasses } = this;
    return this.scorerOf((features) => forest.votes(features), onCopy(numClasses, normalize));
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedEnsemble(this.trees, this.treeWeights, { numFeatures: this.numFeatures, numClasses: this.numClasses });
  }
}

/** Learns a class by many trees, each on its own sample of rows and features. */
export class RandomForestClassifier extends withParams(ColumnEstimator<RandomForestClassificationModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.RandomForestClassifier';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return treeOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<RandomForestClassificationModel> {
    const data = await readTreeData(this, frame);
    const { rows } = data;
    const classCount = await countClasses(this, frame, data.labels, MOST_TREE_CLASSES);
    checkThresholds(this, classCount);
    const trees = await fitForest(this, data, work, classCount);
    const model = this.handOver(new RandomForestClassificationModel(trees, rows.featureCount), data.field);
    if (this.skipsSummary) return model;
    const votes = sharedDoubles(rows.rowCount * classCount);
    const cost = 4 * rows.rowCount * trees.length * (this.getMaxDepth() + 1);
    const blocks = blocksOf(rows.rowCount, cost, 20 * model.totalNumNodes);
    await work.map(
      'forestVotesBlock',
      blocks.map((block) => ({ ...block, rows, trees, votes })),
      cost,
    );
    const own = new Float64Array(classCount);
    const votesOf = (row: number): Float64Array => {
      for (let index = 0; index < classCount; index++) own[index] = votes[row * classCount + index];
      return own;
    };
    model.trainingSummary = summarize(model, frame, data, votesOf, [0]);
    return model;
  }
}
