import { BIGINT, BINARY, INT, STRING } from '../../../plan/types.js';
import type { TextBuilder } from '../../duckdb/builders.js';
import { operation } from '../../resolved/expression.js';
import { type Operand, operand } from '../../sql/emitter.js';
import { fastOr, isAscii } from '../../sql/fast-path.js';
import { type Sql, castSql, quote, when } from '../../sql/text.js';
import { exactly } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { type ByteFunction, bytewise, bytewiseSql } from '../bytewise.js';
import { type FunctionDefinition, type FunctionTable, custom, optional, plain, scalar } from '../define.js';

export const TEXT_OR_BYTES = [STRING, BINARY];

function byteCount(value: Operand): string {
  return `${value.type.kind === 'binary' ? 'octet_length' : 'strlen'}(${value})`;
}

export function lengthSql(value: Operand): string {
  return value.type.kind === 'binary' ? byteCount(value) : `length(${value})`;
}

/** DuckDB maps each character to one other, and Spark does not: ß becomes SS. */
function letterCase(name: 'upper' | 'lower', alias: string, js: (text: string) => string): FunctionDefinition {
  return scalar({
    doc: `The text in ${name} case.`,
    aliases: [alias],
    params: { col: STRING },
    returns: STRING,
    sql([value], emit) {
      const convert = (text: Sql): string =>
        fastOr({ test: isAscii(text), sql: `${name}(${text})` }, js, [operand(text, STRING)], STRING, emit);
      const sql = `${value}`;
      return sql.includes('(') ? emit.bind(sql, convert) : convert(sql);
    },
  });
}

const TITLE_CASES: Readonly<Record<string, string>> = { Ǆ: 'ǅ', Ǉ: 'ǈ', Ǌ: 'ǋ', Ǳ: 'ǲ' };

function initialCapitals(text: string): string {
  return text.replace(/[^ ]+/g, (word) => {
    const [letter] = word;
    const [first, ...others] = letter.toUpperCase();
    const initial = TITLE_CASES[first] ?? first + others.join('').toLowerCase();
    return initial + word.toLowerCase().slice(letter.toLowerCase().length);
  });
}

const [SPACE, UPPER_A, LOWER_A] = Buffer.from(' Aa');
const LETTER_COUNT = 26;

function asciiCapitals(bytes: Buffer, start: number, end: number, output: TextBuilder): boolean {
  for (let index = start; index < end; index++) {
    const byte = bytes[index];
    if (byte > 0x7f) return false;
    const letter = (byte | 0x20) - LOWER_A;
    const isInitial = index === start || bytes[index - 1] === SPACE;
    output.addByte(letter < 0 || letter >= LETTER_COUNT ? byte : letter + (isInitial ? UPPER_A : LOWER_A));
  }
  output.endRow();
  return true;
}

const MASKED_PATTERNS = [/\p{Uppercase}/u, /\p{Lowercase}/u, /\p{Nd}/u];

function mask(text: string, marks: readonly (string | null)[]): string {
  // Spark goes by UTF-16 units, so a character beyond them counts as two others.
  return text.replace(/[^]/g, (unit) => marks.at(MASKED_PATTERNS.findIndex((pattern) => pattern.test(unit))) ?? unit);
}

/** Changes each character of ASCII text to the text that `change` gives for it. */
function byteMap(change: (letter: string) => string): ByteFunction<TextBuilder> {
  const images = Array.from({ length: 0x80 }, (_, byte) => Buffer.from(change(String.fromCharCode(byte))));
  const single = Int16Array.from(images, (image) => (image.length === 1 ? image[0] : -1));
  return (bytes, start, end, output) => {
    for (let index = start; index < end; index++) {
      const byte = bytes[index];
      if (byte > 0x7f) return false;
      if (single[byte] >= 0) output.addByte(single[byte]);
      else output.addBytes(images[byte], 0, images[byte].length);
    }
    output.endRow();
    return true;
  };
}

const length = scalar({
  doc: 'The number of characters in text, or of bytes in binary.',
  aliases: ['char_length', 'character_length'],
  params: { col: TEXT_OR_BYTES },
  returns: INT,
  sql: ([value]) => castSql(lengthSql(value), INT),
});

export const characterFunctions: FunctionTable = {
  length,
  len: { ...length, aliases: [], sqlOnly: true },
  octet_length: scalar({
    doc: 'The number of bytes.',
    params: { col: TEXT_OR_BYTES },
    returns: INT,
    sql: ([value]) => castSql(byteCount(value), INT),
  }),
  bit_length: scalar({
    doc: 'The number of bits.',
    params: { col: TEXT_OR_BYTES },
    returns: INT,
    sql: ([value]) => castSql(`${byteCount(value)} * 8`, INT),
  }),
  upper: letterCase('upper', 'ucase', (text) => text.toUpperCase()),
  lower: letterCase('lower', 'lcase', (text) => text.toLowerCase()),
  initcap: bytewise({
    doc: 'The text with a capital after each space and at the start, and lower case elsewhere.',
    params: { col: STRING },
    returns: STRING,
    ordinary: asciiCapitals,
    js: initialCapitals,
  }),
  ascii: scalar({
    doc: 'The code point of the first character, or 0 for empty text.',
    params: { col: STRING },
    returns: INT,
    sql: ([text]) => `ascii(${text})`,
  }),
  chr: scalar({
    doc: 'The character whose code is the number modulo 256.',
    aliases: ['char'],
    params: { n: BIGINT },
    returns: STRING,
    sql: ([code]) => when(`${code} < 0`, "''", `chr(${castSql(`${code} % 256`, INT)})`),
  }),
  translate: scalar({
    doc: 'The text with each character of `matching` changed to the one at its place in `replace`, or dropped.',
    params: { srcCol: STRING, matching: plain(STRING), replace: plain(STRING) },
    returns: STRING,
    sql: (args) => `translate(${args.join(', ')})`,
  }),
  quote: scalar({
    doc: 'The text in single quotes, with a backslash before each one inside.',
    params: { col: STRING },
    returns: STRING,
    nullable: true,
    sql: ([text]) => `('''' || replace(${text}, '''', ${quote("\\'")}) || '''')`,
  }),
  mask: custom({
    doc: 'The text with its capitals, small letters, digits and other characters replaced. A null keeps its kind.',
    params: {
      str: exactly(STRING),
      upperChar: optional(STRING, 'X'),
      lowerChar: optional(STRING, 'x'),
      digitChar: optional(STRING, 'n'),
      otherChar: optional(STRING, null),
    },
    resolve([text, ...given], site) {
      const marks = given.map((mark) => site.constant(mark, 'mask') as string | null);
      if (marks.some((mark) => mark !== null && [...mark].length !== 1))
        throw typeMismatch('INPUT_SIZE_NOT_ONE', 'Each mask must be one character.');
      const js = (value: string): string => mask(value, marks);
      const ordinary = byteMap(js);
      return operation('mask', STRING, [text], ([value], emit) => bytewiseSql(value, STRING, ordinary, js, emit), {
        variant: JSON.stringify(marks),
        nullable: true,
      });
    },
  }),
};
