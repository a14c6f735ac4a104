import { counted } from '../../display/wording.js';
import { namedArguments } from '../../spark/api/arguments.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { type Expression, call, cast, column, literal } from '../../spark/plan/expression.js';
import {
  DOUBLE,
  STRING,
  type StructField,
  type StructType,
  arrayOf,
  isFloating,
  isNumeric,
  quoteName,
} from '../../spark/plan/types.js';
import { attributeMetadata } from '../attributes.js';
import { type Requirement, findColumn, inputColumn } from '../input-columns.js';
import { type LearnedTable, listedTable } from '../learned-table.js';
import { choiceParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs, handleInvalidParam } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { scan } from '../training-data.js';
import { checkedLabels } from './labels.js';
import { skipInvalid } from './skip-rows.js';

const LABELS: Requirement = {
  description: 'a string or a number. Cast it',
  test: (type) => type.kind === 'string' || isNumeric(type),
};

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  handleInvalid: handleInvalidParam('a null or an unseen label'),
  stringOrderType: choiceParam(
    'The order of the labels. Equally frequent ones go by the alphabet.',
    ['frequencyDesc', 'frequencyAsc', 'alphabetDesc', 'alphabetAsc'],
    'frequencyDesc',
  ),
};

type OneColumn = { inputCol?: string; outputCol?: string; handleInvalid?: string };
type ManyColumns = { inputCols?: readonly string[]; outputCols?: readonly string[]; handleInvalid?: string };

/** As in Spark, NaN counts as null. */
function asText({ name, dataType }: StructField): Expression {
  return cast(isFloating(dataType) ? call('nullif', column(name), literal(NaN, dataType)) : column(name), STRING);
}

/** The order of Spark SQL, which is not JavaScript's for emoji and other characters past U+FFFF. */
function byCodePoint(left: string, right: string): number {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

/** Turns labels into their indices. An input column that a frame lacks is passed over, as a label is at prediction time. */
export class StringIndexerModel extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.StringIndexerModel';
  /** For each input column, its labels by index. */
  readonly labelsArray: readonly (readonly string[])[];

  /** @internal */
  constructor(labelsArray: readonly (readonly string[])[]) {
    super();
    this.labelsArray = labelsArray;
  }

  /** A model that gives these labels the indices 0, 1 and so on. */
  static fromLabels(
    labels: readonly string[],
    inputCol?: string | OneColumn,
    outputCol?: string | OneColumn,
    handleInvalid?: string | OneColumn,
  ): StringIndexerModel;
  static fromLabels(labels: readonly string[], ...rest: unknown[]): StringIndexerModel {
    const params = namedArguments<OneColumn>('fromLabels', ['inputCol', 'outputCol', 'handleInvalid'], rest);
    return new StringIndexerModel([checkedLabels(labels, 'A list of labels')]).setParams(params);
  }

  /** A model with a list of labels for each of several columns. */
  static fromArraysOfLabels(
    lists: readonly (readonly string[])[],
    inputCols?: readonly string[] | ManyColumns,
    outputCols?: readonly string[] | ManyColumns,
    handleInvalid?: string | ManyColumns,
  ): StringIndexerModel;
  static fromArraysOfLabels(lists: readonly (readonly string[])[], ...rest: unknown[]): StringIndexerModel {
    const params = namedArguments<ManyColumns>(
      'fromArraysOfLabels',
      ['inputCols', 'outputCols', 'handleInvalid'],
      rest,
    );
    return new StringIndexerModel(lists.map((labels) => checkedLabels(labels, 'A list of labels'))).setParams(params);
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<StringIndexerModel> {
    return new StringIndexerModel((await source.row()).labelsArray);
  }

  /** The labels by index, for a model of one column. */
  get labels(): readonly string[] {
    if (this.labelsArray.length === 1) return this.labelsArray[0];
    throw illegalArgument('This StringIndexerModel has several columns. Their labels are in labelsArray.');
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ labelsArray: [arrayOf(arrayOf(STRING)), this.labelsArray] });
  }

  /** @internal */
  learned(): LearnedTable {
    const inputs = this.isSet('inputCols') ? this.getInputCols() : [this.isSet('inputCol') ? this.getInputCol() : ''];
    const rows = this.labelsArray.flatMap((labels, place) =>
      labels.map((label, index) => [inputs[place] ?? '', index, label]),
    );
    return listedTable(counted(rows.length, 'label'), ['column', 'index', 'label'], rows);
  }

  /** @internal */
  override prepare(frame: DataFrame): DataFrame {
    if (this.getHandleInvalid() !== 'skip') return frame;
    const known = new Map(columnPairs(this).map(([, output], place) => [output, new Set(this.labelsArray[place])]));
    return skipInvalid(this, frame, ([label], output) => known.get(output)!.has(label));
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [pairs, keeps] = [columnPairs(this), this.getHandleInvalid() === 'keep'];
    if (pairs.length !== this.labelsArray.length)
      throw illegalArgument(
        `StringIndexerModel has labels for ${counted(this.labelsArray.length, 'column')}, but reads ${pairs.length}.`,
      );
    return pairs.flatMap(([input, name], place) => {
      if (!findColumn(this, schema, input)) return [];
      const args = [asText(inputColumn(this, schema, input, LABELS))];
      const labels = this.labelsArray[place];
      const indices = new Map<string | null, number>(labels.map((label, index) => [label, index]));
      const apply = (label: string | null): number => {
        const index = indices.get(label);
        if (index !== undefined || keeps) return index ?? labels.length;
        throw illegalArgument(
          `StringIndexerModel met ${label === null ? 'a null or NaN' : `the unseen label ${JSON.stringify(label)}`} in the column ${quoteName(input)}. Set handleInvalid to 'keep' or 'skip'.`,
        );
      };
      const metadata = attributeMetadata({ vals: keeps ? [...labels, '__unknown'] : labels, name, type: 'nominal' });
      return { name, type: DOUBLE, nullable: false, metadata, args, apply };
    });
  }
}

/** Learns an index for each label of a column. By default the most frequent label gets 0. */
export class StringIndexer extends withParams(ColumnEstimator<StringIndexerModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.StringIndexer';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return columnPairs(this).map(([input, name]) => {
      inputColumn(this, schema, input, LABELS);
      return { name, type: DOUBLE, metadata: attributeMetadata({ name, type: 'nominal' }) };
    });
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<StringIndexerModel> {
    const schema = await frame.schema();
    const inputs = columnPairs(this).map(([input]) => asText(inputColumn(this, schema, input, LABELS)));
    const tallies = inputs.map(() => new Map<string, number>());
    await scan(frame, inputs, (columns) =>
      tallies.forEach((tally, place) => {
        for (const label of columns[place] as (string | null)[])
          if (label !== null) tally.set(label, (tally.get(label) ?? 0) + 1);
      }),
    );
    const order = this.getStringOrderType();
    const sign = order.endsWith('Asc') ? 1 : -1;
    const sorted = (tally: Map<string, number>): string[] =>
      [...tally.keys()].sort((left, right) =>
        order.startsWith('alphabet')
          ? sign * byCodePoint(left, right)
          : sign * (tally.get(left)! - tally.get(right)!) || byCodePoint(left, right),
      );
    return this.handOver(new StringIndexerModel(tallies.map(sorted)));
  }
}
