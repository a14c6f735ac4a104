import { SparkError } from '../../../plan/errors.js';
import { BOOLEAN, DATE, DOUBLE, INT, STRING, TIMESTAMP } from '../../../plan/types.js';
import { DAY_NAMES } from '../../../plan/values/datetime-patterns/pattern.js';
import { operation } from '../../resolved/expression.js';
import type { Emitter, Operand } from '../../sql/emitter.js';
import { type Sql, castSql, quote, when } from '../../sql/text.js';
import { onWallClock, toInstantSql, toLocalSql } from '../../sql/time-zones.js';
import type { TypeClass } from '../../types/accepted.js';
import { type FunctionTable, custom, optional, plain, scalar, shownAs } from '../define.js';
import { hybrid } from '../hybrid.js';

const DAY_COUNT: TypeClass = {
  name: 'INT, SMALLINT or TINYINT',
  includes: ({ kind }) => kind === 'int',
  target: ({ kind }) => (['tinyint', 'smallint', 'string', 'void'].includes(kind) ? INT : undefined),
};

const DATE_LEVELS: Readonly<Record<string, string[]>> = {
  year: ['year', 'yyyy', 'yy'],
  quarter: ['quarter'],
  month: ['month', 'mon', 'mm'],
  week: ['week'],
};
const TIME_LEVELS: Readonly<Record<string, string[]>> = {
  ...DATE_LEVELS,
  day: ['day', 'dd'],
  ...Object.fromEntries(['hour', 'minute', 'second', 'millisecond', 'microsecond'].map((unit) => [unit, [unit]])),
};

/** Truncates to the level that `format` names. An unknown one gives null. */
function byLevel(format: Operand, levels: typeof DATE_LEVELS, truncate: (unit: string) => string): string {
  const { constant } = format;
  if (constant === undefined) {
    return when(
      ...Object.entries(levels).flatMap(([unit, names]) => [
        `lower(${format}) IN (${names.map(quote).join(', ')})`,
        truncate(unit),
      ]),
    );
  }
  const unit = Object.keys(levels).find((key) =>
    levels[key].includes((constant as string | null)?.toLowerCase() ?? ''),
  );
  return unit ? truncate(unit) : 'NULL';
}

function truncateTimestamp(time: Operand, unit: string, emit: Emitter): string {
  const truncate = (local: Sql): string => `date_trunc('${unit}', ${local})`;
  if (unit.endsWith('second')) return truncate(time);
  if (unit in DATE_LEVELS) return toInstantSql(truncate(toLocalSql(time, emit.zone)), emit.zone, emit);
  return onWallClock(time, emit, truncate);
}

/** From 0 for Monday, or -1. */
function weekdayNamed(text: string): number {
  return DAY_NAMES.findIndex((name) =>
    [name, name.slice(0, 3), name.slice(0, 2)].some((form) => form.toLowerCase() === text.toLowerCase()),
  );
}

function nextDay(days: number, name: string): number {
  const weekday = weekdayNamed(name);
  if (weekday < 0) throw new SparkError('ILLEGAL_DAY_OF_WEEK', `'${name}' is not a day of the week, such as Mon.`);
  return days + 1 + ((((weekday - 4 - days) % 7) + 7) % 7);
}

function monthsBetween([roundOff, ...sides]: readonly Operand[], emit: Emitter): string {
  const [end, endDate, endMidnight, start, startDate, startMidnight] = sides;
  const months = (): string =>
    `((year(${endDate}) - year(${startDate})) * 12 + month(${endDate}) - month(${startDate}))`;
  const seconds = (time: Sql, date: Sql, midnight: Sql): string =>
    `(day(${date}) * 86400 + (epoch_us(${time}) - epoch_us(${midnight})) // 1000000)`;
  const exact = when(
    `day(${endDate}) = day(${startDate}) OR (${endDate} = last_day(${endDate}) AND ${startDate} = last_day(${startDate}))`,
    castSql(months(), DOUBLE),
    `${months()} + (${seconds(end, endDate, endMidnight)} - ${seconds(start, startDate, startMidnight)}) / ${31 * 86_400}`,
  );
  return emit.bind(exact, (value) => when(roundOff, `floor(${value} * 1e8 + 0.5e0) / 1e8`, `NOT ${roundOff}`, value));
}

export const dateFunctions: FunctionTable = {
  date_add: scalar({
    doc: 'The date that is some days later.',
    aliases: ['dateadd'],
    params: { start: DATE, days: DAY_COUNT },
    returns: DATE,
    display: shownAs('date_add'),
    sql: ([start, days]) => `(${start} + ${days})`,
  }),
  date_sub: scalar({
    doc: 'The date that is some days earlier.',
    params: { start: DATE, days: DAY_COUNT },
    returns: DATE,
    sql: ([start, days]) => `(${start} - ${days})`,
  }),
  datediff: scalar({
    doc: 'The number of days from `start` to `end`.',
    aliases: ['date_diff'],
    params: { end: DATE, start: DATE },
    returns: INT,
    sql: ([end, start]) => castSql(`${end} - ${start}`, INT),
  }),
  add_months: scalar({
    doc: 'The date that is some months later, or the last day of that month if it is too short.',
    params: { start: DATE, months: INT },
    returns: DATE,
    sql: ([start, months]) => castSql(`${start} + to_months(${months})`, DATE),
  }),
  last_day: scalar({
    doc: "The last day of a date's month.",
    params: { date: DATE },
    returns: DATE,
    sql: ([date]) => `last_day(${date})`,
  }),
  next_day: hybrid({
    doc: 'The first later date that falls on a day of the week, such as Mon.',
    params: { date: DATE, dayOfWeek: plain(STRING) },
    returns: DATE,
    nullable: true,
    native([date, { constant }]) {
      const weekday = typeof constant === 'string' ? weekdayNamed(constant) : -1;
      return weekday < 0
        ? undefined
        : { sql: `(${date} + ${castSql(`(${weekday + 7} - isodow(${date})) % 7 + 1`, INT)})` };
    },
    js: nextDay,
  }),
  months_between: custom({
    doc: 'The months from `date2` to `date1`. A part of a month counts in 31sts, rounded to 8 digits by default.',
    params: { date1: TIMESTAMP, date2: TIMESTAMP, roundOff: optional(BOOLEAN, true) },
    resolve([end, start, roundOff], site) {
      const sides = [end, start].flatMap((time) => {
        const date = site.cast(time, DATE);
        return [time, date, site.cast(date, TIMESTAMP)];
      });
      return operation('months_between', DOUBLE, [roundOff, ...sides], monthsBetween);
    },
  }),
  trunc: scalar({
    doc: "The first day of a date's year, quarter, month or week. Any other format gives null.",
    params: { date: DATE, format: plain(STRING) },
    returns: DATE,
    nullable: true,
    sql: ([date, format]) =>
      castSql(
        byLevel(format, DATE_LEVELS, (unit) => `date_trunc('${unit}', ${date})`),
        DATE,
      ),
  }),
  date_trunc: scalar({
    doc: 'A timestamp cut down to a unit, from year to microsecond. Any other format gives null.',
    params: { format: plain(STRING), timestamp: TIMESTAMP },
    returns: TIMESTAMP,
    nullable: true,
    sql: ([format, time], emit) =>
      castSql(
        byLevel(format, TIME_LEVELS, (unit) => truncateTimestamp(time, unit, emit)),
        TIMESTAMP,
      ),
  }),
};
