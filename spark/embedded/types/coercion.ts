import { SparkError } from '../../plan/errors.js';
import { type DataType, VOID, isDatetime, isNested, sameType, simpleString, sqlString } from '../../plan/types.js';
import { castValue, specialDatetime } from '../../plan/values/cast-value.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { describe, standingFor } from '../resolved/describe.js';
import { type Resolved, constant, operation } from '../resolved/expression.js';
import { canCast, castForcesNull } from './cast-rules.js';
import { lowerCast } from './cast-sql.js';
import { commonType } from './widening.js';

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
  const cast = operation(name, to, [value], ([input], emit) => lowerCast(input, to, { ...emit, zone }, lenient), {
    nullable: value.nullable || castForcesNull(from, to) || (lenient && !sameType(from, to)),
    display: ([input]) => (isNested(to) ? input : `${name}(${input} AS ${sqlString(to)})`),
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

export function differentTypes(symbol: string, [left, right]: readonly Resolved[]): Error {
  const [first, second] = [left, right].map((value) => `${describe(value)} (${sqlString(value.type)})`);
  return typeMismatch('BINARY_OP_DIFF_TYPES', `${symbol} cannot combine ${first} with ${second}. Cast one of them.`);
}
