import type { DataFrame } from '../../spark/index.js';
import type { StructType } from '../../spark/plan/types.js';
import type { Vector } from '../../spark/plan/vectors.js';
import type { Work } from '../parallel/work.js';
import { seedParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PREDICTOR_COLUMNS } from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { PredictionModel } from '../prediction.js';
import { ColumnEstimator, type ComputedColumn, type NewColumn } from '../stage.js';
import { fitTree, readTreeData, treeOutputs } from '../tree/fit-trees.js';
import { Forest } from '../tree/forest.js';
import { REGRESSION_TREE } from '../tree/params.js';
import { restoreTree, savedTree } from '../tree/saved-trees.js';
import type { SparkTree } from '../tree/spark-tree.js';
import { asMember, withTree } from '../tree/tree-models.js';
import { leafOf } from '../tree/tree.js';

const PARAMS = {
  ...PREDICTOR_COLUMNS,
  ...REGRESSION_TREE,
  varianceCol: stringParam('The column to add for the variance of the labels in the leaf.'),
  seed: seedParam(926680331),
};

/** A fitted regression tree. */
export class DecisionTreeRegressionModel extends withParams(withTree(PredictionModel), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.DecisionTreeRegressionModel';
  /** @internal */
  readonly tree: SparkTree;

  /** @internal */
  constructor(tree: SparkTree, featureCount: number) {
    super();
    this.tree = tree;
    this.forest = new Forest('tree', [tree], featureCount, false);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<DecisionTreeRegressionModel> {
    return new DecisionTreeRegressionModel(await restoreTree(source), source.metadata.numFeatures);
  }

  predict(features: Vector): number {
    return this.forest.total(this.checked(features));
  }

  /** @internal */
  override columns(schema: StructType): ComputedColumn[] {
    const [prediction, leaf] = super.columns(schema);
    const variance = (features: Vector): number =>
      this.tree.impurities[leafOf(this.tree, this.forest.entries(features))];
    return [prediction, this.numberColumn(schema, 'varianceCol', variance), leaf];
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedTree(this.tree, { numFeatures: this.numFeatures });
  }
}

/** Learns a number by a tree of splits on features. */
export class DecisionTreeRegressor extends withParams(ColumnEstimator<DecisionTreeRegressionModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.DecisionTreeRegressor';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return treeOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<DecisionTreeRegressionModel> {
    const data = await readTreeData(this, frame);
    return this.handOver(
      new DecisionTreeRegressionModel(await fitTree(this, data, work), data.rows.featureCount),
      data.field,
    );
  }
}

/** The trees of an ensemble of regression trees, each as a model. */
export function regressionMembers(
  ensemble: PredictionModel,
  { trees, featureCount }: Forest,
): DecisionTreeRegressionModel[] {
  return trees.map((tree, index) => asMember(new DecisionTreeRegressionModel(tree, featureCount), ensemble, index));
}
