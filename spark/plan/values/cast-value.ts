import { SparkError } from '../errors.js';
import {
  type AnsiIntervalType,
  DATE,
  type DataType,
  type DecimalType,
  TIMESTAMP,
  childTypes,
  integralBits,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  sqlString,
} from '../types.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND, daysFromMicros } from './calendar.js';
import { parseDate, parseSpecialDate, parseTimestamp, parseTimestampNtz } from './datetimes.js';
import { type Decimal, decimalToNumber, fitsPrecision, parseDecimal, powerOfTen, rescale } from './decimals.js';
import { formatValue } from './format.js';
import { MICROS_PER_UNIT, parseAnsiInterval, parseCalendarInterval } from './intervals.js';
import { fitsBits, floorDivide, parseDouble, trimAll } from './numbers.js';
import type { TimeZone } from './time-zone.js';
import type { Value } from './value.js';

/** Why a value has no counterpart in the target type. It is returned, not thrown, so `try_cast` stays quick. */
class Failure {
  constructor(readonly condition: string) {}
}

const MALFORMED = new Failure('CAST_INVALID_INPUT');
const OVERFLOW = new Failure('CAST_OVERFLOW');
const TOO_MANY_DIGITS = new Failure('NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION');
const BAD_INTERVAL = new Failure('INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING');

type Outcome = Value | Failure;

function toIntegral(whole: bigint, to: DataType, failure = OVERFLOW): Outcome {
  if (!fitsBits(whole, integralBits(to))) return failure;
  return to.kind === 'bigint' ? whole : Number(whole);
}

function toDecimal(value: Decimal, to: DecimalType): Outcome {
  const unscaled = rescale(value, to.scale);
  return fitsPrecision(unscaled, to.precision) ? unscaled : TOO_MANY_DIGITS;
}

function lastUnitSize(type: AnsiIntervalType): bigint {
  return type.kind === 'dayTimeInterval' ? MICROS_PER_UNIT[type.end] : type.end === 'year' ? 12n : 1n;
}

function toInterval(amount: bigint, to: AnsiIntervalType): Outcome {
  if (!fitsBits(amount, to.kind === 'dayTimeInterval' ? 64 : 32)) return OVERFLOW;
  return to.kind === 'dayTimeInterval' ? amount : Number(amount);
}

function fromText(text: string, to: DataType, zone: TimeZone): Outcome {
  if (isIntegral(to))
    return /^[+-]?\d+$/.test(trimAll(text)) ? toIntegral(BigInt(trimAll(text)), to, MALFORMED) : MALFORMED;
  if (isAnsiInterval(to)) return parseAnsiInterval(text, to) ?? BAD_INTERVAL;
  switch (to.kind) {
    case 'binary':
      return new Uint8Array(Buffer.from(text));
    case 'boolean':
      return (
        /^(t|true|y|yes|1)$/i.test(trimAll(text)) || (/^(f|false|n|no|0)$/i.test(trimAll(text)) ? false : MALFORMED)
      );
    case 'decimal': {
      const parsed = parseDecimal(text);
      return parsed ? toDecimal(parsed, to) : MALFORMED;
    }
    case 'date':
      return parseDate(text) ?? MALFORMED;
    case 'timestamp':
      return parseTimestamp(text, zone) ?? MALFORMED;
    case 'timestamp_ntz':
      return parseTimestampNtz(text) ?? MALFORMED;
    case 'interval':
      return parseCalendarInterval(text);
    default: {
      const parsed = parseDouble(text);
      return parsed === null ? MALFORMED : to.kind === 'float' ? Math.fround(parsed) : parsed;
    }
  }
}

function fromFloating(value: number, to: DataType): Outcome {
  if (isFloating(to)) return to.kind === 'float' ? Math.fround(value) : value;
  if (to.kind === 'boolean') return value !== 0;
  if (to.kind === 'decimal') return Number.isFinite(value) ? toDecimal(parseDecimal(String(value))!, to) : null;
  if (!Number.isFinite(value)) return to.kind === 'timestamp' ? MALFORMED : OVERFLOW;
  if (to.kind === 'timestamp') return Math.abs(value * 1e6) < 2 ** 63 ? BigInt(Math.trunc(value * 1e6)) : OVERFLOW;
  // The JVM compares as doubles, and there the largest long is 2 ** 63.
  return toIntegral(value === 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.trunc(value)), to);
}

function fromExact(value: Decimal, to: DataType): Outcome {
  const { unscaled, scale } = value;
  if (isIntegral(to)) return toIntegral(unscaled / powerOfTen(scale), to);
  if (isFloating(to)) return fromFloating(decimalToNumber(unscaled, scale), to);
  if (to.kind === 'boolean') return unscaled !== 0n;
  if (to.kind === 'decimal') return toDecimal(value, to);
  if (isAnsiInterval(to)) return toInterval(rescale({ unscaled: unscaled * lastUnitSize(to), scale }, 0), to);
  const micros = (unscaled * MICROS_PER_SECOND) / powerOfTen(scale);
  return fitsBits(micros, 64) ? micros : OVERFLOW;
}

function fromDatetime(value: Value, from: DataType, to: DataType, zone: TimeZone): Outcome {
  if (!isDatetime(to)) {
    return isIntegral(to)
      ? toIntegral(floorDivide(value as bigint, MICROS_PER_SECOND), to)
      : fromExact({ unscaled: value as bigint, scale: 6 }, to);
  }
  const local =
    from.kind === 'date'
      ? BigInt(value as number) * MICROS_PER_DAY
      : from.kind === 'timestamp'
        ? zone.toLocal(value as bigint)
        : (value as bigint);
  if (to.kind === 'date') return daysFromMicros(local);
  if (!fitsBits(local, 64)) return OVERFLOW;
  return to.kind === 'timestamp' ? zone.toInstant(local) : local;
}

function fromInterval(amount: bigint, from: AnsiIntervalType, to: DataType): Outcome {
  if (isAnsiInterval(to)) return toInterval(to.end === 'second' ? amount : amount - (amount % lastUnitSize(to)), to);
  return fromExact(
    from.end === 'second' ? { unscaled: amount, scale: 6 } : { unscaled: amount / lastUnitSize(from), scale: 0 },
    to,
  );
}

function convert(value: Value, from: DataType, to: DataType, zone: TimeZone): Outcome {
  if (to.kind === 'string') return formatValue(value, from, zone);
  if (isAnsiInterval(from)) return fromInterval(BigInt(value as number | bigint), from, to);
  if (from.kind === to.kind && from.kind !== 'decimal') return value;
  if (from.kind === 'string') return fromText(value as string, to, zone);
  if (isFloating(from)) return fromFloating(value as number, to);
  if (isDatetime(from)) return fromDatetime(value, from, to, zone);
  return fromExact(
    { unscaled: BigInt(value as number | bigint | boolean), scale: from.kind === 'decimal' ? from.scale : 0 },
    to,
  );
}

/** Spark's cast of one value. The SQL casts are short cuts through this. `lenient` gives null in place of an error. */
export function castValue(value: Value, from: DataType, to: DataType, zone: TimeZone, lenient = false): Value {
  if (value === null) return null;
  const [sources, targets] = [childTypes(from), childTypes(to)];
  const member = (part: Value, index: number): Value => castValue(part, sources[index], targets[index], zone, lenient);
  if (to.kind === 'array') return (value as Value[]).map((element) => member(element, 0));
  if (to.kind === 'map') return (value as Value[][]).map((entry) => entry.map(member));
  if (to.kind === 'struct') return (value as Value[]).map(member);
  const outcome = convert(value, from, to, zone);
  if (!(outcome instanceof Failure)) return outcome;
  if (lenient) return null;
  const text = formatValue(value, from, zone).slice(0, 200);
  const fault = outcome === MALFORMED || outcome === BAD_INTERVAL ? 'is not a valid' : 'does not fit in';
  const message = `The ${sqlString(from)} value ${from.kind === 'string' ? `'${text}'` : text} ${fault} ${sqlString(to)}. try_cast gives null for such values.`;
  throw new SparkError(outcome.condition, message);
}

/** What a word such as `today` stands for as a date or a timestamp, or null. Spark reads these only in constants. */
export function specialDatetime(text: string, type: DataType, zone: TimeZone): Value {
  const word = text.trim().toLowerCase();
  if (word === 'epoch') return type.kind === 'date' ? 0 : 0n;
  if (word === 'now') return castValue(BigInt(Date.now()) * 1000n, TIMESTAMP, type, zone);
  return castValue(parseSpecialDate(text, zone), DATE, type, zone);
}
