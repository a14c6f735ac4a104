import { SparkError } from '../../../../plan/errors.js';
import { type FastPath, isAscii } from '../../../sql/fast-path.js';
import { type Sql, quote } from '../../../sql/text.js';
import { remembering } from '../../remembering.js';
import { Translation } from './translate.js';

export interface Match {
  readonly start: number;
  readonly end: number;
  /** Undefined for a group that took no part. */
  group(number: number): string | undefined;
}

/** A regular expression in Java's dialect. */
export class JavaPattern {
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  readonly matchesEmpty: boolean;
  readonly #regex: RegExp;
  readonly #re2: string | undefined;
  readonly #needsPlainText: boolean;

  constructor(source: string) {
    const { result, groupCount, groupNames, needsPlainText } = new Translation(source);
    this.groupCount = groupCount;
    this.groupNames = groupNames;
    this.matchesEmpty = result.matchesEmpty ?? false;
    this.#regex = new RegExp(result.js, 'gu');
    this.#re2 = result.re2;
    this.#needsPlainText = needsPlainText;
  }

  first(text: string, from = 0): Match | undefined {
    this.#regex.lastIndex = from;
    const found = this.#regex.exec(text);
    if (!found) return undefined;
    const group = (number: number): string | undefined => (number === 0 ? found[0] : found.groups![`g${number}`]);
    return { start: found.index, end: found.index + found[0].length, group };
  }

  all(text: string): Match[] {
    const matches: Match[] = [];
    for (let match = this.first(text); match;) {
      matches.push(match);
      const step = match.end > match.start ? 0 : text.codePointAt(match.end)! > 0xffff ? 2 : 1;
      match = this.first(text, match.end + step);
    }
    return matches;
  }

  /** The SQL that `call` makes of the pattern in RE2's dialect, where that finds the same matches in `text`. */
  native(text: Sql, call: (pattern: string) => string): FastPath | undefined {
    if (this.#re2 === undefined) return undefined;
    const test = this.#needsPlainText
      ? `${isAscii(text)} AND NOT contains(${text}, chr(10)) AND NOT contains(${text}, chr(13))`
      : undefined;
    return { test, sql: call(quote(this.#re2)) };
  }
}

const compile = remembering((source) => new JavaPattern(source));

export function javaPattern(source: string, functionName: string): JavaPattern {
  try {
    return compile(source);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const fault = error.message.split(': ').at(-1);
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.PATTERN',
      `The pattern '${source}' of ${functionName} is not valid: ${fault}.`,
    );
  }
}

/** Java's replacement text as its fixed texts and group numbers, or undefined where it is malformed. */
export function readReplacement(
  text: string,
  { groupCount, groupNames }: JavaPattern,
): (string | number)[] | undefined {
  const parts: (string | number)[] = [];
  for (const [token, escaped, digits, name] of text.matchAll(/\\([^])|\$(\d+)|\$\{(\w+)\}|[^\\$]+|[^]/g)) {
    if (token === '\\' || token === '$') return undefined;
    if (digits) {
      // The number takes as many digits as still name a group.
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) <= groupCount) length++;
      parts.push(Number(digits.slice(0, length)), digits.slice(length));
    } else parts.push(name ? (groupNames.get(name) ?? Infinity) : (escaped ?? token));
  }
  return parts.some((part) => typeof part === 'number' && part > groupCount) ? undefined : parts;
}
