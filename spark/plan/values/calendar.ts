import { floorDivide } from './numbers.js';

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_MINUTE = 60n * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60n * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24n * MICROS_PER_HOUR;
export const MILLIS_PER_DAY = 86_400_000;

/** The Gregorian calendar repeats every 400 years, which lets `Date` serve years beyond its range. */
const CYCLE_YEARS = 400;
const CYCLE_DAYS = 146_097;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface CivilTime extends CivilDate {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

/** Days since 1970. A month or day out of range carries over. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const cycles = Math.floor((year - 2000) / CYCLE_YEARS);
  return Date.UTC(year - cycles * CYCLE_YEARS, month - 1, day) / MILLIS_PER_DAY + cycles * CYCLE_DAYS;
}

export function civilFromDays(days: number): CivilDate {
  const cycles = Math.floor(days / CYCLE_DAYS);
  const date = new Date((days - cycles * CYCLE_DAYS) * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear() + cycles * CYCLE_YEARS, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil(year, month + 1, 1) - daysFromCivil(year, month, 1);
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

export function daysFromMicros(micros: bigint): number {
  return Number(floorDivide(micros, MICROS_PER_DAY));
}

export function civilFromMicros(micros: bigint): CivilTime {
  const days = daysFromMicros(micros);
  const sinceMidnight = Number(micros - BigInt(days) * MICROS_PER_DAY);
  const seconds = Math.floor(sinceMidnight / 1e6);
  return {
    ...civilFromDays(days),
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micro: sinceMidnight % 1e6,
  };
}

export function microsFromCivil({ year, month, day, hour, minute, second, micro }: CivilTime): bigint {
  const sinceMidnight = ((hour * 60 + minute) * 60 + second) * 1e6 + micro;
  return BigInt(daysFromCivil(year, month, day)) * MICROS_PER_DAY + BigInt(sinceMidnight);
}
