import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { type StructType, VECTOR } from '../../spark/plan/types.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { type LearnedTable, featureTable } from '../learned-table.js';
import { denseValues, mapEntries, mapStored } from '../linalg/vector-math.js';
import { booleanParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { Moments, reciprocals } from '../stat/moments.js';
import { scanVectors } from '../training-data.js';
import { vectorColumn, vectorOutput } from './vector-column.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  withMean: booleanParam('Whether the mean is taken off, which makes vectors dense.', false),
  withStd: booleanParam('Whether features are divided by their standard deviation.', true),
};

/** Scales each feature to unit deviation, and may centre it. */
export class StandardScalerModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.StandardScalerModel';
  /** The mean of each feature. */
  readonly mean: DenseVector;
  /** The sample standard deviation of each feature. */
  readonly std: DenseVector;

  /** @internal */
  constructor(mean: Float64Array, std: Float64Array) {
    super();
    this.mean = new DenseVector(mean);
    this.std = new DenseVector(std);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<StandardScalerModel> {
    const { mean, std } = await source.row();
    return new StandardScalerModel(denseValues(mean), denseValues(std));
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ std: [VECTOR, this.std], mean: [VECTOR, this.mean] });
  }

  /** @internal */
  learned(): LearnedTable {
    return featureTable(counted(this.mean.size, 'feature'), this.featureNames, {
      mean: this.mean.values,
      std: this.std.values,
    });
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [means, centres] = [this.mean.values, this.getWithMean()];
    const scales = this.getWithStd() ? reciprocals(this.std.values) : means.map(() => 1);
    const centre = (value: number, index: number): number => (value - means[index]) * scales[index];
    const scale = (value: number, index: number): number => value * scales[index];
    return vectorColumn(this, schema, means.length, (vector, buffer) =>
      centres ? mapEntries(vector, centre, buffer) : mapStored(vector, scale, buffer),
    );
  }
}

/** Learns each feature's mean and standard deviation, to put features on one scale. */
export class StandardScaler extends withParams(ColumnEstimator<StandardScalerModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.StandardScaler';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return vectorOutput(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<StandardScalerModel> {
    let moments!: Moments;
    const field = await scanVectors(this, frame, this.getInputCol(), (vector) =>
      (moments ??= new Moments(vector.size)).add(vector),
    );
    return this.handOver(new StandardScalerModel(moments.means(), moments.deviations()), field);
  }
}
