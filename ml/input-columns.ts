import { SparkError, didYouMean, illegalArgument } from '../spark/plan/errors.js';
import {
  type DataType,
  type StructField,
  type StructType,
  isNumeric,
  quoteName,
  sameName,
  simpleString,
} from '../spark/plan/types.js';
import type { Stage } from './stage.js';

/** The types that a stage can read, and how to get one. */
export interface Requirement {
  readonly description: string;
  test(type: DataType): boolean;
}

export const TEXT: Requirement = { description: 'a string. Cast it', test: ({ kind }) => kind === 'string' };
export const NUMBER: Requirement = { description: 'a number. Cast it', test: isNumeric };
export const FEATURES: Requirement = {
  description: 'a vector, such as HashingTF makes',
  test: ({ kind }) => kind === 'vector',
};

/** The column that a stage's param names, if its type will do. */
export function inputColumn(stage: Stage, schema: StructType, name: string, requirement: Requirement): StructField {
  const owner = stage.constructor.name;
  const column = schema.fields.find((candidate) => sameName(candidate.name, name));
  if (!column) {
    throw new SparkError(
      'FIELD_NOT_FOUND',
      `${owner} reads the column ${quoteName(name)}, and there is none.${didYouMean(
        name,
        schema.fields.map((other) => other.name),
      )}`,
    );
  }
  if (requirement.test(column.dataType)) return column;
  throw illegalArgument(
    `The column ${quoteName(name)} is ${simpleString(column.dataType)}, but ${owner} needs ${requirement.description}.`,
  );
}

/** Spark fails on a null too, with less to say. */
export function present<Value>(value: Value | null, stage: Stage, column: string): Value {
  if (value !== null) return value;
  throw illegalArgument(
    `${stage.constructor.name} met a null in the column ${quoteName(column)}. Filter those rows out, or fill them.`,
  );
}
