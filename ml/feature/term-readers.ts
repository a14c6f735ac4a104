// Text stages that follow one another pass on the numbers of terms, in place of an array of strings for each row. What a
// stage does with a term, such as looking it up or hashing it, is then done once for each distinct term.
import type { JavaScriptFunction } from '../../spark/plan/expression.js';
import { TermTable, withRoom } from './term-table.js';

/** One row's terms: the first `count` of `numbers`, each a place in `dictionary`. */
export interface Terms {
  readonly numbers: Int32Array;
  readonly count: number;
  /** It only grows, until a reader starts afresh with another array. Two places may hold the same string. */
  readonly dictionary: readonly string[];
}

/** Gives a text's terms, which last until its next call. */
export type TermReader = (text: string | null) => Terms;

const readers = new WeakMap<JavaScriptFunction['apply'], TermReader>();

/** Marks a function from a text to its terms as one whose work `read` does too. */
export function readableBy<Apply extends JavaScriptFunction['apply']>(read: TermReader, apply: Apply): Apply {
  readers.set(apply, read);
  return apply;
}

export function readerOf({ apply }: JavaScriptFunction): TermReader | undefined {
  return readers.get(apply);
}

/** The function from a text to the strings that `read` finds. */
export function stringsOf(read: TermReader): (text: string | null) => string[] {
  return readableBy(read, (text: string | null) => {
    const { numbers, count, dictionary } = read(text);
    const terms: string[] = [];
    for (let position = 0; position < count; position++) terms.push(dictionary[numbers[position]]);
    return terms;
  });
}

/** Gives what `compute` makes of each term of a dictionary, which it is asked only once. */
export function memoizedByTerm(compute: (term: string) => number): (dictionary: readonly string[]) => number[] {
  let memo = { dictionary: [] as readonly string[], results: [] as number[] };
  return (dictionary) => {
    if (memo.dictionary !== dictionary) memo = { dictionary, results: [] };
    const { results } = memo;
    while (results.length < dictionary.length) results.push(compute(dictionary[results.length]));
    return results;
  };
}

/** V8's slice of a string keeps the whole string alive. */
function detached(slice: string): string {
  return ` ${slice}`.slice(1);
}

const [UNKNOWN, SEPARATOR, OTHER] = [0, 1, 2];

interface Splitting {
  /** The text to split, from the one that a row holds. */
  prepare(text: string | null): string;
  /** It is given one UTF-16 unit, or a whole surrogate pair. */
  isSeparator(character: string): boolean;
  /** Shorter terms are dropped. Empty ones at the end always are, as in Java, unless the text is empty. */
  readonly leastLength: number;
}

/** Reads the terms between single characters. */
export function splittingReader({ prepare, isSeparator, leastLength }: Splitting): TermReader {
  let kinds: Uint8Array | undefined;
  let table = new TermTable();
  let bytes = Buffer.alloc(0);
  let numbers: Int32Array = new Int32Array(0);
  return (given) => {
    const text = prepare(given);
    const { length } = text;
    if (table.isFull) table = new TermTable();
    if (bytes.length < 2 * length) bytes = Buffer.allocUnsafeSlow(4 * length);
    bytes.write(text, 'utf16le');
    const codes = new Uint16Array(bytes.buffer, bytes.byteOffset, length);
    const found = (numbers = withRoom(numbers, length + 1));
    const kindOf = (kinds ??= new Uint8Array(2 ** 16));
    let count = 0;
    let lastFilled = 0;
    for (let start = 0, at = 0; at <= length;) {
      while (at < length && kindOf[codes[at]] === OTHER) at++;
      let width = 1;
      if (at < length && kindOf[codes[at]] === UNKNOWN) {
        const character = String.fromCodePoint(text.codePointAt(at)!);
        const kind = isSeparator(character) ? SEPARATOR : OTHER;
        // What a surrogate is depends on its partner.
        if (codes[at] < 0xd800 || codes[at] > 0xdfff) kindOf[codes[at]] = kind;
        width = character.length;
        if (kind === OTHER) {
          at += width;
          continue;
        }
      }
      if (at - start >= leastLength) {
        const known = table.find(codes, start, at);
        found[count++] = known >= 0 ? known : table.add(codes, start, at, detached(text.slice(start, at)));
        if (at > start) lastFilled = count;
      }
      start = at += width;
    }
    return { numbers: found, count: length === 0 ? count : lastFilled, dictionary: table.terms };
  };
}

/** Reads those of `read`'s terms that pass a test. */
export function filteringReader(read: TermReader, keeps: (term: string) => boolean): TermReader {
  const flagsOf = memoizedByTerm((term) => Number(keeps(term)));
  let numbers: Int32Array = new Int32Array(0);
  return (text) => {
    const { numbers: all, count: total, dictionary } = read(text);
    const flags = flagsOf(dictionary);
    const kept = (numbers = withRoom(numbers, total));
    let count = 0;
    for (let position = 0; position < total; position++) {
      kept[count] = all[position];
      count += flags[all[position]];
    }
    return { numbers: kept, count, dictionary };
  };
}

/** Reads every run of `n` of `read`'s terms, joined by spaces. */
export function nGramReader(read: TermReader, n: number): TermReader {
  let known = { words: [] as readonly string[], table: new TermTable() };
  let numbers: Int32Array = new Int32Array(0);
  return (text) => {
    const { numbers: words, count: total, dictionary } = read(text);
    if (known.words !== dictionary || known.table.isFull) known = { words: dictionary, table: new TermTable() };
    const { table } = known;
    const count = Math.max(0, total - n + 1);
    const runs = (numbers = withRoom(numbers, count));
    for (let start = 0; start < count; start++) {
      runs[start] = table.find(words, start, start + n);
      if (runs[start] >= 0) continue;
      let run = dictionary[words[start]];
      for (let next = start + 1; next < start + n; next++) run += ` ${dictionary[words[next]]}`;
      runs[start] = table.add(words, start, start + n, run);
    }
    return { numbers: runs, count, dictionary: table.terms };
  };
}
