import { counted } from '../../display/wording.js';
import { type DataFrame, SparkSession } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, type StructType, field, quoteName, structOf } from '../../spark/plan/types.js';
import { NUMBER, asDouble, inputColumn } from '../input-columns.js';
import { type LearnedTable, listedTable } from '../learned-table.js';
import { sum } from '../linalg/number-arrays.js';
import { type ParamSpec, choiceParam, doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs, relativeError } from '../params/shared.js';
import type { SavedContents, SavedSource, SavedTable } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { approximateQuantiles } from '../stat/quantiles.js';
import { readKnownNumbers } from '../training-data.js';

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  strategy: choiceParam('What stands in for a missing value.', ['mean', 'median', 'mode'], 'mean'),
  missingValue: {
    ...doubleParam('The value that counts as missing, as null always does.', NaN),
    accepts: (value) => typeof value === 'number',
  } as ParamSpec<number>,
  relativeError,
};

/** The least of the most frequent values. */
function mode(values: Float64Array): number {
  const sorted = values.slice().sort();
  let best = { value: NaN, count: 0 };
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (sorted[end] === sorted[start]) end++;
    if (end - start > best.count) best = { value: sorted[start], count: end - start };
  }
  return best.value;
}

function surrogateTable(surrogates: ReadonlyMap<string, number>): SavedTable {
  return {
    schema: structOf([...surrogates.keys()].map((name) => field(name, DOUBLE, false))),
    rows: [[...surrogates.values()]],
  };
}

/** Fills in missing numbers. A column keeps its type, so the mean of a column of integers is cut to one. */
export class ImputerModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.ImputerModel';
  /** @internal */
  readonly surrogates: ReadonlyMap<string, number>;

  /** @internal */
  constructor(surrogates: ReadonlyMap<string, number>) {
    super();
    this.surrogates = surrogates;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<ImputerModel> {
    return new ImputerModel(new Map(Object.entries(await source.row())));
  }

  /** One row, with the value that is filled in for each input column. */
  get surrogateDF(): DataFrame {
    const { rows, schema } = surrogateTable(this.surrogates);
    return SparkSession.builder.getOrCreate().createDataFrame(rows, schema);
  }

  /** @internal */
  override get mayReplaceColumns(): boolean {
    return true;
  }

  /** @internal */
  override savedContents(): SavedContents {
    return { tables: { data: surrogateTable(this.surrogates) } };
  }

  /** @internal */
  learned(): LearnedTable {
    const rows = [...this.surrogates];
    return listedTable(counted(rows.length, 'column'), ['column', this.getStrategy()], rows);
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const missing = this.getMissingValue();
    return columnPairs(this).map(([input, name]) => {
      const { dataType } = inputColumn(this, schema, input, NUMBER);
      const surrogate = this.surrogates.get(input);
      if (surrogate === undefined)
        throw illegalArgument(`ImputerModel was not fitted on the column ${quoteName(input)}.`);
      const apply = (value: number | null): number =>
        value === null || value === missing || Object.is(value, missing) ? surrogate : value;
      return { name, type: dataType, computedType: DOUBLE, args: [asDouble(input)], apply };
    });
  }
}

/** Learns the mean, median or mode of columns, to fill in their missing values. An output may replace its input. */
export class Imputer extends withParams(ColumnEstimator<ImputerModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.Imputer';

  /** @internal */
  override get mayReplaceColumns(): boolean {
    return true;
  }

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return columnPairs(this).map(([input, name]) => ({
      name,
      type: inputColumn(this, schema, input, NUMBER).dataType,
    }));
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<ImputerModel> {
    const inputs = columnPairs(this).map(([input]) => input);
    const missing = this.getMissingValue();
    const statistic = {
      mean: (values: Float64Array) => sum(values) / values.length,
      median: (values: Float64Array) => approximateQuantiles(values, [0.5], this.getRelativeError())[0],
      mode,
    }[this.getStrategy()];
    const surrogates = (await readKnownNumbers(frame, inputs, missing)).map((values, place) => {
      if (values.length > 0) return [inputs[place], statistic(values)] as const;
      throw illegalArgument(
        `Imputer found no value in ${quoteName(inputs[place])} to fill it from. Drop the column, or fill it with a constant.`,
      );
    });
    return this.handOver(new ImputerModel(new Map(surrogates)));
  }
}
