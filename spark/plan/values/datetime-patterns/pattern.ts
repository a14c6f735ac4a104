import { SparkError } from '../../errors.js';

/** A piece of a datetime pattern: fixed text, a run of one letter, or a part in square brackets. */
export type PatternPart =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'field'; readonly letter: string; readonly count: number }
  | { readonly kind: 'optional'; readonly parts: PatternPart[] };

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** How often each letter may be repeated. */
const COUNTS: readonly (readonly [letters: string, counts: readonly number[]])[] = [
  ['aF', [1]],
  ['dhHkKms', [1, 2]],
  ['D', [1, 2, 3]],
  ['GMLEQqz', [1, 2, 3, 4]],
  ['XxZ', [1, 2, 3, 4, 5]],
  ['y', [1, 2, 3, 4, 5, 6]],
  ['S', [1, 2, 3, 4, 5, 6, 7, 8, 9]],
  ['V', [2]],
  ['O', [1, 4]],
];
const FORMAT_ONLY = 'EFQq';
const WEEK_BASED = 'YWwuec';

function badPattern(pattern: string, fault: string): SparkError {
  // Spark tells apart the patterns that its versions before 3.0 took.
  const unquoted = pattern.replace(/'[^']*'/g, '');
  const workedOnce = !/[^\W\d_GyMdkHmsSEDFwWahKzZYuecXL]|'|X{4}/.test(unquoted);
  return new SparkError(
    workedOnce
      ? 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION'
      : 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION',
    `The datetime pattern '${pattern}' is not valid: ${fault}.`,
  );
}

function fieldFault(run: string, use: 'format' | 'parse'): string | undefined {
  const [letter] = run;
  const counts = COUNTS.find(([letters]) => letters.includes(letter))?.[1];
  if (WEEK_BASED.includes(letter)) return `${letter} counts by weeks, which Spark refuses. The year is y`;
  if (!counts) return `${letter} has no meaning. Put fixed text in single quotes`;
  if (!counts.includes(run.length)) return `${letter} cannot stand ${run.length} times in a row`;
  return use === 'parse' && FORMAT_ONLY.includes(letter) ? `${letter} serves only for formatting` : undefined;
}

/** Splits one of Spark's datetime patterns, which are a subset of Java's, or throws. */
export function readPattern(pattern: string, use: 'format' | 'parse'): PatternPart[] {
  const open: PatternPart[][] = [[]];
  for (const [token, quoted, letter] of pattern.matchAll(/'((?:[^']|'')*)'|([a-zA-Z])\2*|[^]/g)) {
    const parts = open.at(-1)!;
    if (letter) {
      const fault = fieldFault(token, use);
      if (fault) throw badPattern(pattern, fault);
      parts.push({ kind: 'field', letter, count: token.length });
    } else if (quoted !== undefined) parts.push({ kind: 'text', text: quoted.replaceAll("''", "'") || "'" });
    else if (token === '[') {
      open.push([]);
      parts.push({ kind: 'optional', parts: open.at(-1)! });
    } else if (token === ']' && open.length > 1) open.pop();
    else if (token === "'") throw badPattern(pattern, 'a quote is not closed');
    else if ('{}#]'.includes(token)) throw badPattern(pattern, `${token} must be in single quotes`);
    else parts.push({ kind: 'text', text: token });
  }
  return open[0];
}

export function usesLetter(parts: readonly PatternPart[], letters: string): boolean {
  return parts.some((part) =>
    part.kind === 'optional' ? usesLetter(part.parts, letters) : part.kind === 'field' && letters.includes(part.letter),
  );
}
