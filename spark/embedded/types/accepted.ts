import {
  BIGINT,
  DAY_TO_SECOND,
  DOUBLE,
  type DataType,
  INT,
  TIMESTAMP,
  VOID,
  YEAR_TO_MONTH,
  arrayOf,
  isDatetime,
  isIntegral,
  isNested,
  isNumeric,
  isOrderable,
  isTimestamp,
  mapOf,
  sameType,
  sqlString,
} from '../../plan/types.js';
import { canAssign } from './cast-rules.js';

/** A family of types that a parameter takes. */
export interface TypeClass {
  readonly name: string;
  includes(type: DataType): boolean;
  /** The member that a value of another type is cast to, if any. */
  target?(from: DataType): DataType | undefined;
}

/** What a parameter takes. Of several, the first that fits as it is wins, and then the first that a cast reaches. */
export type Accepted = DataType | TypeClass | readonly (DataType | TypeClass)[];

function forTextOrNull(type: DataType): TypeClass['target'] {
  return ({ kind }) => (kind === 'string' || kind === 'void' ? type : undefined);
}

function ofKind(kind: DataType['kind'], name: string, forNull?: DataType): TypeClass {
  return {
    name,
    includes: (type) => type.kind === kind,
    target: (from) => (from.kind === 'void' ? forNull : undefined),
  };
}

export const ANY: TypeClass = { name: 'any type', includes: () => true };
export const ORDERABLE: TypeClass = { name: 'a type that has an order', includes: isOrderable };
export const NUMERIC: TypeClass = { name: 'a number', includes: isNumeric, target: forTextOrNull(DOUBLE) };
export const INTEGRAL: TypeClass = {
  name: 'a whole number',
  includes: isIntegral,
  target: ({ kind }) => (kind === 'void' ? INT : kind === 'string' ? BIGINT : undefined),
};
export const ANY_TIMESTAMP: TypeClass = {
  name: 'a timestamp',
  includes: isTimestamp,
  target: (from) => (isDatetime(from) ? TIMESTAMP : forTextOrNull(TIMESTAMP)!(from)),
};
export const ANY_ARRAY = ofKind('array', 'an array', arrayOf(VOID));
export const ANY_MAP = ofKind('map', 'a map', mapOf(VOID, VOID));
export const ANY_STRUCT = ofKind('struct', 'a struct');
export const DAY_TIME_INTERVAL = ofKind('dayTimeInterval', 'a day-time interval', DAY_TO_SECOND);
export const YEAR_MONTH_INTERVAL = ofKind('yearMonthInterval', 'a year-month interval', YEAR_TO_MONTH);

/** A parameter's type, where no other is cast to it. */
export function exactly(type: DataType): TypeClass {
  return {
    name: sqlString(type),
    includes: ({ kind }) => kind === type.kind,
    target: ({ kind }) => (kind === 'void' ? type : undefined),
  };
}

// Families of types, for the parameters that take no text.
export const PLAIN_INTEGRAL: TypeClass = { ...exactly(INT), name: 'a whole number', includes: isIntegral };
export const PLAIN_TIMESTAMP: TypeClass = { ...exactly(TIMESTAMP), name: 'a timestamp', includes: isTimestamp };
export const PLAIN_NUMBER: TypeClass = { ...exactly(DOUBLE), name: 'a number', includes: isNumeric };

function choicesOf(accepted: Accepted): readonly (DataType | TypeClass)[] {
  return 'length' in accepted ? accepted : [accepted];
}

export function describeAccepted(accepted: Accepted): string {
  return choicesOf(accepted)
    .map((choice) => ('kind' in choice ? sqlString(choice) : choice.name))
    .join(' or ');
}

/** The type that a value takes as an argument, or undefined when the parameter cannot have it. */
export function implicitTarget(from: DataType, accepted: Accepted): DataType | undefined {
  const choices = choicesOf(accepted);
  if (choices.some((choice) => ('kind' in choice ? sameType(from, choice) : choice.includes(from)))) return from;
  for (const choice of choices) {
    const reaches = (type: DataType): boolean => canAssign(from, type) || (from.kind === 'string' && !isNested(type));
    const target = 'kind' in choice ? (reaches(choice) ? choice : undefined) : choice.target?.(from);
    if (target) return target;
  }
  return undefined;
}
