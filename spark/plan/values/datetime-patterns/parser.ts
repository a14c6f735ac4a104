import { civilFromDays, daysFromCivil, isValidDate, microsFromCivil } from '../calendar.js';
import { fitsBits } from '../numbers.js';
import { TimeZone } from '../time-zone.js';
import { MONTH_NAMES, type PatternPart, readPattern } from './pattern.js';
import { zoneOfAbbreviation } from './zone-names.js';

/** A wall-clock time, with the zone that the text named, if any. */
export interface ParsedDatetime {
  readonly local: bigint;
  readonly zone?: TimeZone;
}

/** Gives null for text that does not match, or that names no real date. */
export type DatetimeParser = (text: string) => ParsedDatetime | null;

interface State {
  readonly text: string;
  position: number;
  /** By pattern letter. */
  fields: Partial<Record<string, number>>;
  zone?: TimeZone;
}

type Step = (state: State) => boolean;
type Field = Extract<PatternPart, { kind: 'field' }>;

const MAX_DIGITS = 19;
const OFFSETS = [/[+-]\d\d(\d\d)?/, /[+-]\d{4}/, /[+-]\d\d:\d\d/, /[+-]\d{4}(\d\d)?/, /[+-]\d\d:\d\d(:\d\d)?/].map(
  ({ source }) => source,
);

function store(state: State, letter: string, value: number): boolean {
  return (state.fields[letter] ??= value) === value;
}

function matching(source: string, accept: (found: string, state: State) => boolean): Step {
  const pattern = new RegExp(source, 'iy');
  return (state) => {
    pattern.lastIndex = state.position;
    const found = pattern.exec(state.text)?.[0];
    if (found === undefined) return false;
    state.position += found.length;
    return accept(found, state);
  };
}

function oneOf(letter: string, names: readonly string[], first: number): Step {
  const keys = names.map((name) => name.toLowerCase());
  return matching(keys.join('|'), (found, state) => store(state, letter, keys.indexOf(found.toLowerCase()) + first));
}

/** The least and the most digits of a part that is a number. */
function widthOf(part: PatternPart): [number, number] | undefined {
  if (part.kind !== 'field') return undefined;
  const { letter, count } = part;
  if (letter === 'y') return [count, count === 2 ? 2 : MAX_DIGITS];
  if (letter === 'D') return [count, count === 1 ? MAX_DIGITS : 3];
  if (letter === 'S') return count === 1 ? [1, 1] : undefined;
  return 'MLdHkKhms'.includes(letter) && count < 3 ? [count, count === 1 ? MAX_DIGITS : 2] : undefined;
}

/** A number of open width leaves digits for the fixed ones right after it, as the year in `yyyyMMdd` does. */
function digitsReserved(following: readonly PatternPart[]): number {
  let reserved = 0;
  for (const part of following) {
    const width = widthOf(part);
    if (!width || width[0] !== width[1]) break;
    reserved += width[0];
  }
  return reserved;
}

function numberStep({ letter, count }: Field, [least, most]: [number, number], reserved: number): Step {
  const isFullYear = letter === 'y' && count !== 2;
  return (state) => {
    const { text } = state;
    const sign = isFullYear && (text[state.position] === '-' || text[state.position] === '+') && text[state.position++];
    let available = 0;
    while (available < most + reserved && /\d/.test(text[state.position + available] ?? '')) available++;
    const length = Math.max(least, available - reserved);
    if (available < least || (sign !== '-' && (sign === '+') !== (isFullYear && count > 3 && length > count)))
      return false;
    const value = Number(text.slice(state.position, (state.position += length)));
    if (letter === 'y' && count === 2) return store(state, 'y', 2000 + value);
    return store(state, letter === 'L' ? 'M' : letter, sign === '-' ? -value : value);
  };
}

function zoneStep({ letter, count }: Field): Step {
  const taking = (source: string, find: (text: string) => TimeZone | null): Step =>
    matching(source, (found, state) => (state.zone = find(found) ?? undefined) !== undefined);
  const offset = (source: string): Step => taking(source, (text) => TimeZone.find(text.toUpperCase()));
  if (letter === 'V' || letter === 'z') {
    const find = (text: string): TimeZone | null => (letter === 'z' && zoneOfAbbreviation(text)) || TimeZone.find(text);
    return taking(String.raw`(UTC|GMT|UT)?${OFFSETS[4]}|[a-z]+(/[\w+-]+)*`, find);
  }
  if (letter === 'O' && count === 1) return offset(String.raw`GMT([+-]\d\d?(:\d\d){0,2})?`);
  if (letter === 'O' || (letter === 'Z' && count === 4)) return offset(`GMT(${OFFSETS[4]})?`);
  if (letter === 'Z') return offset(count === 5 ? `Z|${OFFSETS[4]}` : OFFSETS[1]);
  return offset(`${letter === 'X' ? 'Z|' : ''}${OFFSETS[count - 1]}`);
}

function fieldStep(part: Field, following: readonly PatternPart[]): Step {
  const { letter, count } = part;
  if (letter === 'S')
    return matching(`\\d{1,${count}}`, (found, state) => store(state, 'S', Number(found.padEnd(6, '0').slice(0, 6))));
  const width = widthOf(part);
  if (width) return numberStep(part, width, digitsReserved(following));
  if (letter === 'a') return oneOf('a', ['AM', 'PM'], 0);
  if (letter === 'G') return oneOf('G', count < 4 ? ['BC', 'AD'] : ['Before Christ', 'Anno Domini'], 0);
  if (!'ML'.includes(letter)) return zoneStep(part);
  return oneOf('M', count === 4 ? MONTH_NAMES : MONTH_NAMES.map((name) => name.slice(0, 3)), 1);
}

function stepOf(parts: readonly PatternPart[]): Step {
  const steps = parts.map((part, index): Step => {
    if (part.kind === 'field') return fieldStep(part, parts.slice(index + 1));
    if (part.kind === 'text') return matching(part.text.replace(/[^\w\s]/g, '\\$&'), () => true);
    const inner = stepOf(part.parts);
    return (state) => {
      const attempt = { ...state, fields: { ...state.fields } };
      if (inner(attempt)) Object.assign(state, attempt);
      return true;
    };
  });
  return (state) => steps.every((step) => step(state));
}

function resolveHour({ H, k, K, h, a }: State['fields']): number | null {
  const outside = (value: number | undefined, least: number, most: number): boolean =>
    value !== undefined && (value < least || value > most);
  if (outside(H, 0, 23) || outside(k, 1, 24) || outside(K, 0, 11) || outside(h, 1, 12)) return null;
  const hour = H ?? (k === undefined ? ((K ?? h ?? 0) % 12) + 12 * (a ?? 0) : k % 24);
  const agrees = (value: number | undefined, period: number): boolean =>
    value === undefined || value % period === hour % period;
  return agrees(k, 24) && agrees(K, 12) && agrees(h, 12) && (a === undefined || a === +(hour > 11)) ? hour : null;
}

function resolve(fields: State['fields']): bigint | null {
  const { y = 1970, G, D, M, d, m: minute = 0, s: second = 0, S: micro = 0 } = fields;
  const year = G === 0 ? 1 - y : y;
  const date = D === undefined ? { year, month: M ?? 1, day: d ?? 1 } : civilFromDays(daysFromCivil(year, 1, D));
  const hour = resolveHour(fields);
  if (hour === null || minute > 59 || second > 59 || !isValidDate(year, date.month, date.day)) return null;
  if (date.year !== year || date.month !== (M ?? date.month) || date.day !== (d ?? date.day)) return null;
  const local = microsFromCivil({ ...date, hour, minute, second, micro });
  return fitsBits(local, 64) ? local : null;
}

/** Compiles one of Spark's datetime patterns, or throws where it is not valid. Missing fields are those of 1970-01-01. */
export function compileDatetimeParser(pattern: string): DatetimeParser {
  const step = stepOf(readPattern(pattern, 'parse'));
  return (text) => {
    const state: State = { text, position: 0, fields: {} };
    const local = step(state) && state.position === text.length ? resolve(state.fields) : null;
    return local === null ? null : { local, zone: state.zone };
  };
}
