import { BOOLEAN, DOUBLE, INT, STRING, arrayOf } from '../../../plan/types.js';
import type { NumberBuilder, TextBuilder } from '../../duckdb/builders.js';
import { isAscii } from '../../sql/fast-path.js';
import { castSql, when } from '../../sql/text.js';
import { bytewise } from '../bytewise.js';
import { type FunctionTable, optional, scalar } from '../define.js';
import { hybrid } from '../hybrid.js';

/** By letter from A. A 7 is skipped without parting equal codes. */
const SOUNDEX_CODES = '01230127022455012623017202';

const SURROGATE = /[\ud800-\udfff]/;

function editDistance(left: string, right: string, threshold = Infinity): number {
  const letters = [...right];
  const row = Array.from({ length: letters.length + 1 }, (_, index) => index);
  for (const letter of left) {
    let diagonal = row[0]++;
    for (let index = 1; index < row.length; index++) {
      const best = Math.min(row[index] + 1, row[index - 1] + 1, diagonal + (letter === letters[index - 1] ? 0 : 1));
      [diagonal, row[index]] = [row[index], best];
    }
  }
  return row.at(-1)! > threshold ? -1 : row.at(-1)!;
}

function jaroWinkler(first: string, second: string): number {
  if (first === second) return 1;
  const [left, right] = [first, second].map((text) => (SURROGATE.test(text) ? [...text] : text));
  const reach = Math.max(0, Math.floor(Math.max(left.length, right.length) / 2) - 1);
  const taken = new Array<boolean>(right.length).fill(false);
  const matched: string[] = [];
  for (let index = 0; index < left.length; index++) {
    const end = Math.min(right.length, index + reach + 1);
    let partner = Math.max(0, index - reach);
    while (partner < end && (taken[partner] || right[partner] !== left[index])) partner++;
    if (partner >= end) continue;
    taken[partner] = true;
    matched.push(left[index]);
  }
  const count = matched.length;
  if (count === 0) return 0;
  let swaps = 0;
  for (let at = 0, next = 0; at < right.length; at++) if (taken[at] && right[at] !== matched[next++]) swaps++;
  const jaro = (count / left.length + count / right.length + (count - swaps / 2) / count) / 3;
  let prefix = 0;
  while (prefix < 4 && left[prefix] === right[prefix]) prefix++;
  return jaro + prefix * 0.1 * (1 - jaro);
}

const [ZERO, UPPER_A, LOWER_A, SKIPPED] = Buffer.from('0Aa7');
const SOUNDEX_LENGTH = 4;

/** From 0 for A or a, or -1. */
function letterOf(byte: number): number {
  const letter = (byte | 0x20) - LOWER_A;
  return letter >= 0 && letter < SOUNDEX_CODES.length ? letter : -1;
}

function soundex(bytes: Buffer, start: number, end: number, output: TextBuilder): boolean {
  const first = start < end ? letterOf(bytes[start]) : -1;
  if (first < 0) {
    output.appendBytes(bytes, start, end);
    return true;
  }
  output.addByte(UPPER_A + first);
  let length = 1;
  let last = SOUNDEX_CODES.charCodeAt(first);
  for (let index = start + 1; index < end && length < SOUNDEX_LENGTH; index++) {
    const letter = letterOf(bytes[index]);
    const code = letter < 0 ? ZERO : SOUNDEX_CODES.charCodeAt(letter);
    if (code === SKIPPED) continue;
    if (code !== ZERO && code !== last) {
      output.addByte(code);
      length++;
    }
    last = code;
  }
  for (; length < SOUNDEX_LENGTH; length++) output.addByte(ZERO);
  output.endRow();
  return true;
}

function luhnCheck(bytes: Buffer, start: number, end: number, output: NumberBuilder): boolean {
  let sum = start < end ? 0 : NaN;
  for (let index = start; index < end; index++) {
    const digit = bytes[index] - ZERO;
    const term = (end - index) % 2 === 0 ? digit * 2 : digit;
    if (digit < 0 || digit > 9) sum = NaN;
    sum += term > 9 ? term - 9 : term;
  }
  output.appendNumber(sum % 10 === 0 ? 1 : 0);
  return true;
}

const SENTENCE_END =
  /(?<=[!?。！？][\p{Pe}\p{Pf}"'!?.]*)(?![\s\p{Pe}\p{Pf}"'!?.])|(?<=[!?。！？][\p{Pe}\p{Pf}"'!?.]*\s+)(?=\S)|(?<=\.[\p{Pe}\p{Pf}"']*\s+)(?=[\p{Ps}\p{Pi}"']*[\p{Lu}\p{Lo}]|(?<=\s\s)\p{L})/u;
const LETTERS = String.raw`[\p{L}\p{M}]+(?:[\p{Pd}\p{Pc}"'.][\p{L}\p{M}]+)*`;
const DIGITS = String.raw`\p{N}+(?:["',.]\p{N}+)*`;
const WORD = new RegExp(String.raw`(?:[$#£¥€.](?=\p{N}))?(?:${LETTERS}|${DIGITS})+(?:(?<=\p{N})[%&¢‰])?`, 'gu');

/** Follows the JVM's rules for the ends of sentences and words. */
function sentences(text: string): string[][] {
  if (text === '') return [];
  return text
    .split(SENTENCE_END)
    .map((sentence) => (sentence.match(WORD) ?? []).filter((word) => /^[\p{L}\p{Nd}]/u.test(word)));
}

export const wordFunctions: FunctionTable = {
  levenshtein: hybrid({
    doc: 'The number of edits between two texts, or -1 where that is above `threshold`.',
    params: { left: STRING, right: STRING, threshold: optional(INT) },
    returns: INT,
    native([left, right, threshold]) {
      const edits = (): string => castSql(`levenshtein(${left}, ${right})`, INT);
      const sql = threshold ? when(`${edits()} > ${threshold}`, '-1', `${threshold} IS NOT NULL`, edits()) : edits();
      return { test: `${isAscii(left)} AND ${isAscii(right)}`, sql };
    },
    js: editDistance,
  }),
  jaro_winkler_similarity: scalar({
    doc: 'The Jaro-Winkler similarity of two texts, from 0 to 1.',
    params: { left: STRING, right: STRING },
    returns: DOUBLE,
    nullable: true,
    js: jaroWinkler,
  }),
  soundex: bytewise({
    doc: 'The Soundex code of a name, or the text itself where it starts with no English letter.',
    params: { col: STRING },
    returns: STRING,
    ordinary: soundex,
  }),
  luhn_check: bytewise({
    doc: 'Whether digits pass the Luhn check, as the numbers of payment cards do.',
    sqlOnly: true,
    params: { digits: STRING },
    returns: BOOLEAN,
    nullable: true,
    ordinary: luhnCheck,
  }),
  sentences: scalar({
    doc: 'The sentences of a text, each as an array of its words.',
    params: { string: STRING, language: optional(STRING, ''), country: optional(STRING, '') },
    returns: arrayOf(arrayOf(STRING, false), false),
    nullable: true,
    seesNulls: true,
    js: (text: string | null) => (text === null ? null : sentences(text)),
  }),
};
