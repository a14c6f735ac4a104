import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import type { Vector } from '../../spark/plan/vectors.js';
import type { Work } from '../parallel/work.js';
import { seedParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PREDICTOR_COLUMNS } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { PredictionModel } from '../prediction.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { fitForest, readTreeData, treeOutputs } from '../tree/fit-trees.js';
import { Forest } from '../tree/forest.js';
import { FOREST, REGRESSION_TREE } from '../tree/params.js';
import { restoreEnsemble, savedEnsemble } from '../tree/saved-trees.js';
import type { SparkTree } from '../tree/spark-tree.js';
import { withTrees } from '../tree/tree-models.js';
import { type DecisionTreeRegressionModel, regressionMembers } from './decision-tree-regressor.js';

const PARAMS = { ...PREDICTOR_COLUMNS, ...REGRESSION_TREE, ...FOREST, seed: seedParam(235498149) };

/** A fitted forest of regression trees. It predicts their mean. */
export class RandomForestRegressionModel extends withParams(withTrees(PredictionModel), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.RandomForestRegressionModel';

  /** @internal */
  constructor(trees: readonly SparkTree[], featureCount: number) {
    super();
    this.forest = new Forest('bagged', trees, featureCount, false);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<RandomForestRegressionModel> {
    return new RandomForestRegressionModel((await restoreEnsemble(source)).trees, source.metadata.numFeatures);
  }

  /** Each tree, as a model. */
  get trees(): DecisionTreeRegressionModel[] {
    return regressionMembers(this, this.forest);
  }

  predict(features: Vector): number {
    return this.forest.total(this.checked(features)) / this.forest.trees.length;
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedEnsemble(this.trees, this.treeWeights, { numFeatures: this.numFeatures });
  }
}

/** Learns a number by many trees, each on its own sample of rows and features. */
export class RandomForestRegressor extends withParams(ColumnEstimator<RandomForestRegressionModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.RandomForestRegressor';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return treeOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<RandomForestRegressionModel> {
    const data = await readTreeData(this, frame);
    return this.handOver(
      new RandomForestRegressionModel(await fitForest(this, data, work), data.rows.featureCount),
      data.field,
    );
  }
}
