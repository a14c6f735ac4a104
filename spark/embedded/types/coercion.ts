import { SparkError } from '../../plan/errors.js';
import {
  BIGINT,
  DOUBLE,
  type DataType,
  INT,
  TIMESTAMP,
  arrayOf,
  decimal,
  isDatetime,
  isIntegral,
  isNested,
  isNumeric,
  isOrderable,
  isTimestamp,
  sameType,
  simpleString,
  sqlString,
  VOID,
  mapOf,
} from '../../plan/types.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { describe, standingFor } from '../resolved/describe.js';
import { type Resolved, constant, operation } from '../resolved/expression.js';
import { canAssign, canCast, castForcesNull } from './cast-rules.js';
import { lowerCast } from './cast-sql.js';
import { castValue, specialDatetime } from '../../plan/values/cast-value.js';
import { commonType } from './widening.js';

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
export const ANY_DECIMAL: TypeClass = { ...ofKind('decimal', 'a decimal'), target: forTextOrNull(decimal(38, 18)) };
export const ANY_TIMESTAMP: TypeClass = {
  name: 'a timestamp',
  includes: isTimestamp,
  target: (from) => (isDatetime(from) ? TIMESTAMP : forTextOrNull(TIMESTAMP)!(from)),
};
export const ANY_ARRAY = ofKind('array', 'an array', arrayOf(VOID));
export const ANY_MAP = ofKind('map', 'a map', mapOf(VOID, VOID));
export const ANY_STRUCT = ofKind('struct', 'a struct');
export const DAY_TIME_INTERVAL = ofKind('dayTimeInterval', 'a day-time interval', {
  kind: 'dayTimeInterval',
  start: 'day',
  end: 'second',
});
export const YEAR_MONTH_INTERVAL = ofKind('yearMonthInterval', 'a year-month interval', {
  kind: 'yearMonthInterval',
  start: 'year',
  end: 'month',
});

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

export function typeMismatch(subcondition: string, message: string): SparkError {
  return new SparkError(`DATATYPE_MISMATCH.${subcondition}`, message);
}

/** A cast as the user writes it. A literal is cast at once, unless that fails: its branch may never be taken. */
export function explicitCast(value: Resolved, to: DataType, zone: TimeZone, lenient = false): Resolved {
  const from = value.type;
  if (!canCast(from, to)) {
    throw typeMismatch(
      'CAST_WITHOUT_SUGGESTION',
      `${describe(value)} is ${sqlString(from)}, which cannot be cast to ${sqlString(to)}.`,
    );
  }
  const name = lenient ? 'TRY_CAST' : 'CAST';
  const cast = operation(name, to, [value], ([input], emit) => lowerCast(input, to, emit, lenient), {
    nullable: value.nullable || castForcesNull(from, to) || (lenient && !sameType(from, to)),
    display: ([input]) => `${name}(${input} AS ${sqlString(to)})`,
  });
  if (value.kind !== 'constant') return cast;
  const special = typeof value.value === 'string' && isDatetime(to) ? specialDatetime(value.value, to, zone) : null;
  try {
    return standingFor(cast, {
      ...constant(special ?? castValue(value.value, from, to, zone, lenient), to),
      nullable: cast.nullable,
    });
  } catch (error) {
    if (error instanceof SparkError) return cast;
    throw error;
  }
}

/** A cast that the analyzer adds. It does not show in a column's name. */
export function implicitCast(value: Resolved, to: DataType, zone: TimeZone): Resolved {
  if (value.type === to || simpleString(value.type) === simpleString(to)) return value;
  return standingFor(value, explicitCast(value, to, zone));
}

/** Casts values to the type that they meet in. `what` names them in the error. */
export function unify(
  values: readonly Resolved[],
  what: string,
  zone: TimeZone,
  promoteText = true,
): { type: DataType; values: Resolved[] } {
  const type =
    values.length === 0
      ? VOID
      : commonType(
          values.map((value) => value.type),
          promoteText,
        );
  if (!type) {
    const types = [...new Set(values.map((value) => sqlString(value.type)))].join(', ');
    throw typeMismatch('DATA_DIFF_TYPES', `${what} must share a type, but these are ${types}.`);
  }
  return { type, values: values.map((value) => implicitCast(value, type, zone)) };
}
