import type { DataFrame } from '../spark/index.js';
import type { ExecuteOptions } from '../spark/plan/engine.js';
import { type SparkError, illegalArgument, notOnCluster } from '../spark/plan/errors.js';
import { type Expression } from '../spark/plan/expression.js';
import { type StructField, type StructType, quoteName } from '../spark/plan/types.js';
import type { Batch, Value } from '../spark/plan/values/value.js';
import type { Vector } from '../spark/plan/vectors.js';
import { attributeOf, categoryCount } from './attributes.js';
import { vectorExpression } from './functions.js';
import { FEATURES_OR_ARRAY, NUMBER, type Reader, asDouble, inputColumn, present, readerName } from './input-columns.js';
import { type SparseRows, SparseRowsBuilder } from './linalg/sparse-rows.js';
import { sharedDoubles } from './parallel/shared-memory.js';
import { type Params, optionalColumn } from './params/params.js';

async function batchesOf(
  frame: DataFrame,
  items: readonly Expression[],
  options?: ExecuteOptions,
): Promise<AsyncIterable<Batch>> {
  if (frame.sparkSession.runtime.isCluster)
    throw notOnCluster(
      'this computation, which would fetch every row',
      'Use an evaluator or DataFrame aggregates, or collect a sample into an embedded session.',
    );
  return (await frame.sparkSession.runtime.execute({ kind: 'select', input: frame.plan, items }, options)).batches;
}

/** Calls `visit` with each batch of the columns' exact values, and gives the number of rows. */
export async function scan(
  frame: DataFrame,
  items: readonly Expression[],
  visit: (columns: readonly Value[][]) => void,
): Promise<number> {
  let count = 0;
  for await (const { length, columns } of await batchesOf(frame, items)) {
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
    const numbers = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++)
      numbers[row] = present(values[row], this.#reader, this.#name) as number;
    this.#chunks.push(numbers);
  }

  /** Adds those that are neither null nor NaN nor `missing`. */
  addKnown(values: readonly Value[], missing: number): void {
    const numbers = new Float64Array(values.length);
    let count = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row] as number | null;
      if (value !== null && value !== missing && !Number.isNaN(value)) numbers[count++] = value;
    }
    this.#chunks.push(numbers.subarray(0, count));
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

/**
 * Lends `visit` each of a column's vectors, which must be there and equally long. `visitOthers` gets each batch of
 * `others`.
 */
export async function scanVectors(
  reader: Reader,
  frame: DataFrame,
  name: string,
  visit: (vector: Vector) => void,
  others: readonly Expression[] = [],
  visitOthers?: (columns: readonly Value[][]) => void,
): Promise<StructField> {
  const field = inputColumn(reader, await frame.schema(), name, FEATURES_OR_ARRAY);
  const batches = await batchesOf(frame, [vectorExpression(field), ...others], { packsVectors: true });
  let size: number | undefined;
  for await (const { length, vectors, columns } of batches) {
    for (let row = 0; row < length; row++) {
      const vector = present(vectors!.borrow(row), reader, name);
      if (vector.size !== (size ??= vector.size))
        throw illegalArgument(
          `The vectors in ${quoteName(name)} must be equally long, but have ${size} and ${vector.size} entries.`,
        );
      visit(vector);
    }
    visitOthers?.(columns);
  }
  if (size === undefined) throw noRows(reader);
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
  const collect = (vector: Vector): void => {
    if (!(rows ??= new SparseRowsBuilder(vector.size)).add(vector)) throw notFinite(name);
  };
  const field = await scanVectors(reader, frame, name, collect, names.map(asDouble), (columns) =>
    builders.forEach((builder, index) => builder.add(columns[index])),
  );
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

/** Every value of some columns that is neither null nor NaN nor `missing`. */
export async function readKnownNumbers(
  frame: DataFrame,
  names: readonly string[],
  missing = NaN,
): Promise<Float64Array[]> {
  const builders = names.map((name) => new NumbersBuilder('', name));
  await scan(frame, names.map(asDouble), (columns) =>
    builders.forEach((builder, index) => builder.addKnown(columns[index], missing)),
  );
  return builders.map((builder) => builder.finish());
}
