import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { type StructType, VECTOR } from '../../spark/plan/types.js';
import { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { type LearnedTable, featureTable } from '../learned-table.js';
import { compressed, denseValues, mapEntries } from '../linalg/vector-math.js';
import { doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { Extremes } from '../stat/moments.js';
import { scanVectors } from '../training-data.js';
import { vectorColumn, vectorOutput } from './vector-column.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  min: doubleParam("What a feature's least value becomes.", 0),
  max: doubleParam("What a feature's greatest value becomes.", 1),
};

function targetRange(stage: MinMaxScaler | MinMaxScalerModel): [min: number, max: number] {
  if (stage.getMin() < stage.getMax()) return [stage.getMin(), stage.getMax()];
  throw illegalArgument(
    `The min of MinMaxScaler must be below its max, but they are ${stage.getMin()} and ${stage.getMax()}.`,
  );
}

/** Moves each feature to the range from `min` to `max`. A constant feature goes to its middle. */
export class MinMaxScalerModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.MinMaxScalerModel';
  /** Each feature's least value in training. */
  readonly originalMin: DenseVector;
  /** Each feature's greatest value in training. */
  readonly originalMax: DenseVector;

  /** @internal */
  constructor(originalMin: Float64Array, originalMax: Float64Array) {
    super();
    this.originalMin = new DenseVector(originalMin);
    this.originalMax = new DenseVector(originalMax);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<MinMaxScalerModel> {
    const { originalMin, originalMax } = await source.row();
    return new MinMaxScalerModel(denseValues(originalMin), denseValues(originalMax));
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ originalMin: [VECTOR, this.originalMin], originalMax: [VECTOR, this.originalMax] });
  }

  /** @internal */
  learned(): LearnedTable {
    const series = { originalMin: this.originalMin.values, originalMax: this.originalMax.values };
    return featureTable(counted(this.originalMin.size, 'feature'), this.featureNames, series);
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [min, max] = targetRange(this);
    const lows = this.originalMin.values;
    const scales = this.originalMax.values.map((high, index) =>
      high === lows[index] ? 0 : (max - min) / (high - lows[index]),
    );
    const move = (value: number, index: number): number =>
      scales[index] === 0 && !Number.isNaN(value) ? (min + max) / 2 : (value - lows[index]) * scales[index] + min;
    const moving = new VectorBuffer();
    return vectorColumn(this, schema, lows.length, (vector, buffer) =>
      compressed(mapEntries(vector, move, moving), buffer),
    );
  }
}

/** Learns each feature's range, to move it to the range from `min` to `max`. */
export class MinMaxScaler extends withParams(ColumnEstimator<MinMaxScalerModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.MinMaxScaler';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    targetRange(this);
    return vectorOutput(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<MinMaxScalerModel> {
    let extremes!: Extremes;
    const field = await scanVectors(this, frame, this.getInputCol(), (vector) =>
      (extremes ??= new Extremes(vector.size)).add(vector),
    );
    return this.handOver(new MinMaxScalerModel(extremes.least(), extremes.most()), field);
  }
}
