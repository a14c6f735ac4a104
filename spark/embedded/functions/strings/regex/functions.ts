import { SparkError } from '../../../../plan/errors.js';
import { BOOLEAN, type DataType, INT, STRING, arrayOf } from '../../../../plan/types.js';
import { operation } from '../../../resolved/expression.js';
import type { Emitter, Operand } from '../../../sql/emitter.js';
import { type FastPath, fastOr } from '../../../sql/fast-path.js';
import { castSql, quote, when } from '../../../sql/text.js';
import { typeMismatch } from '../../../types/coercion.js';
import { bytewiseSql } from '../../bytewise.js';
import { type FunctionTable, custom, optional, plain, scalar, shownAs } from '../../define.js';
import { hybrid } from '../../hybrid.js';
import { classSplit } from './class-split.js';
import { type JavaPattern, type Match, javaPattern, readReplacement } from './pattern.js';

/** DuckDB's functions reach no further. */
const MAX_NATIVE_GROUP = 9;

/** A constant pattern. One that is not valid fails only when a row needs it. */
function fixed({ constant }: Operand): JavaPattern | undefined {
  try {
    return typeof constant === 'string' ? javaPattern(constant, '') : undefined;
  } catch {
    return undefined;
  }
}

/** A constant pattern for a search that goes on after a match. The engines do that differently after an empty one. */
function repeatable(pattern: Operand): JavaPattern | undefined {
  const compiled = fixed(pattern);
  return compiled?.matchesEmpty ? undefined : compiled;
}

function withGroup(pattern: JavaPattern | undefined, { constant }: Operand): JavaPattern | undefined {
  const isKnown = typeof constant === 'number' && constant >= 0 && constant <= MAX_NATIVE_GROUP;
  return isKnown && pattern && constant <= pattern.groupCount ? pattern : undefined;
}

function groupText(match: Match, index: number, { groupCount }: JavaPattern): string {
  if (index >= 0 && index <= groupCount) return match.group(index) ?? '';
  const message = `The pattern has the groups 0 to ${groupCount}, and no group ${index}.`;
  throw new SparkError('INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX', message);
}

function replaceAll(whole: string, source: string, replacement: string, position: number): string {
  const start = position === 1 ? 0 : [...whole].slice(0, position - 1).join('').length;
  if (start > 0 && start >= whole.length) return whole;
  const [text, pattern] = [whole.slice(start), javaPattern(source, 'regexp_replace')];
  const parts = readReplacement(replacement, pattern);
  let [result, end] = [whole.slice(0, start), 0];
  for (const match of pattern.all(text)) {
    if (!parts) {
      const message = `The replacement '${replacement}' is not valid: $ must name a group of the pattern, or have a backslash before it.`;
      throw new SparkError('INVALID_REGEXP_REPLACE', message);
    }
    result += text.slice(end, match.start);
    for (const part of parts) result += typeof part === 'string' ? part : (match.group(part) ?? '');
    end = match.end;
  }
  return result + text.slice(end);
}

function nativeReplace([text, source, replacement, position]: readonly Operand[]): FastPath | undefined {
  const pattern = repeatable(source);
  if (!pattern || position.constant !== 1 || typeof replacement.constant !== 'string') return undefined;
  const parts = readReplacement(replacement.constant, pattern);
  if (!parts || parts.some((part) => typeof part === 'number' && part > MAX_NATIVE_GROUP)) return undefined;
  const rewrite = parts
    .map((part) => (typeof part === 'number' ? `\\${part}` : part.replaceAll('\\', '\\\\')))
    .join('');
  return pattern.native(text, (re2) => `regexp_replace(${text}, ${re2}, ${quote(rewrite)}, 'g')`);
}

export function split(text: string, source: string, limit: number): string[] {
  const cuts = javaPattern(source, 'split')
    .all(text)
    .filter(({ start, end }) => end > 0 && (source !== '' || start < text.length))
    .slice(0, limit > 0 ? limit - 1 : undefined);
  return [...cuts, undefined].map((cut, index) => text.slice(cuts[index - 1]?.end ?? 0, cut?.start));
}

/** The first pieces of a list, and then the rest of them as they were in the text. */
function limited(pieces: string, separator: string, limit: number, emit: Emitter): string {
  if (limit <= 0) return pieces;
  return emit.bind(pieces, (all) => {
    const rest = `list_aggregate(list_slice(${all}, ${limit}, -1), 'string_agg', ${separator})`;
    return when(`len(${all}) > ${limit}`, `list_append(list_slice(${all}, 1, ${limit - 1}), ${rest})`, all);
  });
}

function nativeSplit([text, source, limit]: readonly Operand[], emit: Emitter): FastPath | undefined {
  if (typeof limit.constant !== 'number' || typeof source.constant !== 'string') return undefined;
  if (/^([^\\.^$*+?()[\]{}|]|\\[!-/:-@[-`{-~])+$/.test(source.constant)) {
    const separator = quote(source.constant.replace(/\\(.)/g, '$1'));
    return { sql: limited(`string_split(${text}, ${separator})`, separator, limit.constant, emit) };
  }
  if (limit.constant > 0) return undefined;
  // DuckDB searches each remainder afresh, so it would find the start of the text there.
  if (/(?<!\[)\^|\\[AbB]/.test(source.constant)) return undefined;
  return repeatable(source)?.native(text, (re2) => `string_split_regex(${text}, ${re2})`);
}

function splitSql(args: readonly Operand[], emit: Emitter, type: DataType): string {
  const [text, source, limit] = args;
  const pattern = fixed(source);
  const isWhole = typeof limit.constant === 'number' && limit.constant <= 0;
  const byClass = pattern && isWhole && classSplit(source.constant as string, pattern);
  if (byClass) return bytewiseSql(text, type, byClass, undefined, emit);
  return fastOr(nativeSplit(args, emit), split, args, type, emit);
}

export const regexFunctions: FunctionTable = {
  rlike: hybrid({
    doc: 'Whether a Java regular expression matches anywhere in the text.',
    aliases: ['regexp', 'regexp_like'],
    params: { str: STRING, regexp: STRING },
    returns: BOOLEAN,
    display: (args, name) => shownAs(name.toUpperCase())(args),
    native: ([text, pattern]) => fixed(pattern)?.native(text, (re2) => `regexp_matches(${text}, ${re2})`),
    js: (text: string, source: string) => javaPattern(source, 'rlike').first(text) !== undefined,
  }),
  regexp_extract: hybrid({
    doc: 'A group of the first match of a Java regular expression, or empty text.',
    params: { str: STRING, pattern: plain(STRING), idx: optional(INT, 1) },
    returns: STRING,
    native: ([text, pattern, index]) =>
      withGroup(fixed(pattern), index)?.native(text, (re2) => `regexp_extract(${text}, ${re2}, ${index})`),
    js(text: string, source: string, index: number) {
      const pattern = javaPattern(source, 'regexp_extract');
      const match = pattern.first(text);
      return match ? groupText(match, index, pattern) : '';
    },
  }),
  regexp_extract_all: hybrid({
    doc: 'A group of each match of a Java regular expression.',
    params: { str: STRING, regexp: STRING, idx: optional(INT, 1) },
    returns: arrayOf(STRING),
    native: ([text, pattern, index], emit) =>
      withGroup(repeatable(pattern), index)?.native(text, (re2) => {
        const orEmpty = emit.lambda((group) => `coalesce(${group}, '')`);
        return `list_transform(regexp_extract_all(${text}, ${re2}, ${index}), ${orEmpty})`;
      }),
    js(text: string, source: string, index: number) {
      const pattern = javaPattern(source, 'regexp_extract_all');
      return pattern.all(text).map((match) => groupText(match, index, pattern));
    },
  }),
  regexp_replace: custom({
    doc: 'The text with each match of a Java regular expression replaced. $1 stands for the first group.',
    params: { string: STRING, pattern: plain(STRING), replacement: plain(STRING), position: optional(INT, 1) },
    resolve(args, site) {
      const position = site.constant(args[3], 'position') as number | null;
      if (position !== null && position < 1)
        throw typeMismatch('VALUE_OUT_OF_RANGE', `The position of regexp_replace counts from 1, and is ${position}.`);
      return operation('regexp_replace', STRING, args, (operands, emit) =>
        fastOr(nativeReplace(operands), replaceAll, operands, STRING, emit),
      );
    },
  }),
  regexp_count: hybrid({
    doc: 'How often a Java regular expression matches.',
    params: { str: STRING, regexp: STRING },
    returns: INT,
    native: ([text, pattern]) =>
      repeatable(pattern)?.native(text, (re2) => castSql(`len(regexp_extract_all(${text}, ${re2}))`, INT)),
    js: (text: string, source: string) => javaPattern(source, 'regexp_count').all(text).length,
  }),
  regexp_substr: hybrid({
    doc: 'The first match of a Java regular expression, or null.',
    params: { str: STRING, regexp: STRING },
    returns: STRING,
    nullable: true,
    native: ([text, pattern]) => fixed(pattern)?.native(text, (re2) => `nullif(regexp_extract(${text}, ${re2}), '')`),
    js: (text: string, source: string) => javaPattern(source, 'regexp_substr').first(text)?.group(0) || null,
  }),
  regexp_instr: hybrid({
    doc: 'The position of the first match of a Java regular expression, from 1, or 0.',
    params: { str: STRING, regexp: STRING, idx: optional(INT, 0) },
    returns: INT,
    // Cutting the text off at the first match leaves what comes before it.
    native: ([text, pattern, index], emit) =>
      index.nullable
        ? undefined
        : repeatable(pattern)?.native(text, (re2) => {
            const head = `regexp_replace(${text}, '(?:' || ${re2} || ')(?s:.*)', '')`;
            return emit.bind(`length(${head})`, (size) =>
              castSql(when(`${size} = length(${text})`, '0', `${size} + 1`), INT),
            );
          }),
    js(text: string, source: string) {
      const match = javaPattern(source, 'regexp_instr').first(text);
      return match ? [...text.slice(0, match.start)].length + 1 : 0;
    },
  }),
  split: scalar({
    doc: 'The pieces of text between the matches of a Java regular expression. A positive `limit` caps their number.',
    params: { str: STRING, pattern: plain(STRING), limit: optional(INT, -1) },
    returns: arrayOf(STRING, false),
    sql: splitSql,
  }),
};
