import type { DataFrame } from '../spark/index.js';
import { type SparkError, illegalArgument, notOnCluster } from '../spark/plan/errors.js';
import { type Expression } from '../spark/plan/expression.js';
import { type StructField, type StructType, quoteName } from '../spark/plan/types.js';
import type { Value } from '../spark/plan/values/value.js';
import type { Vector } from '../spark/plan/vectors.js';
import { attributeOf, categoryCount } from './attributes.js';
import { vectorExpression } from './functions.js';
import { FEATURES_OR_ARRAY, NUMBER, type Reader, asDouble, inputColumn, present, readerName } from './input-columns.js';
import { type SparseRows, SparseRowsBuilder } from './linalg/sparse-rows.js';
import { sharedDoubles } from './parallel/shared-memory.js';
import { type Params, optionalColumn } from './params/params.js';

/** Calls `visit` with each batch of the columns' exact values, and gives the number of rows. */
export async function scan(
  frame: DataFrame,
  items: readonly Expression[],
  visit: (columns: readonly Value[][]) => void,
): Promise<number> {
  if (frame.sparkSession.runtime.isCluster)
    throw notOnCluster(
      'this computation, which would fetch every row',
      'Use an evaluator or DataFrame aggregates, or collect a sample into an embedded session.',
    );
  const { batches } = await frame.sparkSession.runtime.execute({ kind: 'select', input: frame.plan, items });
  let count = 0;
  for await (const { length, columns } of batches) {
    if (length > 0) visit(columns);
    count += length;
  }
  return count;
}

export function noRows(reader: Reader): SparkError {
  return illegalArgument(
    `${readerName(reader)} has nothing to work on: the frame has no rows. Check the filters before it.`,
  );
}

export function notFinite(name: string): SparkError {
  return illegalArgument(
    `The column ${quoteName(name)} holds NaN or an infinity. Filter those rows out, or fill them with Imputer.`,
  );
}

/** Collects a column of numbers, none of them null. */
export class NumbersBuilder {
  readonly #reader: Reader;
  readonly #name: string;
  readonly #chunks: Float64Array[] = [];

  constructor(reader: Reader, name: string) {
    this.#reader = reader;
    this.#name = name;
  }

  add(values: readonly Value[]): void {
    if (values.includes(null)) present(null, this.#reader, this.#name);
    this.#chunks.push(new Float64Array(values as number[]));
  }

  finish(): Float64Array {
    const all = sharedDoubles(this.#chunks.reduce((count, { length }) => count + length, 0));
    this.#chunks.reduce((offset, chunk) => (all.set(chunk, offset), offset + chunk.length), 0);
    return all;
  }
}

export function checkFinite(values: Float64Array, name: string): Float64Array {
  for (let row = 0; row < values.length; row++) if (!Number.isFinite(values[row])) throw notFinite(name);
  return values;
}

export function checkWeights(weights: Float64Array, name: string): Float64Array {
  const negative = checkFinite(weights, name).find((weight) => weight < 0);
  if (negative !== undefined)
    throw illegalArgument(
      `The weights in ${quoteName(name)} must be 0 or more, but one is ${negative}. Filter those rows out.`,
    );
  if (!weights.some((weight) => weight > 0))
    throw illegalArgument(`Every weight in ${quoteName(name)} is 0. Give some row a weight.`);
  return weights;
}

/** Calls `visit` with each batch of a column's vectors and of `others`. The vectors must be there, and equally long. */
export async function scanVectors(
  reader: Reader,
  frame: DataFrame,
  name: string,
  visit: (vectors: readonly Vector[], others: readonly Value[][]) => void,
  others: readonly Expression[] = [],
): Promise<StructField> {
  const field = inputColumn(reader, await frame.schema(), name, FEATURES_OR_ARRAY);
  let size: number | undefined;
  const count = await scan(frame, [vectorExpression(field), ...others], ([vectors, ...rest]) => {
    for (const vector of vectors as (Vector | null)[]) {
      const found = present(vector, reader, name).size;
      if (found !== (size ??= found))
        throw illegalArgument(
          `The vectors in ${quoteName(name)} must be equally long, but have ${size} and ${found} entries.`,
        );
    }
    visit(vectors as Vector[], rest);
  });
  if (count === 0) throw noRows(reader);
  return field;
}

/** A column of finite vectors, and columns of numbers beside it. */
export async function readRows(
  reader: Reader,
  frame: DataFrame,
  name: string,
  numberColumns: readonly (string | undefined)[] = [],
): Promise<{ rows: SparseRows; field: StructField; numbers: (Float64Array | undefined)[] }> {
  const names = [...new Set(numberColumns.filter((other) => other !== undefined))];
  const builders = names.map((other) => new NumbersBuilder(reader, other));
  let rows: SparseRowsBuilder | undefined;
  const collect = (vectors: readonly Vector[], others: readonly Value[][]): void => {
    if (!(rows ??= new SparseRowsBuilder(vectors[0].size)).add(vectors)) throw notFinite(name);
    builders.forEach((builder, index) => builder.add(others[index]));
  };
  const field = await scanVectors(reader, frame, name, collect, names.map(asDouble));
  const numbers = numberColumns.map((other) =>
    other === undefined ? undefined : checkFinite(builders[names.indexOf(other)].finish(), other),
  );
  return { rows: rows!.finish(), field, numbers };
}

/** What a supervised learner works on. All of it is in shared memory. */
export interface LabeledRows {
  readonly rows: SparseRows;
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
}

export interface TrainingData extends LabeledRows {
  /** The column of features, with its metadata. */
  readonly field: StructField;
  /** The values of `extraColumn`. */
  readonly extra: Float64Array | undefined;
}

/** Checks the columns of those of these params that are set. */
export function checkNumberColumns(stage: Params, schema: StructType, ...params: string[]): void {
  for (const name of params.map((param) => optionalColumn(stage, param)))
    if (name) inputColumn(stage, schema, name, NUMBER);
}

/** Reads a frame's features, labels and weights, and refuses what no learner can use. */
export async function readTrainingData(stage: Params, frame: DataFrame, extraColumn?: string): Promise<TrainingData> {
  const [featuresCol, labelCol] = ['featuresCol', 'labelCol'].map((name) => stage.getOrDefault(name) as string);
  const weightCol = optionalColumn(stage, 'weightCol');
  const { rows, field, numbers } = await readRows(stage, frame, featuresCol, [labelCol, weightCol, extraColumn]);
  const [labels, weights, extra] = numbers;
  return { rows, field, labels: labels!, weights: weights && checkWeights(weights, weightCol!), extra };
}

/**
 * The number of classes: what the label column's metadata says, or else one more than the greatest label. Labels must
 * count from 0 and be fewer than `most`.
 */
export async function countClasses(
  stage: Params,
  frame: DataFrame,
  labels: Float64Array,
  most: number,
): Promise<number> {
  const name = stage.getOrDefault('labelCol') as string;
  const declared = categoryCount(attributeOf(inputColumn(stage, await frame.schema(), name, NUMBER)));
  const limit = most === 2 ? 2 : (declared ?? most);
  let greatest = 0;
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    if (!Number.isInteger(label) || label < 0 || label >= limit) {
      throw illegalArgument(
        `The labels in ${quoteName(name)} must be ${limit === 2 ? '0 or 1' : `whole numbers from 0 to ${limit - 1}`} for ${readerName(stage)}, but one is ${label}. Filter those rows out, or recode the labels with StringIndexer.`,
      );
    }
    greatest = Math.max(greatest, label);
  }
  return Math.min(limit, declared ?? greatest + 1);
}

/** The weight of each class. */
export function classWeights({ labels, weights }: LabeledRows, classCount: number): Float64Array {
  const totals = new Float64Array(classCount);
  for (let row = 0; row < labels.length; row++) totals[labels[row]] += weights ? weights[row] : 1;
  return totals;
}

/** Every value of some columns that is neither null nor NaN. */
export async function readKnownNumbers(frame: DataFrame, names: readonly string[]): Promise<Float64Array[]> {
  const builders = names.map((name) => new NumbersBuilder('', name));
  await scan(frame, names.map(asDouble), (columns) =>
    builders.forEach((builder, index) =>
      builder.add(columns[index].filter((value) => value !== null && !Number.isNaN(value))),
    ),
  );
  return builders.map((builder) => builder.finish());
}
