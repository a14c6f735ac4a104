import {
  BIGINT,
  DOUBLE,
  type DataType,
  type DecimalType,
  STRING,
  childTypes,
  decimal,
  integralBits,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  sameType,
} from '../../plan/types.js';
import { powerOfTen } from '../../plan/values/decimals.js';
import type { Value } from '../../plan/values/value.js';
import { tellIfWholeDouble } from '../../plan/values/whole-numbers.js';
import { BIGINT_DIGITS, EXACT_DOUBLE_DIGITS, dropDigitsSql, scaledSql, unscaledSql } from '../sql/decimals.js';
import { type Emitter, type Operand, operand } from '../sql/emitter.js';
import { type FastPath, fastOr, floorDivideSql, utf8Text } from '../sql/fast-path.js';
import { floatingText } from '../sql/floating-text.js';
import { transformed } from '../sql/lists.js';
import { storageType } from '../sql/storage-types.js';
import { type Sql, castSql, unlessNull, when } from '../sql/text.js';
import { toInstantSql, toLocalSql } from '../sql/time-zones.js';
import { alwaysFits } from './cast-rules.js';
import { castValue } from '../../plan/values/cast-value.js';
import { asDecimal } from './widening.js';

const PLAIN_DATE = String.raw`[1-9]\d{3}-\d\d-\d\d`;
const PLAIN_TIME = String.raw`([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?`;

/** Whether a cast changes the type's description alone. */
function keepsValues(from: DataType, to: DataType): boolean {
  if (!isNested(from)) return sameType(from, to);
  const targets = childTypes(to);
  return from.kind === to.kind && childTypes(from).every((source, index) => keepsValues(source, targets[index]));
}

/** The places that most values of a wide decimal keep to. */
const USUAL_PLACES = 6;

/** A decimal of 64 bits whose values all fit in `type`. DuckDB takes up to 20 µs to make a wider one from text. */
function narrowFor(type: DecimalType, digits = BIGINT_DIGITS): DecimalType {
  if (type.precision <= BIGINT_DIGITS) return type;
  const scale = Math.min(type.scale, USUAL_PLACES);
  return decimal(Math.min(digits, type.precision - type.scale + scale), scale);
}

/** Digits that fit in a decimal even once they are rounded up. */
function plainDecimal({ precision, scale }: DecimalType, mayRound: boolean): string {
  const whole = precision - scale;
  const exact = String.raw`\d{1,${whole}}${scale > 0 ? String.raw`(\.\d{1,${scale}})?` : ''}`;
  return mayRound && whole > 1 ? String.raw`-?(${exact}|\d{1,${whole - 1}}\.\d{1,30})` : `-?${exact}`;
}

function textShortCut(text: Operand, to: DataType, emit: Emitter): FastPath | undefined {
  const matches = (pattern: string): string => `regexp_full_match(${text}, '${pattern}')`;
  const parsed = (type = to, sql: Sql = text): string => `TRY_CAST(${sql} AS ${storageType(type)})`;
  const matching = (pattern: string, sql = parsed()): FastPath => ({ test: matches(pattern), sql, isPartial: true });
  const wallClock = `${PLAIN_DATE}([ T]${PLAIN_TIME})?`;
  if (to.kind === 'binary') return { sql: `encode(${text})` };
  if (isIntegral(to)) return matching(String.raw`-?\d+`);
  if (isFloating(to)) {
    // Of text that starts as a number does, DuckDB is laxer than Spark only about underscores and a signed NaN.
    const test = `${text} >= '-' AND ${text} < ':' AND NOT contains(${text}, '_')`;
    return {
      test,
      sql: emit.bind(parsed(DOUBLE), (name) => when(`isfinite(${name})`, parsed(to, name))),
      isPartial: true,
    };
  }
  if (to.kind === 'date' || to.kind === 'timestamp_ntz') return matching(wallClock);
  if (to.kind === 'decimal' && to.precision > to.scale) {
    const narrow = narrowFor(to);
    return matching(plainDecimal(narrow, narrow.scale === to.scale), castSql(parsed(narrow), to));
  }
  if (to.kind === 'boolean') return { test: `${text} IN ('true', 'false')`, sql: `(${text} = 'true')` };
  if (to.kind !== 'timestamp') return undefined;
  const inZone = toInstantSql(parsed(), emit.zone, emit);
  const sql = when(`suffix(${text}, 'Z')`, parsed(to, `left(${text}, -1)`), inZone);
  return matching(`${PLAIN_DATE}([ T]${PLAIN_TIME}Z?)?`, sql);
}

function toTextShortCut(value: Operand, emit: Emitter): FastPath | undefined {
  const { type } = value;
  const sql = castSql(value, STRING);
  if (isIntegral(type) || type.kind === 'boolean' || (type.kind === 'decimal' && type.precision > type.scale))
    return { sql };
  if (isFloating(type)) return floatingText(value);
  if (type.kind === 'array' && (type.elementType.kind === 'string' || isIntegral(type.elementType))) {
    const texts = transformed(value, emit, (element) => `coalesce(${castSql(element, STRING)}, 'null')`);
    return { sql: unlessNull([value], `concat('[', list_aggregate(${texts}, 'string_agg', ', '), ']')`) };
  }
  if (!isDatetime(type)) return undefined;
  const test = `${value} BETWEEN DATE '1000-01-01' AND DATE '9999-12-30'`;
  return { test, sql: type.kind === 'timestamp' ? castSql(toLocalSql(value, emit.zone), STRING) : sql };
}

function floatingToNarrow(value: Operand, to: DecimalType): Required<Pick<FastPath, 'test' | 'sql' | 'quicker'>> {
  // With few digits and far from a tie, DuckDB's rounding of the double's product is the same.
  const product = `${castSql(value, DOUBLE)} * 1e${to.scale}`;
  const quicker = {
    test: `abs(${product}) < 1e${Math.min(to.precision, 13)} - 1 AND abs(${product} - floor(${product}) - 0.5e0) > 0.01e0`,
    sql: castSql(castSql(value, DOUBLE), to),
  };
  // Spark goes by the double's shortest digits, which the JSON writer gives with no exponent in this range.
  const size = `abs(${castSql(value, DOUBLE)})`;
  const test = `(${size} BETWEEN 1e-5 AND 1e15 OR ${size} = 0) AND ${size} < 1e${Math.min(to.precision - to.scale, 15)} - 1`;
  return { test, sql: castSql(castSql(`to_json(${castSql(value, DOUBLE)})`, STRING), to), quicker };
}

function floatingToDecimal(value: Operand, to: DecimalType): FastPath {
  if (to.precision <= BIGINT_DIGITS) return floatingToNarrow(value, to);
  // A short decimal that reads back as the same double is that double's shortest digits.
  const short = narrowFor(to, EXACT_DOUBLE_DIGITS);
  const double = castSql(value, DOUBLE);
  const isShort = {
    test: when(
      `abs(${double}) < 1e${short.precision - short.scale} - 1`,
      `${castSql(castSql(double, short), DOUBLE)} = ${double}`,
    ),
    sql: castSql(castSql(double, short), to),
  };
  if (to.scale >= BIGINT_DIGITS) return isShort;
  const { test, sql } = floatingToNarrow(value, decimal(BIGINT_DIGITS, to.scale));
  return { test, sql: castSql(sql, to), quicker: isShort };
}

function decimalToFloating(value: Operand, to: DataType): FastPath {
  const through = (sql: Sql): string => castSql(castSql(sql, DOUBLE), to);
  const digits = unscaledSql(value, EXACT_DOUBLE_DIGITS);
  if (digits?.test === 'true') return { sql: through(value) };
  return { sql: through(castSql(value, STRING)), quicker: digits && { test: digits.test, sql: through(value) } };
}

/** Drops digits of a wide decimal in 64 bits. */
function narrowedDecimal(value: Operand, to: DataType): FastPath['quicker'] {
  const from = value.type;
  if (from.kind !== 'decimal' || from.precision <= BIGINT_DIGITS || isFloating(to)) return undefined;
  const target = asDecimal(to);
  const dropped = from.scale - target.scale;
  if (dropped <= 0 || dropped > BIGINT_DIGITS) return undefined;
  const digits = unscaledSql(
    value,
    Math.min(target.precision - (to.kind === 'decimal' ? 1 : 2) + dropped, BIGINT_DIGITS),
  );
  if (!digits) return undefined;
  const sql =
    to.kind === 'decimal'
      ? scaledSql(dropDigitsSql(digits.sql, dropped), to.scale, to)
      : castSql(`${digits.sql} // ${powerOfTen(dropped)}`, to);
  return { test: digits.test, sql };
}

function numberShortCut(value: Operand, to: DataType): FastPath | undefined {
  const { type } = value;
  if (to.kind === 'boolean') return { sql: `(${value} <> 0)` };
  if (type.kind === 'decimal' && isFloating(to)) return decimalToFloating(value, to);
  if (alwaysFits(type, to)) return { sql: castSql(value, to), quicker: narrowedDecimal(value, to) };
  if (type.kind === 'double' && to.kind === 'float') return { test: `abs(${value}) < 3e38`, sql: castSql(value, to) };
  if (isIntegral(type) && to.kind === 'timestamp')
    return { test: `${value} BETWEEN -9e12 AND 9e12`, sql: `make_timestamp(${castSql(value, BIGINT)} * 1000000)` };
  if (isFloating(type) && to.kind === 'decimal') return floatingToDecimal(value, to);
  if (!isNumeric(to) || isFloating(to)) return undefined;
  if (isFloating(type))
    return { test: `abs(${value}) < ${2 ** (integralBits(to) - 1)}e0`, sql: castSql(`trunc(${value})`, to) };
  const sql = `TRY_CAST(${type.kind === 'decimal' && isIntegral(to) ? `trunc(${value})` : value} AS ${storageType(to)})`;
  // For a wide decimal, JavaScript divides more quickly than DuckDB.
  return narrowedDecimal(value, to) ?? { sql, isPartial: true };
}

function datetimeShortCut(value: Operand, to: DataType, emit: Emitter): FastPath | undefined {
  if (to.kind === 'bigint') return { sql: floorDivideSql(() => `epoch_us(${value})`, 1e6) };
  if (to.kind === 'double')
    return { test: `abs(epoch_us(${value})) < 9e15`, sql: `(${castSql(`epoch_us(${value})`, DOUBLE)} / 1e6)` };
  if (!isDatetime(to)) return undefined;
  const local = castSql(value.type.kind === 'timestamp' ? toLocalSql(value, emit.zone) : value, to);
  return { sql: to.kind === 'timestamp' ? toInstantSql(local, emit.zone, emit) : local };
}

function shortCut(value: Operand, to: DataType, emit: Emitter): FastPath | undefined {
  const { type } = value;
  if (type.kind === 'binary' && to.kind === 'string') return utf8Text(value, emit);
  if (type.kind === 'string') return textShortCut(value, to, emit);
  if (to.kind === 'string') return toTextShortCut(value, emit);
  if (isNumeric(type)) return numberShortCut(value, to);
  if (isDatetime(type)) return datetimeShortCut(value, to, emit);
  return type.kind === 'boolean' && to.kind !== 'decimal' ? { sql: castSql(value, to) } : undefined;
}

/** Spark's cast, as SQL. Everyday values stay inside DuckDB; the rest, and all errors, go through `castValue`. */
export function lowerCast(value: Operand, to: DataType, emit: Emitter, lenient = false): string {
  const from = value.type;
  if (keepsValues(from, to)) return `${value}`;
  if (to.kind === 'string') tellIfWholeDouble(from);
  if (from.kind === 'void') return `(CASE WHEN ${value} IS NULL THEN ${castSql('NULL', to)} END)`;
  if (from.kind === 'array' && to.kind === 'array') {
    const cast = (element: string): string =>
      lowerCast(operand(element, from.elementType), to.elementType, emit, lenient);
    return castSql(transformed(value, emit, cast), to);
  }
  const exact = (input: Value): Value => castValue(input, from, to, emit.zone, lenient);
  return fastOr(shortCut(value, to, emit), exact, [value], to, emit);
}
