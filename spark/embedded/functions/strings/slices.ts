import { BIGINT, BINARY, INT, STRING } from '../../../plan/types.js';
import type { Value } from '../../../plan/values/value.js';
import { describe } from '../../resolved/describe.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import type { Operand } from '../../sql/emitter.js';
import { isAscii } from '../../sql/fast-path.js';
import { type Sql, castSql, raise, unlessNull, when } from '../../sql/text.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  firstType,
  optional,
  plain,
  scalar,
  shownAs,
} from '../define.js';
import { hybrid } from '../hybrid.js';
import { TEXT_OR_BYTES, lengthSql } from './characters.js';

const TO_THE_END = 2 ** 31 - 1;

/** `count` characters or bytes from the position `start`. Neither may be negative, and `start` counts from 1. */
function part(value: Operand, start: Sql, count: Sql): string {
  if (value.type.kind === 'string') return `substring(${value}, ${start}, ${count})`;
  return `array_slice(${value}, ${start}, ${castSql(start, BIGINT)} + ${count} - 1)`;
}

function substring([value, position, count]: readonly Operand[]): string {
  if (Number(position.constant) > 0 && Number(count.constant) > 0) return part(value, position, count);
  const start = (): string =>
    when(`${position} < 0`, `${lengthSql(value)} + ${position} + 1`, `${position} = 0`, '1', castSql(position, BIGINT));
  const sql = part(value, `greatest(${start()}, 1)`, `greatest(${count} + least(${start()} - 1, 0), 0)`);
  return unlessNull([position, count], sql);
}

function overlay([source, replacement, position, count]: Resolved[], site: CallSite): Resolved {
  if (source.type.kind !== replacement.type.kind) site.unify([source, replacement], false);
  const zero = constant(0, INT);
  const dropped = site.call('if', site.call('<', count, zero), site.call('length', replacement), count);
  return site.call(
    'concat',
    site.call('substring', source, constant(1, INT), site.call('-', position, constant(1, INT))),
    replacement,
    site.call('substring', source, site.call('+', position, dropped)),
  );
}

/** DuckDB's trim decodes the whole text, so it is kept for text with several spaces at an end. */
function trimSpaces(name: string, text: Operand): string {
  const has = (spaces: string): [atStart: string, atEnd: string] => [
    name === 'rtrim' ? 'false' : `prefix(${text}, '${spaces}')`,
    name === 'ltrim' ? 'false' : `suffix(${text}, '${spaces}')`,
  ];
  const [atStart, atEnd] = has(' ');
  return when(
    `NOT (${atStart} OR ${atEnd})`,
    text,
    `NOT (${has('  ')[0]} OR ${atEnd})`,
    `substring(${text}, 2)`,
    `${name}(${text}, ' ')`,
  );
}

function trimming(name: string, side: string, where: string): FunctionDefinition {
  return scalar({
    doc: `The text without spaces, or without any of the characters in \`trim\`, at ${where}.`,
    params: { trim: STRING, str: optional(STRING) },
    returns: STRING,
    display: ([first, text]) => (text === undefined ? `${name}(${first})` : `TRIM(${side} ${first} FROM ${text})`),
    sql: ([first, text]) => (text ? `${name}(${text}, ${first})` : trimSpaces(name, first)),
  });
}

function padBytes(name: string, bytes: Uint8Array, length: number, pad: Uint8Array): Value {
  const kept = bytes.subarray(0, Math.max(0, length));
  const filling = pad.length === 0 ? pad : Buffer.alloc(Math.max(0, length - kept.length), pad);
  return new Uint8Array(Buffer.concat(name === 'lpad' ? [filling, kept] : [kept, filling]));
}

function padding(name: 'lpad' | 'rpad', side: string): FunctionDefinition {
  const resolve = ([value, length, given]: Resolved[], site: CallSite): Resolved => {
    const isBinary = value.type.kind === 'binary' && given?.type.kind !== 'string';
    const pad = given ?? (isBinary ? constant(new Uint8Array(1), BINARY) : constant(' ', STRING));
    const type = isBinary ? BINARY : STRING;
    const args = [site.cast(value, type), length, site.cast(pad, type)];
    const result = operation(name, type, args, ([text, size, filler], emit) => {
      if (isBinary) return emit.js(padBytes.bind(null, name), [text, size, filler], BINARY);
      if (typeof filler.constant === 'string' && /^[ -~]$/.test(filler.constant)) {
        const filling = `repeat(${filler}, ${size} - strlen(${text}))`;
        const filled = name === 'lpad' ? `${filling} || ${text}` : `${text} || ${filling}`;
        return when(`strlen(${text}) <= ${size} AND ${isAscii(text)}`, filled, `${name}(${text}, ${size}, ${filler})`);
      }
      const cut = unlessNull([size], `left(${text}, greatest(${size}, 0))`);
      return filler.constant
        ? `${name}(${text}, ${size}, ${filler})`
        : when(`${filler} = ''`, cut, `${name}(${text}, ${size}, ${filler})`);
    });
    return { ...result, shownAs: () => shownAs(name)(args.map(describe)) };
  };
  return custom({
    doc: `The text filled on the ${side} up to a length, or cut to it.`,
    params: { col: TEXT_OR_BYTES, len: INT, pad: optional(plain(TEXT_OR_BYTES)) },
    namesItself: true,
    resolve,
  });
}

/** Occurrences of the delimiter may overlap, as they do in Spark. */
function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  let index = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    if (count > 0) index = text.indexOf(delimiter, index + 1);
    else index = index === 0 ? -1 : text.lastIndexOf(delimiter, index - 1);
    if (index < 0) return text;
  }
  return count > 0 ? text.slice(0, index) : text.slice(index + delimiter.length);
}

export const sliceFunctions: FunctionTable = {
  substring: scalar({
    doc: 'Part of text or bytes. The position counts from 1, or from the end where it is negative.',
    aliases: ['substr'],
    params: { str: TEXT_OR_BYTES, pos: INT, len: optional(INT, TO_THE_END) },
    returns: firstType,
    sql: substring,
  }),
  left: custom({
    doc: 'The first characters or bytes.',
    params: { str: TEXT_OR_BYTES, len: INT },
    resolve: ([value, count], site) => site.call('substring', value, constant(1, INT), count),
  }),
  right: scalar({
    doc: 'The last characters.',
    params: { str: STRING, len: INT },
    returns: STRING,
    nullable: true,
    sql: ([text, count]) => `right(${text}, ${when(`${count} < 0`, '0', count)})`,
  }),
  overlay: custom({
    doc: '`src` with `len` characters from `pos` replaced. By default as many go as come.',
    params: { src: TEXT_OR_BYTES, replace: TEXT_OR_BYTES, pos: INT, len: optional(INT, -1) },
    resolve: overlay,
  }),
  trim: trimming('trim', 'BOTH', 'both ends'),
  ltrim: trimming('ltrim', 'LEADING', 'the start'),
  rtrim: trimming('rtrim', 'TRAILING', 'the end'),
  btrim: custom({
    doc: 'The text without spaces, or without any of the characters in `trim`, at both ends.',
    params: { str: STRING, trim: optional(STRING) },
    resolve: (args, site) => site.call('trim', ...args.toReversed()),
  }),
  lpad: padding('lpad', 'left'),
  rpad: padding('rpad', 'right'),
  substring_index: hybrid({
    doc: 'The text before the nth delimiter, or after the nth from the end where `count` is negative.',
    params: { str: STRING, delim: plain(STRING), count: INT },
    returns: STRING,
    native([text, delimiter, count]) {
      const fixed = delimiter.constant;
      // DuckDB does not find occurrences that overlap, which takes a character that comes twice.
      if (typeof fixed !== 'string' || fixed === '' || new Set(fixed).size < [...fixed].length) return undefined;
      const pieces = (): string => `string_split(${text}, ${delimiter})`;
      const kept = when(
        `${count} >= 0`,
        `list_slice(${pieces()}, 1, ${count})`,
        `${count} < 0`,
        `list_slice(${pieces()}, greatest(${count}, -len(${pieces()})), -1)`,
      );
      return { sql: unlessNull([text, count], `coalesce(array_to_string(${kept}, ${delimiter}), '')`) };
    },
    js: substringIndex,
  }),
  split_part: scalar({
    doc: 'The nth piece between delimiters, from 1, or from the end where it is negative. Empty where there is none.',
    params: { src: STRING, delimiter: STRING, partNum: INT },
    returns: STRING,
    nullable: true,
    sql([text, delimiter, index]) {
      if (delimiter.constant && index.constant)
        return unlessNull([text], `split_part(${text}, ${delimiter}, ${index})`);
      const pieces = when(`${delimiter} = ''`, `[${text}]`, `string_split(${text}, ${delimiter})`);
      const zero = raise('INVALID_INDEX_OF_ZERO', 'The pieces of split_part count from 1, or from -1 at the end.');
      const piece = when(`${index} = 0`, zero, `coalesce(list_extract(${pieces}, ${index}), '')`);
      return unlessNull([text, delimiter, index], piece);
    },
  }),
};
