import { type PatternPart, readPattern, usesLetter } from '../../../plan/values/datetime-patterns/pattern.js';
import type { FastPath } from '../../sql/fast-path.js';
import { type Sql, quote } from '../../sql/text.js';

/** For a run of pattern letters: DuckDB's specifier, and the text that both it and Spark parse the same. */
const SPECIFIERS: Readonly<Record<string, readonly [specifier: string, parsed?: string]>> = {
  yyyy: ['%Y', String.raw`[1-9]\d{3}`],
  y: ['%Y'],
  yy: ['%y'],
  MMMM: ['%B'],
  MMM: ['%b', '(Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)'],
  MM: ['%m', String.raw`\d\d`],
  M: ['%-m', String.raw`\d\d?\b`],
  dd: ['%d', String.raw`\d\d`],
  d: ['%-d', String.raw`\d\d?\b`],
  DDD: ['%j'],
  D: ['%-j'],
  EEEE: ['%A'],
  EEE: ['%a'],
  EE: ['%a'],
  E: ['%a'],
  HH: ['%H', String.raw`([01]\d|2[0-3])`],
  H: ['%-H', String.raw`([01]?\d|2[0-3])\b`],
  hh: ['%I', '(0[1-9]|1[0-2])'],
  h: ['%-I', String.raw`(0?[1-9]|1[0-2])\b`],
  a: ['%p', '[AP]M'],
  mm: ['%M', String.raw`[0-5]\d`],
  m: ['%-M'],
  ss: ['%S', String.raw`[0-5]\d`],
  s: ['%-S'],
  SSS: ['%g', String.raw`\d{3}`],
  SSSSSS: ['%f', String.raw`\d{6}`],
};

function translate(part: PatternPart): readonly [string, string?] | undefined {
  if (part.kind === 'field') return SPECIFIERS[part.letter.repeat(part.count)];
  if (part.kind === 'optional' || !/^[ -~]+$/.test(part.text)) return undefined;
  return [part.text.replaceAll('%', '%%'), /^[-/:., T]$/.test(part.text) ? `[${part.text}]` : undefined];
}

/** DuckDB's formatting of a wall-clock time, where it has the pattern's letters. */
export function nativeFormat(local: Sql, pattern: string): FastPath | undefined {
  if (pattern === 'EEEE') return { sql: `dayname(${local})` };
  if (pattern === 'MMMM') return { sql: `monthname(${local})` };
  const parts = readPattern(pattern, 'format');
  const pieces = parts.map((part) => translate(part)?.[0]);
  if (pieces.length === 0 || pieces.includes(undefined)) return undefined;
  const sql = `strftime(${local}, ${quote(pieces.join(''))})`;
  if (!usesLetter(parts, 'y')) return { sql };
  return { test: `${local} BETWEEN TIMESTAMP '1000-01-01' AND TIMESTAMP '9999-12-31'`, sql };
}

/** DuckDB's parsing to a wall-clock time, for plain patterns and the texts that plainly match them. */
export function nativeParse(text: Sql, pattern: string): FastPath | undefined {
  const parts = readPattern(pattern, 'parse');
  const pieces = parts.map(translate);
  const letters = parts.flatMap((part) => (part.kind === 'field' ? [part.letter === 'h' ? 'H' : part.letter] : []));
  const isPlain =
    pieces.every((piece) => piece?.[1]) &&
    letters.includes('y') &&
    new Set(letters).size === letters.length &&
    usesLetter(parts, 'h') === usesLetter(parts, 'a') &&
    // Java lets the year take the digits of a fraction that follows with no separator.
    !/[a-z]S/.test(pattern);
  if (!isPlain) return undefined;
  const [format, shape] = [0, 1].map((side) => quote(pieces.map((piece) => piece![side]).join('')));
  const parsed = (): string => `try_strptime(${text}, ${format})`;
  return { test: `regexp_full_match(${text}, ${shape}) AND ${parsed()} IS NOT NULL`, sql: parsed() };
}
