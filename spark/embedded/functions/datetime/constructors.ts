import { SparkError } from '../../../plan/errors.js';
import {
  BIGINT,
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
  decimal,
} from '../../../plan/types.js';
import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  daysFromCivil,
  isValidDate,
} from '../../../plan/values/calendar.js';
import { formatDecimal } from '../../../plan/values/decimals.js';
import { fitsBits } from '../../../plan/values/numbers.js';
import { zoneNamed } from '../../../plan/values/time-zone.js';
import type { CalendarInterval, Value } from '../../../plan/values/value.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Operand, ValueFunction } from '../../sql/emitter.js';
import { type FastPath, fastOr } from '../../sql/fast-path.js';
import { castSql, when } from '../../sql/text.js';
import { toInstantSql } from '../../sql/time-zones.js';
import { typeMismatch } from '../../types/coercion.js';
import { wrongCount } from '../arguments.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, optional } from '../define.js';
import { hybrid, orNull } from '../hybrid.js';
import { checkedMicros } from './instants.js';

const SECONDS = decimal(18, 6);

function outOfBounds(what: string): SparkError {
  return new SparkError('DATETIME_FIELD_OUT_OF_BOUNDS.WITH_SUGGESTION', `There is no ${what}.`);
}

export function intervalOverflow(): SparkError {
  return new SparkError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', 'An interval overflows its type.');
}

function makeDate(year: number, month: number, day: number): number {
  if (!isValidDate(year, month, day)) throw outOfBounds(`date with the year ${year}, month ${month} and day ${day}`);
  const days = daysFromCivil(year, month, day);
  if (days !== (days | 0)) throw outOfBounds(`date in the year ${year}`);
  return days;
}

function isPlainDate([year, month, day]: readonly Operand[]): string {
  const length = when(`${month} = 2`, '28', `${month} IN (4, 6, 9, 11)`, '30', '31');
  return `${year} BETWEEN 1 AND 9999 AND ${month} BETWEEN 1 AND 12 AND ${day} BETWEEN 1 AND ${length}`;
}

function makeWallClock(days: number, hour: number, minute: number, micros: bigint): bigint {
  const seconds = formatDecimal(micros, 6);
  if (micros > MICROS_PER_MINUTE && micros < 61_000_000n)
    throw new SparkError('INVALID_FRACTION_OF_SECOND', `The seconds are ${seconds}, but may be at most 60.`);
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || micros < 0n || micros > MICROS_PER_MINUTE)
    throw outOfBounds(`time with the hour ${hour}, minute ${minute} and second ${seconds}`);
  return checkedMicros(BigInt(days) * MICROS_PER_DAY + BigInt(hour * 60 + minute) * MICROS_PER_MINUTE + micros);
}

function makeTimestamp(args: Resolved[], type: DataType, lenient: boolean, site: CallSite): Resolved {
  if (args.length === 1 && args[0].type.kind === 'date') return site.cast(args[0], type);
  if (args.length <= 3)
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${site.name} takes a date, or six fields from year to second.`);
  if (args.length < 6) throw wrongCount(site.name, 'a date, or six fields from year to second', args.length);
  const isInstant = type.kind === 'timestamp';
  const make = (...[year, month, day, hour, minute, micros, zone]: [...Five<number>, bigint, string?]): bigint => {
    const local = makeWallClock(makeDate(year, month, day), hour, minute, micros);
    return isInstant ? (zone === undefined ? site.zone : zoneNamed(zone)).toInstant(local) : local;
  };
  return operation(
    site.name,
    type,
    [site.cast(args[0], INT), ...args.slice(1)],
    (operands, emit) => {
      const [year, month, day, hour, minute, seconds, zone] = operands;
      const micros = `(${hour} * 60 + ${minute}) * 60000000::BIGINT + ${microsSql(seconds)}`;
      const local = `(make_date(${year}, ${month}, ${day}) + to_microseconds(${micros}))`;
      const fast = {
        test: `${isPlainDate(operands)} AND ${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${seconds} BETWEEN 0 AND 60`,
        sql: isInstant ? toInstantSql(local, emit.zone, emit) : local,
      };
      return fastOr(zone ? undefined : fast, lenient ? orNull(make, 'INVALID_TIMEZONE') : make, operands, type, emit);
    },
    lenient ? { nullable: true } : {},
  );
}

type Five<Item> = [Item, Item, Item, Item, Item];

function timestampMakers(suffix: string, type: DataType, what: string): FunctionTable {
  const params = {
    years: [INT, DATE],
    ...Object.fromEntries(['months', 'days', 'hours', 'mins'].map((name) => [name, optional(INT)])),
    secs: optional(decimal(16, 6)),
    ...(type === TIMESTAMP ? { timezone: optional(STRING) } : {}),
  };
  const maker = (doc: string, lenient: boolean): FunctionDefinition =>
    custom({
      doc,
      params,
      display: (args, name) => `${name}(${args.slice(0, name === 'try_make_timestamp' ? 6 : 7).join(', ')})`,
      resolve: (args, site) => makeTimestamp(args, type, lenient, site),
    });
  return {
    [`make_timestamp${suffix}`]: maker(`${what} from its fields.`, false),
    [`try_make_timestamp${suffix}`]: maker(`${what} from its fields, or null where they are not valid.`, true),
  };
}

function makeInterval(
  ...[years, months, weeks, days, hours, minutes, micros]: [...Five<number>, number, bigint]
): CalendarInterval {
  const interval = {
    months: years * 12 + months,
    days: weeks * 7 + days,
    micros: BigInt(hours) * MICROS_PER_HOUR + BigInt(minutes) * MICROS_PER_MINUTE + micros,
  };
  return checkedInterval(interval);
}

export function checkedInterval(interval: CalendarInterval): CalendarInterval {
  const { months, days, micros } = interval;
  if (months === (months | 0) && days === (days | 0) && fitsBits(micros, 64)) return interval;
  throw new SparkError('ARITHMETIC_OVERFLOW', 'An interval overflows its type.');
}

/** Seconds of six places as microseconds, where they are at most a million. */
function microsSql(seconds: Operand): string {
  return castSql(`${castSql(seconds, DOUBLE)} * 1e6`, BIGINT);
}

function areSmall(fields: readonly Operand[]): string {
  return fields.map((value) => `${value} BETWEEN -1000000 AND 1000000`).join(' AND ');
}

function nativeInterval(fields: readonly Operand[]): FastPath {
  const [years, months, weeks, days, hours, minutes, seconds] = fields;
  const micros = `(${castSql(hours, BIGINT)} * 60 + ${minutes}) * 60000000 + ${microsSql(seconds)}`;
  const sql = `(to_months(${years} * 12 + ${months}) + to_days(${weeks} * 7 + ${days}) + to_microseconds(${micros}))`;
  return { test: areSmall(fields), sql };
}

function calendarIntervalMaker(doc: string, js: ValueFunction, nullable?: boolean): FunctionDefinition {
  const units = ['years', 'months', 'weeks', 'days', 'hours', 'mins'];
  const params = { ...Object.fromEntries(units.map((unit) => [unit, optional(INT, 0)])), secs: optional(SECONDS, 0n) };
  return hybrid({ doc, params, returns: CALENDAR_INTERVAL, nullable, native: nativeInterval, js });
}

export const datetimeConstructors: FunctionTable = {
  make_date: hybrid({
    doc: 'A date from its year, month and day.',
    params: { year: INT, month: INT, day: INT },
    returns: DATE,
    native: (args) => ({ test: isPlainDate(args), sql: `make_date(${args.join(', ')})` }),
    js: makeDate,
  }),
  ...timestampMakers('', TIMESTAMP, 'A timestamp'),
  ...timestampMakers('_ltz', TIMESTAMP, 'A timestamp'),
  ...timestampMakers('_ntz', TIMESTAMP_NTZ, 'A timestamp without a time zone'),
  make_interval: calendarIntervalMaker('A calendar interval from its fields.', makeInterval),
  try_make_interval: calendarIntervalMaker('As make_interval, with null on overflow.', orNull(makeInterval), true),
  make_dt_interval: hybrid({
    doc: 'A day-time interval from its fields.',
    params: { days: optional(INT, 0), hours: optional(INT, 0), mins: optional(INT, 0), secs: optional(SECONDS, 0n) },
    returns: DAY_TO_SECOND,
    native: ([days, hours, minutes, seconds]) => ({
      test: areSmall([days, hours, seconds]),
      sql: `(((${castSql(days, BIGINT)} * 24 + ${hours}) * 60 + ${minutes}) * 60000000 + ${microsSql(seconds)})`,
    }),
    js(days: number, hours: number, minutes: number, micros: bigint): Value {
      const total = BigInt((days * 24 + hours) * 60 + minutes) * MICROS_PER_MINUTE + micros;
      if (!fitsBits(total, 64)) throw intervalOverflow();
      return total;
    },
  }),
  make_ym_interval: hybrid({
    doc: 'A year-month interval from its fields.',
    params: { years: optional(INT, 0), months: optional(INT, 0) },
    returns: YEAR_TO_MONTH,
    native: ([years, months]) => ({
      test: `abs(${castSql(years, BIGINT)} * 12 + ${months}) < ${2 ** 31}`,
      sql: castSql(`${castSql(years, BIGINT)} * 12 + ${months}`, INT),
    }),
    js(years: number, months: number): Value {
      if (years * 12 + months !== -(2 ** 31)) throw intervalOverflow();
      return years * 12 + months;
    },
  }),
};
