import { SparkError, didYouMean, illegalArgument } from '../spark/plan/errors.js';
import { type Expression, cast, column } from '../spark/plan/expression.js';
import {
  DOUBLE,
  type DataType,
  type StructField,
  type StructType,
  isNumeric,
  quoteName,
  sameName,
  simpleString,
} from '../spark/plan/types.js';
import type { Vector } from '../spark/plan/vectors.js';

/** What reads a column: a stage, or the name of a function. */
export type Reader = object | string;

export function readerName(reader: Reader): string {
  return typeof reader === 'string' ? reader : reader.constructor.name;
}

/** The types that a stage can read, and how to get one. */
export interface Requirement {
  readonly description: string;
  test(type: DataType): boolean;
}

export const TEXT: Requirement = { description: 'a string. Cast it', test: ({ kind }) => kind === 'string' };
export const NUMBER: Requirement = {
  description: 'a number. Cast it, or index it with StringIndexer',
  test: isNumeric,
};
export const FEATURES: Requirement = {
  description: 'a vector, such as VectorAssembler or HashingTF makes',
  test: ({ kind }) => kind === 'vector',
};

export const TERMS: Requirement = {
  description: 'an array of strings, such as Tokenizer makes',
  test: (type) => type.kind === 'array' && type.elementType.kind === 'string',
};
export const FEATURES_OR_ARRAY: Requirement = {
  description: `${FEATURES.description}, or an array of numbers`,
  test: (type) => FEATURES.test(type) || (type.kind === 'array' && isNumeric(type.elementType)),
};

/** The name of the column that a param means. Spark needs backticks around one that has dots, so they are allowed. */
function unquoted(name: string): string {
  return /^`([^`]|``)*`$/.test(name) ? name.slice(1, -1).replaceAll('``', '`') : name;
}

export function namesColumn(param: string, columnName: string): boolean {
  return sameName(columnName, unquoted(param));
}

/** The column that a param names. */
export function namedColumn(name: string): Expression {
  return column(unquoted(name));
}

export function asDouble(name: string): Expression {
  return cast(namedColumn(name), DOUBLE);
}

/** Undefined when the frame lacks the column. */
export function findColumn(stage: Reader, { fields }: StructType, name: string): StructField | undefined {
  const found = fields.find((field) => namesColumn(name, field.name));
  const isInside = (field: StructField): boolean =>
    field.dataType.kind === 'struct' && sameName(field.name, unquoted(name.split('.')[0]));
  if (found || !fields.some(isInside)) return found;
  throw illegalArgument(
    `${readerName(stage)} cannot read ${name}, which is inside a struct. Give it a column of its own with withColumn.`,
  );
}

/** The column that a stage's param names, if its type will do. */
export function inputColumn(stage: Reader, schema: StructType, name: string, requirement: Requirement): StructField {
  const owner = readerName(stage);
  const found = findColumn(stage, schema, name);
  if (!found) {
    throw new SparkError(
      'FIELD_NOT_FOUND',
      `${owner} reads the column ${quoteName(name)}, and there is none.${didYouMean(
        name,
        schema.fields.map((other) => other.name),
      )}`,
    );
  }
  if (requirement.test(found.dataType)) return found;
  throw illegalArgument(
    `The column ${quoteName(name)} is ${simpleString(found.dataType)}, but ${owner} needs ${requirement.description}.`,
  );
}

/** Spark fails on a null too, with less to say. */
export function present<Value>(value: Value | null, stage: Reader, column: string): Value {
  if (value !== null) return value;
  throw illegalArgument(
    `${readerName(stage)} met a null in the column ${quoteName(column)}. Filter those rows out, or fill them.`,
  );
}

/** A vector that is there, and as long as those that a model was fitted on. */
export function sized(vector: Vector | null, size: number, stage: Reader, column: string): Vector {
  if (present(vector, stage, column).size === size) return vector!;
  throw illegalArgument(
    `${readerName(stage)} has ${size} features, but a vector in ${quoteName(column)} has ${vector!.size}. Prepare it with the stages that the model was fitted after.`,
  );
}
