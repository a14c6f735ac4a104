import { didYouMean } from '../spark/plan/errors.js';
import { UsageError } from './magic.js';

export interface Flag {
  readonly short: string;
  readonly summary: string;
  /** A list is the words that it takes. `name` is a JavaScript identifier. */
  readonly takes: 'nothing' | 'integer' | 'number' | 'name' | 'text' | readonly string[];
}

type ValueOf<Takes> = Takes extends 'nothing'
  ? true
  : Takes extends 'integer' | 'number'
    ? number
    : Takes extends readonly (infer Word)[]
      ? Word
      : string;

export type FlagValues<Table extends Readonly<Record<string, Flag>>> = {
  -readonly [Name in keyof Table]?: ValueOf<Table[Name]['takes']>;
};

export type GivenFlags = FlagValues<Readonly<Record<string, Flag>>>;

const FLAG = /[ \t]*(?:--([a-z][\w-]*)(?:=|(?!\S))|-([a-z]+)(?:=|(?![^\s\d-])))/iy;
const WORD = /[ \t]*(?:"([^"\n]*)"|'([^'\n]*)'|(\S+))/y;
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

const RESERVED_WORDS =
  `await break case catch class const continue debugger default delete do else enum export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/);

function checkedValue(word: string | undefined, { takes }: Flag, written: string): string | number {
  const wrong = (expected: string): UsageError =>
    new UsageError(`${written} takes ${expected}${word === undefined ? '' : `, not ${JSON.stringify(word)}`}.`);
  if (takes === 'integer' || takes === 'number') {
    if (!word || !(takes === 'integer' ? Number.isInteger : Number.isFinite)(Number(word)))
      throw wrong(takes === 'integer' ? 'a whole number' : 'a number');
    return Number(word);
  }
  if (takes === 'name' && (!IDENTIFIER.test(word ?? '') || RESERVED_WORDS.includes(word!)))
    throw wrong("a variable's name");
  if (typeof takes !== 'string' && !takes.includes(word ?? '')) throw wrong(takes.join(' or '));
  if (word === undefined) throw wrong('a value');
  return word;
}

function noSuchFlag(typed: string, magic: string, table: Readonly<Record<string, Flag>>): UsageError {
  if (/^(-h|--help)$/.test(typed)) return new UsageError(`${magic} has no flag ${typed}. ${magic}? describes it.`);
  const longs = Object.keys(table).map((long) => `--${long}`);
  const shorts = Object.values(table).map(({ short }) => `-${short}`);
  const advice = typed.length > 3 ? didYouMean(typed, longs, 1) : didYouMean(typed, shorts, shorts.length);
  return new UsageError(`${magic} has no flag ${typed}.${advice}`);
}

/** Reads the flags that start at `start` and stay on its line. `end` is where they stop. */
export function readFlags(
  text: string,
  start: number,
  magic: string,
  table: Readonly<Record<string, Flag>>,
): { flags: GivenFlags; end: number } {
  const flags: GivenFlags = {};
  const entries = Object.entries(table);
  let end = start;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = end;
    const match = pattern.exec(text);
    if (match) end = pattern.lastIndex;
    return match;
  };
  const takeWord = (): string | undefined =>
    take(WORD)
      ?.slice(1)
      .find((part) => part !== undefined);
  for (let match; entries.length > 0 && (match = take(FLAG));) {
    const letters = match[1] ? [] : [...match[2]];
    // `-quiet` is a misspelt long flag, and not five short ones.
    const areShort = letters.length > 0 && letters.every((letter) => entries.some(([, { short }]) => short === letter));
    for (const written of areShort
      ? letters.map((letter) => `-${letter}`)
      : [match[1] ? `--${match[1]}` : `-${match[2]}`]) {
      const entry = entries.find(([long, { short }]) => written === `--${long}` || written === `-${short}`);
      if (!entry) throw noSuchFlag(match[0].trim().replace(/=$/, ''), magic, table);
      const [long, flag] = entry;
      flags[long] = flag.takes === 'nothing' || checkedValue(takeWord(), flag, written);
    }
  }
  return { flags, end };
}
