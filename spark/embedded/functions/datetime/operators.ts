import { SparkError } from '../../../plan/errors.js';
import {
  CALENDAR_INTERVAL,
  DATE,
  DAY_TO_SECOND,
  DOUBLE,
  type DataType,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_TO_MONTH,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  isTimestamp,
  sqlString,
} from '../../../plan/types.js';
import { MICROS_PER_DAY } from '../../../plan/values/calendar.js';
import { divideHalfUp, powerOfTen } from '../../../plan/values/decimals.js';
import { fitsBits } from '../../../plan/values/numbers.js';
import type { CalendarInterval, Value } from '../../../plan/values/value.js';
import { describe } from '../../resolved/describe.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import { operand } from '../../sql/emitter.js';
import { fastOr } from '../../sql/fast-path.js';
import { storageType } from '../../sql/storage-types.js';
import { castSql, raise, unlessNull, when } from '../../sql/text.js';
import { onWallClock } from '../../sql/time-zones.js';
import { NUMERIC, implicitTarget } from '../../types/accepted.js';
import { differentTypes, typeMismatch } from '../../types/coercion.js';
import { widerType } from '../../types/widening.js';
import type { CallSite } from '../define.js';
import { orNull } from '../hybrid.js';
import { checkedInterval, intervalOverflow } from './constructors.js';
import { wallClock } from './fields.js';
import { plusMicros, plusMonths } from './shifts.js';

type Sign = '+' | '-';

const DAYS: DataType = { kind: 'dayTimeInterval', start: 'day', end: 'day' };

export function isTemporal(type: DataType): boolean {
  return isDatetime(type) || isInterval(type);
}

/** `result`, with the column name that Spark builds from the names of `parts`. */
function named(result: Resolved, parts: readonly Resolved[], name: (...texts: string[]) => string): Resolved {
  return { ...result, shownAs: () => name(...parts.map(describe)) };
}

function wrongOperand(symbol: string, wanted: string, value: Resolved): SparkError {
  const message = `${symbol} needs ${wanted} here, but ${describe(value)} is ${sqlString(value.type)}.`;
  return typeMismatch('UNEXPECTED_INPUT_TYPE', message);
}

function intervalSum(sign: Sign, args: readonly Resolved[], site: CallSite, lenient: boolean): Resolved {
  const type = widerType(args[0].type, args[1].type);
  if (!type) throw differentTypes(sign, args);
  const overflow = raise(intervalOverflow().condition, 'A sum of intervals overflows its type.');
  const operands = args.map((arg) => site.cast(arg, type));
  return operation(lenient ? `try${sign}` : sign, type, operands, ([left, right]) => {
    if (type.kind === 'interval') return `(${left} ${sign} ${right})`;
    const sum = `TRY_CAST(CAST(${left} AS HUGEINT) ${sign} ${right} AS ${storageType(type)})`;
    return lenient ? sum : `coalesce(${sum}, ${unlessNull([left, right], overflow)})`;
  });
}

function shiftDate(sign: Sign, date: Resolved, interval: Resolved): Resolved {
  return operation(`date${sign}`, DATE, [date, interval], ([start, by]) => {
    if (by.type.kind === 'dayTimeInterval') return `(${start} ${sign} ${castSql(`${by} // ${MICROS_PER_DAY}`, INT)})`;
    if (by.type.kind !== 'interval') return castSql(`${start} ${sign} to_months(${by})`, DATE);
    const hasTime = `(hour(${by}) <> 0 OR minute(${by}) <> 0 OR microsecond(${by}) <> 0)`;
    const refusal = raise(
      'INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION',
      'A date cannot take hours, minutes or seconds.',
    );
    return when(hasTime, unlessNull([start], refusal), castSql(`${start} ${sign} ${by}`, DATE));
  });
}

function shiftTimestamp(sign: Sign, time: Resolved, interval: Resolved): Resolved {
  return operation(`time${sign}`, time.type, [time, interval], ([start, given], emit) => {
    const negated = typeof given.constant === 'bigint' ? -given.constant : undefined;
    const by = sign === '+' ? given : { ...operand('', given.type), constant: negated, toString: () => `(- ${given})` };
    if (by.type.kind === 'dayTimeInterval') return plusMicros(start, by, emit);
    if (by.type.kind === 'yearMonthInterval') return plusMonths(start, by, emit);
    const calendar = (): string =>
      `(to_months(${castSql(`year(${by}) * 12 + month(${by})`, INT)}) + to_days(day(${by})))`;
    return `(${onWallClock(start, emit, (local) => `(${local} + ${calendar()})`)} + (${by} - ${calendar()}))`;
  });
}

/** A date, a timestamp or text, plus or minus an interval. */
function shift(sign: Sign, start: Resolved, interval: Resolved, site: CallSite): Resolved {
  const { type } = interval;
  const { kind } = start.type;
  const name = (result: Resolved): Resolved => named(result, [start, interval], (a, b) => `${a} ${sign} ${b}`);
  if (kind === 'date' && type.kind !== 'dayTimeInterval') return name(shiftDate(sign, start, interval));
  if (kind === 'date' && type.kind === 'dayTimeInterval' && type.end === 'day') {
    return named(shiftDate(sign, start, interval), [start, interval], (date, text) => {
      const days = `extractansiintervaldays(${text})`;
      return `date_add(${date}, ${sign === '+' ? days : `(- ${days})`})`;
    });
  }
  if (isTimestamp(start.type)) return name(shiftTimestamp(sign, start, interval));
  if (type.kind === 'yearMonthInterval') throw differentTypes(sign, [start, interval]);
  if (kind !== 'date' && kind !== 'string') throw wrongOperand(sign, 'a date or a timestamp', start);
  const result = shiftTimestamp(sign, site.cast(start, TIMESTAMP), interval);
  return name(kind === 'string' ? site.cast(result, STRING) : result);
}

function difference(args: readonly Resolved[], site: CallSite): Resolved {
  const stamps = args.map(({ type }) => type).filter(isTimestamp);
  const wrong = args.find(({ type }) => !isDatetime(type) && type.kind !== 'string' && type.kind !== 'void');
  if (wrong) throw wrongOperand('-', 'a date, a timestamp or an interval', wrong);
  if (stamps.length === 0) {
    const dates = args.map((arg) => site.cast(arg, DATE));
    return operation('-', DAYS, dates, ([end, start]) => `((${end} - ${start}) * ${MICROS_PER_DAY})`);
  }
  const type = stamps.some(({ kind }) => kind === 'timestamp_ntz') ? TIMESTAMP_NTZ : TIMESTAMP;
  const locals = args.map((arg) => wallClock(site.cast(arg, type), site));
  return operation('-', DAY_TO_SECOND, locals, ([end, start]) => `(epoch_us(${end}) - epoch_us(${start}))`);
}

function sum(sign: Sign, args: readonly Resolved[], site: CallSite, lenient: boolean): Resolved {
  const [left, right] = args;
  const kinds = args.map(({ type }) => type.kind);
  if (args.some(({ type }) => isInterval(type)) && (kinds[0] === kinds[1] || kinds.includes('void')))
    return intervalSum(sign, args, site, lenient);
  if (isInterval(right.type) && (sign === '-' || right.type.kind !== 'yearMonthInterval' || !isInterval(left.type)))
    return shift(sign, left, right, site);
  if (sign === '-') {
    const countsDays = kinds[0] === 'date' && !isDatetime(right.type) && !['string', 'void'].includes(kinds[1]);
    if (countsDays) return site.call('date_sub', left, right);
    if (isInterval(left.type) && !isDatetime(right.type)) throw differentTypes(sign, args);
    return difference(args, site);
  }
  if (isInterval(left.type)) return shift(sign, right, left, site);
  const [time, other] = kinds[0] === 'date' || (kinds[1] !== 'date' && isDatetime(left.type)) ? args : [right, left];
  if (other.type.kind === 'void') return shift(sign, time, constant(null, DAY_TO_SECOND), site);
  if (time.type.kind !== 'date') {
    if (!widerType(left.type, right.type)) throw differentTypes(sign, args);
    throw typeMismatch('BINARY_OP_WRONG_TYPE', 'Only an interval can be added to a timestamp.');
  }
  if (other.type.kind === 'string') throw wrongOperand(sign, 'a whole number or an interval', other);
  return site.call('date_add', time, other);
}

function dividedByZero(): SparkError {
  return new SparkError('INTERVAL_DIVIDED_BY_ZERO', 'An interval is divided by zero. try_divide gives null there.');
}

function scaleCalendarInterval(symbol: string, { months, days, micros }: CalendarInterval, factor: number): Value {
  const scale = (amount: number): number => (symbol === '*' ? amount * factor : amount / factor);
  const rest = scale(Number(micros)) + (scale(days) % 1) * Number(MICROS_PER_DAY);
  if (!Number.isFinite(rest)) throw intervalOverflow();
  return checkedInterval({
    months: Math.trunc(scale(months)),
    days: Math.trunc(scale(days)),
    micros: BigInt(Math.round(rest)),
  });
}

function scaleAmount(symbol: string, amount: bigint, factor: number | bigint, type: DataType): bigint {
  if (isFloating(type)) {
    const result = symbol === '*' ? Number(amount) * Number(factor) : Number(amount) / Number(factor);
    if (!Number.isFinite(result)) throw intervalOverflow();
    return BigInt(Math.sign(result) * Math.round(Math.abs(result)));
  }
  const unit = powerOfTen(type.kind === 'decimal' ? type.scale : 0);
  return symbol === '*' ? divideHalfUp(amount * BigInt(factor), unit) : divideHalfUp(amount * unit, BigInt(factor));
}

function scaled(symbol: string, interval: Resolved, given: Resolved, site: CallSite, lenient: boolean): Resolved {
  const { kind } = interval.type;
  const factorType = implicitTarget(given.type, kind === 'interval' ? DOUBLE : NUMERIC);
  if (!factorType) throw wrongOperand(symbol, 'a number', given);
  const type = kind === 'interval' ? CALENDAR_INTERVAL : kind === 'dayTimeInterval' ? DAY_TO_SECOND : YEAR_TO_MONTH;
  const compute = (value: Value, factor: number | bigint): Value => {
    if (symbol === '/' && Number(factor) === 0) throw dividedByZero();
    if (kind === 'interval') return scaleCalendarInterval(symbol, value as CalendarInterval, factor as number);
    const result = scaleAmount(symbol, BigInt(value as number | bigint), factor, factorType);
    if (!fitsBits(result, type === DAY_TO_SECOND ? 64 : 32)) throw intervalOverflow();
    return type === DAY_TO_SECOND ? result : Number(result);
  };
  const args = [interval, site.cast(given, factorType)];
  const result = operation(lenient ? `try${symbol}` : symbol, type, args, ([amount, factor], emit) => {
    const product = (): string => `TRY_CAST(CAST(${amount} AS HUGEINT) * ${factor} AS ${storageType(type)})`;
    const isWhole = symbol === '*' && isIntegral(factorType);
    const fast = isWhole ? { test: `${product()} IS NOT NULL`, sql: product() } : undefined;
    return fastOr(fast, lenient ? orNull(compute) : compute, [amount, factor], type, emit);
  });
  return named(result, args, (a, b) =>
    kind === 'interval' ? `${symbol === '*' ? 'multiply' : 'divide'}_interval(${a}, ${b})` : `(${a} ${symbol} ${b})`,
  );
}

/** `+ - * / %` where a side is a date, a timestamp or an interval. `lenient` gives null for an interval's overflow. */
export function temporalArithmetic(
  symbol: string,
  args: readonly Resolved[],
  site: CallSite,
  lenient: boolean,
): Resolved {
  const [left, right] = args;
  if (symbol === '+' || symbol === '-') return sum(symbol, args, site, lenient);
  if (symbol !== '%' && isInterval(left.type)) return scaled(symbol, left, right, site, lenient);
  if (symbol === '*' && isInterval(right.type)) return scaled(symbol, right, left, site, lenient);
  if (!widerType(left.type, right.type)) throw differentTypes(symbol, args);
  throw typeMismatch('BINARY_OP_WRONG_TYPE', `${symbol} needs numbers, not ${sqlString(left.type)}.`);
}
