import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import { sigmoid } from '../linalg/number-arrays.js';
import type { Work } from '../parallel/work.js';
import { choiceParam, seedParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PROBABILISTIC_CLASSIFIER } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { type DecisionTreeRegressionModel, regressionMembers } from '../regression/decision-tree-regressor.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { countClasses } from '../training-data.js';
import { fitBoosted, readTreeData, treeOutputs } from '../tree/fit-trees.js';
import { Forest } from '../tree/forest.js';
import { BOOSTED_TREES } from '../tree/params.js';
import { restoreEnsemble, savedEnsemble } from '../tree/saved-trees.js';
import type { SparkTree } from '../tree/spark-tree.js';
import { lossByIteration, withTrees } from '../tree/tree-models.js';
import { ProbabilisticClassificationModel, type Scorer, checkThresholds, twoChances, twoScores } from './classifier.js';

const PARAMS = {
  ...PROBABILISTIC_CLASSIFIER,
  ...BOOSTED_TREES,
  lossType: choiceParam('The loss.', ['logistic'], 'logistic'),
  seed: seedParam(-1287390502),
};

/** Fitted gradient-boosted trees for two classes. */
export class GBTClassificationModel extends withParams(withTrees(ProbabilisticClassificationModel), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.GBTClassificationModel';
  readonly numClasses: number = 2;

  /** @internal */
  constructor({ trees, weights }: { trees: SparkTree[]; weights: number[] }, featureCount: number) {
    super();
    this.forest = new Forest('boosted', trees, featureCount, false, weights);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<GBTClassificationModel> {
    return new GBTClassificationModel(await restoreEnsemble(source), source.metadata.numFeatures);
  }

  /** Each tree, as a model. */
  get trees(): DecisionTreeRegressionModel[] {
    return regressionMembers(this, this.forest);
  }

  /** The number of trees, which is below `maxIter` if validation ended the boosting. */
  getNumTrees(): number {
    return this.forest.trees.length;
  }

  /** The mean loss on a frame after each tree. */
  evaluateEachIteration(frame: DataFrame): Promise<number[]> {
    return lossByIteration(this, frame, 'logistic');
  }

  /** @internal */
  scorer(): Scorer {
    const scores = new Float64Array(2);
    const chances = new Float64Array(2);
    return this.scorerOf(
      (features) => twoScores(this.forest.total(features), scores),
      (raw) => twoChances(sigmoid(2 * raw[0]), chances),
    );
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedEnsemble(this.trees, this.treeWeights, { numFeatures: this.numFeatures });
  }
}

/** Learns label 1 against label 0 by a series of trees, each fitted to the errors of those before it. */
export class GBTClassifier extends withParams(ColumnEstimator<GBTClassificationModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.GBTClassifier';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    checkThresholds(this, 2);
    return treeOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<GBTClassificationModel> {
    const data = await readTreeData(this, frame);
    await countClasses(this, frame, data.labels, 2);
    return this.handOver(
      new GBTClassificationModel(await fitBoosted(this, data, work), data.rows.featureCount),
      data.field,
    );
  }
}
