import { illegalArgument } from '../../errors.js';
import { type CivilTime, civilFromMicros, daysFromCivil, daysFromMicros } from '../calendar.js';
import { padDigits } from '../datetimes.js';
import type { TimeZone } from '../time-zone.js';
import { DAY_NAMES, MONTH_NAMES, type PatternPart, readPattern, usesLetter } from './pattern.js';
import { formatOffset, zoneId, zoneName } from './zone-names.js';

interface Moment extends CivilTime {
  readonly days: number;
  readonly micros: bigint;
  readonly zone: TimeZone | undefined;
}

type Printer = (moment: Moment) => string;

const NUMBERS: Readonly<Record<string, (moment: Moment) => number>> = {
  M: ({ month }) => month,
  L: ({ month }) => month,
  d: ({ day }) => day,
  D: ({ days, year }) => days - daysFromCivil(year, 1, 0),
  F: ({ day }) => ((day - 1) % 7) + 1,
  Q: ({ month }) => Math.ceil(month / 3),
  q: ({ month }) => Math.ceil(month / 3),
  H: ({ hour }) => hour,
  k: ({ hour }) => hour || 24,
  K: ({ hour }) => hour % 12,
  h: ({ hour }) => hour % 12 || 12,
  m: ({ minute }) => minute,
  s: ({ second }) => second,
};
const ZONE_LETTERS = 'VzOXxZ';

function formatYear(year: number, count: number): string {
  const digits = padDigits(Math.abs(year), count);
  if (count === 2) return digits.slice(-2);
  return (year < 0 ? '-' : count > 3 && digits.length > count ? '+' : '') + digits;
}

function formatZone(letter: string, count: number, zone: TimeZone, instant: bigint): string {
  if (letter === 'V') return zoneId(zone);
  if (letter === 'z') return zoneName(zone, instant, count === 4 ? 'long' : 'short');
  const offset = zone.offsetAt(instant);
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    const text = offset === 0 ? '' : formatOffset(offset, 5);
    return `GMT${count === 4 ? text : text.replace(/^(.)0/, '$1').replace(/:00$/, '')}`;
  }
  if (offset === 0 && (letter === 'X' || (letter === 'Z' && count === 5))) return 'Z';
  return formatOffset(offset, letter === 'Z' && count < 4 ? 2 : count);
}

function fieldPrinter(letter: string, count: number, hasEra: boolean): Printer {
  const sized = (name: string): string => (count === 4 ? name : name.slice(0, 3));
  if (ZONE_LETTERS.includes(letter)) {
    return ({ zone, micros }) => {
      if (!zone) throw illegalArgument(`The pattern letter ${letter} needs a time zone, and this value has none.`);
      return formatZone(letter, count, zone, micros);
    };
  }
  if (letter === 'y') return ({ year }) => formatYear(hasEra && year < 1 ? 1 - year : year, count);
  if (letter === 'G') return ({ year }) => (count < 4 ? ['BC', 'AD'] : ['Before Christ', 'Anno Domini'])[+(year > 0)];
  if (letter === 'E') return ({ days }) => sized(DAY_NAMES[((days % 7) + 10) % 7]);
  if (letter === 'a') return ({ hour }) => (hour < 12 ? 'AM' : 'PM');
  if (letter === 'S') return ({ micro }) => padDigits(micro, 6).padEnd(count, '0').slice(0, count);
  const read = NUMBERS[letter];
  if (count < 3 || letter === 'D') return (moment) => padDigits(read(moment), count);
  if ('ML'.includes(letter)) return ({ month }) => sized(MONTH_NAMES[month - 1]);
  return (moment) => (count === 3 ? `Q${read(moment)}` : `${['1st', '2nd', '3rd', '4th'][read(moment) - 1]} quarter`);
}

function printerOf(parts: readonly PatternPart[], hasEra: boolean): Printer {
  const printers = parts.map((part): Printer => {
    if (part.kind === 'text') return () => part.text;
    if (part.kind === 'field') return fieldPrinter(part.letter, part.count, hasEra);
    const [inner, needsZone] = [printerOf(part.parts, hasEra), usesLetter(part.parts, ZONE_LETTERS)];
    return (moment) => (needsZone && !moment.zone ? '' : inner(moment));
  });
  return (moment) => printers.reduce((text, print) => text + print(moment), '');
}

/** Formats an instant in `zone`. With no zone, `micros` is a wall-clock time. */
export type DatetimeFormatter = (micros: bigint, zone?: TimeZone) => string;

/** Compiles one of Spark's datetime patterns, or throws where it is not valid. */
export function compileDatetimeFormatter(pattern: string): DatetimeFormatter {
  const parts = readPattern(pattern, 'format');
  const print = printerOf(parts, usesLetter(parts, 'G'));
  return (micros, zone) => {
    const local = zone ? zone.toLocal(micros) : micros;
    return print({ ...civilFromMicros(local), days: daysFromMicros(local), micros, zone });
  };
}
