import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import type { Vector } from '../../spark/plan/vectors.js';
import type { Work } from '../parallel/work.js';
import { choiceParam, seedParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PREDICTOR_COLUMNS } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { PredictionModel } from '../prediction.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { fitBoosted, readTreeData, treeOutputs } from '../tree/fit-trees.js';
import { Forest } from '../tree/forest.js';
import { BOOSTED_TREES } from '../tree/params.js';
import { restoreEnsemble, savedEnsemble } from '../tree/saved-trees.js';
import type { SparkTree } from '../tree/spark-tree.js';
import { lossByIteration, withTrees } from '../tree/tree-models.js';
import { type DecisionTreeRegressionModel, regressionMembers } from './decision-tree-regressor.js';

const PARAMS = {
  ...PREDICTOR_COLUMNS,
  ...BOOSTED_TREES,
  lossType: choiceParam('The loss.', ['squared', 'absolute'], 'squared'),
  seed: seedParam(-131597770),
};

/** Fitted gradient-boosted regression trees. */
export class GBTRegressionModel extends withParams(withTrees(PredictionModel), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.GBTRegressionModel';

  /** @internal */
  constructor({ trees, weights }: { trees: SparkTree[]; weights: number[] }, featureCount: number) {
    super();
    this.forest = new Forest('boosted', trees, featureCount, false, weights);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<GBTRegressionModel> {
    return new GBTRegressionModel(await restoreEnsemble(source), source.metadata.numFeatures);
  }

  /** Each tree, as a model. */
  get trees(): DecisionTreeRegressionModel[] {
    return regressionMembers(this, this.forest);
  }

  /** The number of trees, which is below `maxIter` if validation ended the boosting. */
  getNumTrees(): number {
    return this.forest.trees.length;
  }

  predict(features: Vector): number {
    return this.forest.total(this.checked(features));
  }

  /** The mean loss on a frame after each tree. */
  evaluateEachIteration(frame: DataFrame, loss: 'squared' | 'absolute' = this.getLossType()): Promise<number[]> {
    return lossByIteration(this, frame, this.copy({ lossType: loss }).getLossType());
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedEnsemble(this.trees, this.treeWeights, { numFeatures: this.numFeatures });
  }
}

/** Learns a number by a series of trees, each fitted to the errors of those before it. */
export class GBTRegressor extends withParams(ColumnEstimator<GBTRegressionModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.GBTRegressor';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return treeOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<GBTRegressionModel> {
    const data = await readTreeData(this, frame);
    return this.handOver(
      new GBTRegressionModel(await fitBoosted(this, data, work), data.rows.featureCount),
      data.field,
    );
  }
}
