import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, INT, type StructType, mapOf, quoteName } from '../../spark/plan/types.js';
import { formatDouble } from '../../spark/plan/values/numbers.js';
import type { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { vectorAttributes, vectorMetadata } from '../attributes.js';
import { FEATURES, inputColumn } from '../input-columns.js';
import type { LearnedTable } from '../learned-table.js';
import { entryAt, indicesOf, mapStored } from '../linalg/vector-math.js';
import { intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER, handleInvalidParam } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { scanVectors } from '../training-data.js';
import { skipInvalid } from './skip-rows.js';
import { vectorColumn, vectorOutput } from './vector-column.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  maxCategories: intParam('A feature with more distinct values is left as it is.', 20, { least: 2 }),
  handleInvalid: handleInvalidParam('an unseen value of a categorical feature'),
};

type CategoryMaps = ReadonlyMap<number, ReadonlyMap<number, number>>;

/** As in Spark, NaN is never found, though it has an index if it was fitted on. */
function indexOf(indices: ReadonlyMap<number, number>, value: number): number | undefined {
  return Number.isNaN(value) ? undefined : indices.get(value);
}

/** As in Spark, the zeros that a sparse vector leaves out are not looked at. */
function unseenFeature(maps: CategoryMaps, vector: Vector): number | undefined {
  const features = indicesOf(vector);
  for (let position = 0; position < vector.values.length; position++) {
    const feature = features ? features[position] : position;
    const indices = maps.get(feature);
    if (indices && indexOf(indices, vector.values[position]) === undefined) return feature;
  }
  return undefined;
}

/** Ascending, with NaN last. */
function sorted(values: Iterable<number>): number[] {
  return [...Float64Array.from(values).sort()];
}

/** Turns the values of categorical features into indices, and marks them as categories for trees. */
export class VectorIndexerModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.VectorIndexerModel';
  /** The length of the vectors that it takes. */
  readonly numFeatures: number;
  /** For each categorical feature, the index of each of its values. */
  readonly categoryMaps: CategoryMaps;

  /** @internal */
  constructor(numFeatures: number, categoryMaps: CategoryMaps) {
    super();
    this.numFeatures = numFeatures;
    this.categoryMaps = categoryMaps;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<VectorIndexerModel> {
    const { numFeatures, categoryMaps } = await source.row();
    return new VectorIndexerModel(numFeatures, categoryMaps);
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({
      numFeatures: [INT, this.numFeatures],
      categoryMaps: [mapOf(INT, mapOf(DOUBLE, INT, false)), this.categoryMaps],
    });
  }

  /** @internal */
  learned(): LearnedTable {
    const maps = [...this.categoryMaps];
    return {
      facts: `${maps.length} of ${counted(this.numFeatures, 'feature')} are categorical`,
      columns: ['feature', 'values'],
      rowCount: maps.length,
      row: (index) => {
        const [feature, indices] = maps[index];
        const byIndex = [...indices].sort(([, left], [, right]) => left - right).map(([value]) => formatDouble(value));
        return [this.featureNames[feature] ?? String(feature), byIndex.join(', ')];
      },
    };
  }

  /** @internal */
  override prepare(frame: DataFrame): DataFrame {
    return skipInvalid(
      this,
      frame,
      ([vector]) => vector === null || unseenFeature(this.categoryMaps, vector) === undefined,
    );
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const field = inputColumn(this, schema, this.getInputCol(), FEATURES);
    const keeps = this.getHandleInvalid() === 'keep';
    const maps = this.categoryMaps;
    const attributes = vectorAttributes(field);
    for (const [feature, indices] of maps) {
      const vals = sorted(indices.keys())
        .map(formatDouble)
        .concat(keeps ? ['__unknown'] : []);
      const name = attributes[feature]?.name;
      attributes[feature] = {
        ...(vals.length === 2 && !keeps ? { type: 'binary' } : { type: 'nominal', ord: false }),
        vals,
        ...(name && { name }),
      };
    }
    const recode = (value: number, feature: number): number => {
      const indices = maps.get(feature);
      return indices ? (indexOf(indices, value) ?? indices.size) : value;
    };
    const change = (vector: Vector, buffer: VectorBuffer): Vector => {
      const unseen = unseenFeature(maps, vector);
      if (unseen !== undefined && !keeps) {
        throw illegalArgument(
          `VectorIndexerModel met the unseen value ${entryAt(vector, unseen)} of feature ${unseen} in ${quoteName(field.name)}. Set handleInvalid to 'keep' or 'skip'.`,
        );
      }
      return mapStored(vector, recode, buffer);
    };
    return vectorColumn(this, schema, this.numFeatures, change, vectorMetadata(this.numFeatures, attributes));
  }
}

/** Finds the features of a vector that have few distinct values, to treat them as categories. */
export class VectorIndexer extends withParams(ColumnEstimator<VectorIndexerModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.VectorIndexer';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return vectorOutput(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<VectorIndexerModel> {
    const most = this.getMaxCategories();
    let features!: { values: Set<number>; stored: number }[];
    let rowCount = 0;
    const field = await scanVectors(this, frame, this.getInputCol(), (vector) => {
      features ??= Array.from({ length: vector.size }, () => ({ values: new Set(), stored: 0 }));
      rowCount++;
      const indices = indicesOf(vector);
      const { values } = vector;
      for (let position = 0; position < values.length; position++) {
        const feature = features[indices ? indices[position] : position];
        feature.stored++;
        if (feature.values.size <= most) feature.values.add(values[position]);
      }
    });
    const maps = new Map<number, Map<number, number>>();
    features.forEach(({ values, stored }, feature) => {
      if (stored < rowCount) values.add(0);
      // Zero keeps the index 0, so that sparse vectors stay sparse.
      const ordered = sorted(values).sort((left, right) => Number(right === 0) - Number(left === 0));
      if (values.size <= most) maps.set(feature, new Map(ordered.map((value, index) => [value, index])));
    });
    return this.handOver(new VectorIndexerModel(features.length, maps), field);
  }
}
