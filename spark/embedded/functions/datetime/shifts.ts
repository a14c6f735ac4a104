import { SparkError } from '../../../plan/errors.js';
import { BIGINT, DATE, INT, STRING, TIMESTAMP } from '../../../plan/types.js';
import { MICROS_PER_DAY } from '../../../plan/values/calendar.js';
import { MICROS_PER_UNIT } from '../../../plan/values/intervals.js';
import { describe, describeConstant } from '../../resolved/describe.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { floorDivideSql } from '../../sql/fast-path.js';
import { type Sql, castSql, raise, when } from '../../sql/text.js';
import { onWallClock } from '../../sql/time-zones.js';
import { ANY_TIMESTAMP, DAY_TIME_INTERVAL, PLAIN_TIMESTAMP, YEAR_MONTH_INTERVAL } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { type CallSite, type FunctionTable, custom, optional } from '../define.js';
import { wallClock } from './fields.js';

const UNIT_MONTHS: Readonly<Record<string, number>> = { year: 12, quarter: 3, month: 1 };
const UNIT_MICROS: Readonly<Record<string, bigint>> = {
  ...MICROS_PER_UNIT,
  week: 7n * MICROS_PER_DAY,
  dayofyear: MICROS_PER_DAY,
  millisecond: 1000n,
  microsecond: 1n,
};

export function plusMonths(time: Operand, months: Sql, emit: Emitter): string {
  return onWallClock(time, emit, (local) => `(${local} + to_months(${castSql(months, INT)}))`);
}

/** Whole days are added on the wall clock, and the rest as elapsed time. */
export function plusMicros(time: Operand, micros: Operand, emit: Emitter): string {
  const { constant: fixed } = micros;
  const isShort = typeof fixed === 'bigint' && fixed / MICROS_PER_DAY === 0n;
  if (isShort || time.type.kind !== 'timestamp' || emit.zone.fixedOffset !== undefined)
    return `(${time} + to_microseconds(${micros}))`;
  const later = onWallClock(time, emit, (local) => `(${local} + to_days(${micros} // ${MICROS_PER_DAY}))`);
  return `(${later} + to_microseconds(${micros} % ${MICROS_PER_DAY}))`;
}

/** How to move by a multiple of some months, or of some microseconds. Less than a day counts as elapsed time. */
function stepBy(size: number | bigint): (time: Operand, amount: Operand, emit: Emitter) => string {
  if (typeof size === 'number') return plusMonths;
  return size < MICROS_PER_DAY ? (time, micros) => `(${time} + to_microseconds(${micros}))` : plusMicros;
}

function unitOf(unit: Resolved, site: CallSite): string {
  const name = String(site.constant(unit, 'unit') as string).toLowerCase();
  const isKnown = Object.hasOwn(UNIT_MONTHS, name) || Object.hasOwn(UNIT_MICROS, name);
  if (isKnown && !(name === 'dayofyear' && site.name === 'timestampdiff')) return name;
  const message = `${site.name} takes a unit from MICROSECOND to YEAR, not '${name}'.`;
  throw new SparkError('INVALID_PARAMETER_VALUE.DATETIME_UNIT', message);
}

function timestampAdd([unit, quantity, time]: Resolved[], site: CallSite): Resolved {
  const name = unitOf(unit, site);
  const size = UNIT_MICROS[name] ?? BigInt(UNIT_MONTHS[name]);
  const amount = operation(`${name}s`, BIGINT, [quantity], ([count]) => {
    const limit = (name in UNIT_MONTHS ? 2n ** 31n - 1n : 2n ** 63n - 1n) / size;
    const overflow = raise('DATETIME_OVERFLOW', `Adding {} of the unit ${name} overflows a timestamp.`, count);
    return when(`${count} NOT BETWEEN -${limit} AND ${limit}`, overflow, `${count} * ${size}`);
  });
  return operation(`timestampadd ${name}`, time.type, [time, amount], ([start, shift], emit) =>
    stepBy(name in UNIT_MONTHS ? Number(size) : size)(start, shift, emit),
  );
}

/** Whole months, as Java counts them: a last day that is not complete is dropped, and then the days are compared. */
function wholeMonths(start: Sql, end: Sql): string {
  const position = (date: Sql): string => `((year(${date}) * 12 + month(${date})) * 32 + day(${date}))`;
  const first = castSql(start, DATE);
  const lastDate = `${first} + ${castSql(`(epoch_us(${end}) - epoch_us(${start})) // ${MICROS_PER_DAY}`, INT)}`;
  return `((${position(lastDate)} - ${position(first)}) // 32)`;
}

function timestampDiff([unit, ...ends]: Resolved[], site: CallSite): Resolved {
  const name = unitOf(unit, site);
  const locals = ends.map((time) => wallClock(time, site));
  return operation(`timestampdiff ${name}`, BIGINT, locals, ([start, end]) =>
    name in UNIT_MONTHS
      ? `(${wholeMonths(start, end)} // ${UNIT_MONTHS[name]})`
      : `((epoch_us(${end}) - epoch_us(${start})) // ${UNIT_MICROS[name]})`,
  );
}

function timeBucket(width: Resolved, time: Resolved, origin: Resolved, site: CallSite): Resolved {
  const size = site.constant(width, 'bucket size') as number | bigint | null;
  if (size !== null && size <= 0) throw typeMismatch('VALUE_OUT_OF_RANGE', "A bucket's size must be positive.");
  site.constant(origin, 'origin');
  if (origin.type.kind !== time.type.kind)
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', 'The origin of time_bucket must have the type of the timestamp.');
  if (size === null) return constant(null, time.type);
  const isMonthly = typeof size === 'number';
  const args = [time, origin, wallClock(time, site), wallClock(origin, site)];
  return operation(
    'time_bucket',
    time.type,
    args,
    ([instant, start, local, localStart], emit) => {
      const [to, from] = isMonthly || size >= MICROS_PER_DAY ? [local, localStart] : [instant, start];
      const distance = (): string =>
        isMonthly
          ? `((year(${to}) - year(${from})) * 12 + month(${to}) - month(${from}))`
          : `(epoch_us(${to}) - epoch_us(${from}))`;
      const isEven = !isMonthly && (size < MICROS_PER_DAY || emit.zone.fixedOffset !== undefined);
      if (isEven) return `(${start} + to_microseconds(${floorDivideSql(distance, `${size}`)} * ${size}))`;
      const boundary = (index: string): string => {
        const shift = operand(`((${index}) * ${size})`, BIGINT);
        return stepBy(size)(start, shift, emit);
      };
      // The estimate is off by one where a month's day or a change of the clocks comes between.
      return emit.bind(floorDivideSql(distance, `${size}`), (index) => {
        const candidates = `list_transform([1, 0, -1], ${emit.lambda((step) => boundary(`${index} + ${step}`))})`;
        return `list_extract(list_filter(${candidates}, ${emit.lambda((edge) => `${edge} <= ${instant}`)}), 1)`;
      });
    },
    { variant: `${size} ${typeof size}` },
  );
}

export const shiftFunctions: FunctionTable = {
  timestampadd: custom({
    doc: 'A timestamp plus some units, from MICROSECOND to YEAR.',
    sqlOnly: true,
    params: { unit: STRING, quantity: BIGINT, ts: ANY_TIMESTAMP },
    resolve: timestampAdd,
  }),
  timestampdiff: custom({
    doc: 'The whole units from one timestamp to another, on the wall clock.',
    sqlOnly: true,
    params: { unit: STRING, start: TIMESTAMP, end: TIMESTAMP },
    resolve: timestampDiff,
  }),
  time_bucket: custom({
    doc: 'The start of the bucket that a timestamp falls in. Buckets are counted from `origin`, by default 1970.',
    params: {
      bucket_size: [DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL],
      ts: PLAIN_TIMESTAMP,
      origin: optional(PLAIN_TIMESTAMP),
    },
    namesItself: true,
    resolve([width, time, given], site) {
      const origin = given ?? site.cast(constant(0, DATE), time.type);
      const start = (): string => (given ? describe(given) : describeConstant(0n, time.type));
      const shownAs = (): string => `time_bucket(${describe(width)}, ${describe(time)}, ${start()})`;
      return { ...timeBucket(width, time, origin, site), shownAs };
    },
  }),
};
