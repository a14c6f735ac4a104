import type {
  AnsiIntervalType,
  DayTimeIntervalType,
  DayTimeUnit,
  YearMonthIntervalType,
  YearMonthUnit,
} from '../types.js';
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from './calendar.js';
import { formatFraction, padDigits } from './datetimes.js';
import { absolute, parseDecimal, rescale } from './decimals.js';
import { fitsBits } from './numbers.js';
import type { CalendarInterval } from './value.js';

export const DAY_TIME_UNITS: readonly DayTimeUnit[] = ['day', 'hour', 'minute', 'second'];
export const INTERVAL_UNITS: readonly string[] = ['year', 'month', ...DAY_TIME_UNITS];

export const MICROS_PER_UNIT: Readonly<Record<DayTimeUnit, bigint>> = {
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
};

function unitsOf({ start, end }: DayTimeIntervalType): DayTimeUnit[] {
  return DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(start), DAY_TIME_UNITS.indexOf(end) + 1);
}

/** The interval type between two units given in lower case, or undefined when there is none. */
export function intervalType(start: string, end: string): AnsiIntervalType | undefined {
  const [from, to] = [start, end].map((unit) => DAY_TIME_UNITS.indexOf(unit as DayTimeUnit));
  if (from >= 0 && to >= from) return { kind: 'dayTimeInterval', start: start as DayTimeUnit, end: end as DayTimeUnit };
  if (!['year year', 'year month', 'month month'].includes(`${start} ${end}`)) return undefined;
  return { kind: 'yearMonthInterval', start: start as YearMonthUnit, end: end as YearMonthUnit };
}

/** The narrowest interval type that has all these units, or undefined where they mix months with days. */
export function intervalSpanning(units: readonly string[]): AnsiIntervalType | undefined {
  const present = INTERVAL_UNITS.filter((unit) => units.includes(unit));
  return intervalType(present[0], present.at(-1)!);
}

function asLiteral(body: string, { start, end }: AnsiIntervalType): string {
  return `INTERVAL '${body}' ${(start === end ? start : `${start} to ${end}`).toUpperCase()}`;
}

export function formatYearMonth(months: number, type: YearMonthIntervalType): string {
  const size = Math.abs(months);
  const years = Math.floor(size / 12);
  const body = type.start === 'month' ? size : type.end === 'year' ? years : `${years}-${size % 12}`;
  return asLiteral(`${months < 0 ? '-' : ''}${body}`, type);
}

export function formatDayTime(micros: bigint, type: DayTimeIntervalType): string {
  let rest = absolute(micros);
  let body = micros < 0n ? '-' : '';
  for (const unit of unitsOf(type)) {
    if (unit !== type.start) body += unit === 'hour' ? ' ' : ':';
    body += padDigits(rest / MICROS_PER_UNIT[unit], unit === 'day' ? 1 : 2);
    rest %= MICROS_PER_UNIT[unit];
  }
  return asLiteral(type.end === 'second' ? body + formatFraction(Number(rest)) : body, type);
}

export function formatCalendarInterval({ months, days, micros }: CalendarInterval): string {
  const secondMicros = micros % MICROS_PER_MINUTE;
  const size = absolute(secondMicros);
  const seconds = `${secondMicros < 0n ? '-' : ''}${size / MICROS_PER_SECOND}${formatFraction(Number(size % MICROS_PER_SECOND))}`;
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / MICROS_PER_HOUR,
    minutes: (micros % MICROS_PER_HOUR) / MICROS_PER_MINUTE,
    seconds,
  };
  const parts = Object.entries(amounts).filter(([, amount]) => Number(amount) !== 0);
  return parts.map(([unit, amount]) => `${amount} ${unit}`).join(' ') || '0 seconds';
}

/** Reads the quoted part of a year-month literal, such as `1-2`, or gives null. */
export function parseYearMonth(text: string, { start, end }: YearMonthIntervalType): number | null {
  const match = (start === end ? /^([+-]?)(\d+)$/ : /^([+-]?)(\d+)-(\d+)$/).exec(text.trim());
  if (!match || Number(match[3] ?? 0) > 11) return null;
  const size = Number(match[2]) * (start === 'year' ? 12 : 1) + Number(match[3] ?? 0);
  const months = match[1] === '-' ? 0 - size : size;
  return months === (months | 0) ? months : null;
}

/** Reads the quoted part of a day-time literal, such as `3 04:05`, or gives null. */
export function parseDayTime(text: string, type: DayTimeIntervalType): bigint | null {
  const units = unitsOf(type);
  const fields = units.map((unit, index) => (index === 0 ? '(\\d+)' : `${unit === 'hour' ? ' ' : ':'}(\\d\\d?)`));
  const match = new RegExp(`^([+-]?)${fields.join('')}${type.end === 'second' ? '(?:\\.(\\d{1,9}))?' : ''}$`).exec(
    text.trim(),
  );
  if (!match) return null;
  let size = BigInt((match[units.length + 2] ?? '').slice(0, 6).padEnd(6, '0'));
  for (const [index, unit] of units.entries()) {
    const amount = BigInt(match[index + 2]);
    if (index > 0 && amount > (unit === 'hour' ? 23n : 59n)) return null;
    size += amount * MICROS_PER_UNIT[unit];
  }
  const micros = match[1] === '-' ? -size : size;
  return fitsBits(micros, 64) ? micros : null;
}

/** Reads a whole literal (`INTERVAL '1-2' YEAR TO MONTH`) or its quoted part, as a cast does, or gives null. */
export function parseAnsiInterval(text: string, type: AnsiIntervalType): number | bigint | null {
  const literal = /^\s*INTERVAL\s+([+-]?)\s*'([^']*)'\s+(\w+)(?:\s+TO\s+(\w+))?\s*$/i.exec(text);
  if (literal && (literal[3].toLowerCase() !== type.start || (literal[4] ?? literal[3]).toLowerCase() !== type.end))
    return null;
  const body = literal?.[2] ?? text;
  const value = type.kind === 'dayTimeInterval' ? parseDayTime(body, type) : parseYearMonth(body, type);
  return value !== null && literal?.[1] === '-' ? -value : value;
}

const UNIT_SIZES = new Map<string, Partial<CalendarInterval>>([
  ['year', { months: 12 }],
  ['month', { months: 1 }],
  ['week', { days: 7 }],
  ['day', { days: 1 }],
  ['hour', { micros: MICROS_PER_HOUR }],
  ['minute', { micros: MICROS_PER_MINUTE }],
  ['second', { micros: MICROS_PER_SECOND }],
  ['millisecond', { micros: 1000n }],
  ['microsecond', { micros: 1n }],
]);

/** The unit that a word names, in the singular, or undefined. */
export function intervalUnit(word: string): string | undefined {
  const unit = word.toLowerCase().replace(/s$/, '');
  return UNIT_SIZES.has(unit) ? unit : undefined;
}

/** Reads amounts with units, such as `1 day -2 hours`, or gives null. */
export function parseCalendarInterval(text: string): (CalendarInterval & { units: string[] }) | null {
  const words = text
    .trim()
    .replace(/^interval\s+/i, '')
    .replace(/([+-])\s+/g, '$1')
    .split(/\s+/);
  const total = { months: 0, days: 0, micros: 0n, units: [] as string[] };
  for (let index = 0; index < words.length; index += 2) {
    const unit = intervalUnit(words[index + 1] ?? '');
    const amount = /e/i.test(words[index]) ? null : parseDecimal(words[index]);
    if (!unit || !amount || amount.scale > (unit === 'second' ? 9 : 0)) return null;
    const { months = 0, days = 0, micros = 0n } = UNIT_SIZES.get(unit)!;
    total.months += Number(amount.unscaled) * months;
    total.days += Number(amount.unscaled) * days;
    total.micros += (rescale(amount, 9) * micros) / 1_000_000_000n;
    total.units.push(unit);
  }
  return total.months === (total.months | 0) && total.days === (total.days | 0) && fitsBits(total.micros, 64)
    ? total
    : null;
}
