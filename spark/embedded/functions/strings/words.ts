import { BOOLEAN, DOUBLE, INT, STRING, arrayOf } from '../../../plan/types.js';
import { isAscii } from '../../sql/fast-path.js';
import { castSql, when } from '../../sql/text.js';
import { type FunctionTable, optional, scalar } from '../define.js';
import { hybrid } from '../hybrid.js';

/** By letter from A. A 7 is skipped without parting equal codes. */
const SOUNDEX_CODES = '01230127022455012623017202';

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
  const [left, right] = [[...first], [...second]];
  const reach = Math.max(0, Math.floor(Math.max(left.length, right.length) / 2) - 1);
  const taken = right.map(() => false);
  const matched = left.filter((letter, index) => {
    const partner = right.findIndex((other, at) => !taken[at] && other === letter && Math.abs(at - index) <= reach);
    return partner >= 0 && (taken[partner] = true);
  });
  const count = matched.length;
  if (count === 0) return 0;
  const swaps = right.filter((_, at) => taken[at]).filter((letter, index) => letter !== matched[index]).length;
  const jaro = (count / left.length + count / right.length + (count - swaps / 2) / count) / 3;
  let prefix = 0;
  while (prefix < 4 && left[prefix] === right[prefix]) prefix++;
  return jaro + prefix * 0.1 * (1 - jaro);
}

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const codes = Array.from(text, (letter) => (/[a-z]/i.test(letter) ? SOUNDEX_CODES[parseInt(letter, 36) - 10] : '0'));
  const digits = codes
    .join('')
    .replace(/(?!^)7/g, '')
    .replace(/(.)\1+/g, '$1')
    .slice(1)
    .replaceAll('0', '');
  return text[0].toUpperCase() + digits.padEnd(3, '0').slice(0, 3);
}

function passesLuhn(text: string): boolean {
  const terms = [...text].reverse().map((digit, index) => (index % 2 ? Number('0246813579'[+digit]) : +digit));
  return /^\d+$/.test(text) && terms.reduce((sum, term) => sum + term, 0) % 10 === 0;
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
  soundex: scalar({
    doc: 'The Soundex code of a name, or the text itself where it starts with no English letter.',
    params: { col: STRING },
    returns: STRING,
    js: soundex,
  }),
  luhn_check: scalar({
    doc: 'Whether digits pass the Luhn check, as the numbers of payment cards do.',
    sqlOnly: true,
    params: { digits: STRING },
    returns: BOOLEAN,
    nullable: true,
    js: passesLuhn,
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
