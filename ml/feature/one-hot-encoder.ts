import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { INT, type StructType, VECTOR, arrayOf, quoteName } from '../../spark/plan/types.js';
import { SparseVector } from '../../spark/plan/vectors.js';
import { attributeOf, categoryCount, vectorMetadata } from '../attributes.js';
import { NUMBER, asDouble, inputColumn, present } from '../input-columns.js';
import { type LearnedTable, listedTable } from '../learned-table.js';
import { booleanParam, choiceParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { noRows, scan } from '../training-data.js';

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  dropLast: booleanParam('Whether the last category has no entry, and so is all zeros.', true),
  handleInvalid: choiceParam(
    'What to do with an unseen index: fail, or keep it as one more category.',
    ['error', 'keep'],
    'error',
  ),
};

/** Turns category indices into vectors with a single 1. */
export class OneHotEncoderModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.OneHotEncoderModel';
  /** The number of categories of each input column. */
  readonly categorySizes: readonly number[];

  /** @internal */
  constructor(categorySizes: readonly number[]) {
    super();
    this.categorySizes = categorySizes;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<OneHotEncoderModel> {
    return new OneHotEncoderModel((await source.row()).categorySizes);
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ categorySizes: [arrayOf(INT, false), this.categorySizes] });
  }

  /** @internal */
  learned(): LearnedTable {
    const rows = columnPairs(this).map(([input], place) => [input, this.categorySizes[place]]);
    return listedTable(counted(rows.length, 'column'), ['column', 'categories'], rows);
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [pairs, keeps] = [columnPairs(this), this.getHandleInvalid() === 'keep'];
    if (pairs.length !== this.categorySizes.length)
      throw illegalArgument(
        `OneHotEncoderModel was fitted on ${counted(this.categorySizes.length, 'column')}, but reads ${pairs.length}.`,
      );
    return pairs.map(([input, name], place) => {
      const attribute = attributeOf(inputColumn(this, schema, input, NUMBER));
      const count = this.categorySizes[place];
      if ((categoryCount(attribute) ?? count) !== count) {
        throw illegalArgument(
          `OneHotEncoderModel was fitted on ${count} categories, but ${quoteName(input)} has ${categoryCount(attribute)}. Index it with the same StringIndexerModel.`,
        );
      }
      const size = count + Number(keeps) - Number(this.getDropLast());
      const names = Array.from({ length: size }, (_, index) =>
        index === count ? 'invalidValues' : (attribute.vals?.[index] ?? String(index)),
      );
      const vectors = new Map<number, SparseVector>();
      const apply = (value: number | null): SparseVector | null => {
        if (value === null) return null;
        const index = value >= 0 && value < count ? Math.trunc(value) : count;
        if (index === count && !keeps)
          throw illegalArgument(
            `OneHotEncoderModel met the unseen index ${value} in ${quoteName(input)}. Set handleInvalid to 'keep'.`,
          );
        if (!vectors.has(index))
          vectors.set(index, index < size ? new SparseVector(size, [index], [1]) : new SparseVector(size, [], []));
        return vectors.get(index)!;
      };
      const metadata = vectorMetadata(
        size,
        names.map((category) => ({ type: 'binary', name: category })),
      );
      return { name, type: VECTOR, metadata, args: [asDouble(input)], apply };
    });
  }
}

/** Learns how many categories columns of indices have, to turn them into vectors with a single 1. */
export class OneHotEncoder extends withParams(ColumnEstimator<OneHotEncoderModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.OneHotEncoder';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return columnPairs(this).map(([input, name]) => {
      inputColumn(this, schema, input, NUMBER);
      return { name, type: VECTOR };
    });
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<OneHotEncoderModel> {
    const schema = await frame.schema();
    const inputs = columnPairs(this).map(([input]) => input);
    const declared = inputs.map((input) => categoryCount(attributeOf(inputColumn(this, schema, input, NUMBER))));
    const unknown = inputs.filter((_, place) => declared[place] === undefined);
    const found = unknown.map(() => 0);
    const visit = (value: number | null, place: number): void => {
      const index = present(value, this, unknown[place]);
      if (index !== (index | 0) || index < 0) {
        throw illegalArgument(
          `OneHotEncoder takes indices from 0, but ${quoteName(unknown[place])} holds ${index}. Index the column with StringIndexer.`,
        );
      }
      found[place] = Math.max(found[place], index + 1);
    };
    if (unknown.length > 0) {
      const rowCount = await scan(frame, unknown.map(asDouble), (columns) =>
        columns.forEach((values, place) => values.forEach((value) => visit(value as number | null, place))),
      );
      if (rowCount === 0) throw noRows(this);
    }
    return this.handOver(
      new OneHotEncoderModel(inputs.map((input, place) => declared[place] ?? found[unknown.indexOf(input)])),
    );
  }
}
