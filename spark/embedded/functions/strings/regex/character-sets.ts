/** A set of characters, as it stands in each dialect. */
export interface CharacterSet {
  /** A JavaScript pattern that matches one member. */
  readonly js: string;
  /** What stands for it between square brackets, in JavaScript and in RE2 alike, if anything does. */
  readonly inner?: string;
  /** An RE2 pattern that matches one member, if there is one. */
  readonly re2?: string;
}

export type Range = readonly [first: number, last: number];

const LAST_CODE_POINT = 0x10ffff;
const MAX_FOLDED_RANGE = 2000;

function simple(inner: string, negated = false): CharacterSet {
  const js = `[${negated ? '^' : ''}${inner}]`;
  return { js, inner: negated ? undefined : inner, re2: js.replaceAll('\\u{', '\\x{') };
}

export function ofRanges(ranges: readonly Range[]): CharacterSet {
  const point = (code: number): string =>
    code < 128 && /\w/.test(String.fromCharCode(code)) ? String.fromCharCode(code) : `\\u{${code.toString(16)}}`;
  const set = simple(
    ranges.map(([first, last]) => (first === last ? point(first) : `${point(first)}-${point(last)}`)).join(''),
  );
  return ranges.some((range) => range.some((code) => code >= 0xd800 && code <= 0xdfff)) ? { js: set.js } : set;
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.length === 1) return sets[0];
  if (sets.every(({ inner }) => inner !== undefined)) return simple(sets.map(({ inner }) => inner).join(''));
  const re2 = sets.every((set) => set.re2) ? `(?:${sets.map((set) => set.re2).join('|')})` : undefined;
  return { js: `(?:(?=${sets.map(({ js }) => js).join('|')})[^])`, re2 };
}

export function complement({ js, inner }: CharacterSet): CharacterSet {
  return inner === undefined ? { js: `(?:(?!${js})[^])` } : simple(inner, true);
}

export function intersection(left: CharacterSet, right: CharacterSet): CharacterSet {
  return { js: `(?:(?=${left.js})${right.js})` };
}

/** A range with the other case of its letters. Java folds only ASCII, unless `u` is among the flags. */
export function withOtherCase([first, last]: Range, flags: string): Range[] {
  const ranges: Range[] = [[first, last]];
  if (!flags.includes('i')) return ranges;
  const end = /u/i.test(flags) ? Math.min(last, first + MAX_FOLDED_RANGE) : Math.min(last, 127);
  for (let code = first; code <= end; code++) {
    const letter = String.fromCodePoint(code);
    for (const other of [letter.toUpperCase(), letter.toLowerCase()]) {
      const point = other.codePointAt(0)!;
      if ([...other].length === 1 && (point < first || point > last)) ranges.push([point, point]);
    }
  }
  return ranges;
}

/** Ranges from pairs of characters. */
function pairs(text: string): CharacterSet {
  return ofRanges(Array.from(text.match(/[^]{2}/g)!, (pair) => [pair.charCodeAt(0), pair.charCodeAt(1)]));
}

export const EVERYTHING = ofRanges([[0, LAST_CODE_POINT]]);
export const LINE_ENDS = pairs('\n\n\r\r\x85\x85\u2028\u2029');

const ESCAPED: Readonly<Record<string, CharacterSet>> = {
  d: pairs('09'),
  w: pairs('azAZ09__'),
  s: pairs('\t\r  '),
  h: pairs('\t\t  \xa0\xa0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000'),
  v: pairs('\n\r\x85\x85\u2028\u2029'),
};
const UNICODE_ESCAPED: Readonly<Record<string, string>> = {
  d: String.raw`\p{Nd}`,
  w: String.raw`[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]`,
  s: String.raw`\p{White_Space}`,
};

/** The set of `\d`, `\W` and their like. */
export function escapedSet(letter: string, flags: string): CharacterSet | undefined {
  const key = letter.toLowerCase();
  const set = flags.includes('U') && key in UNICODE_ESCAPED ? { js: UNICODE_ESCAPED[key] } : ESCAPED[key];
  return set && letter !== key ? complement(set) : set;
}

const POSIX = new Map(
  Object.entries({
    Lower: 'az',
    Upper: 'AZ',
    ASCII: '\0\x7f',
    Alpha: 'azAZ',
    Digit: '09',
    Alnum: 'azAZ09',
    Punct: '!/:@[`{~',
    Graph: '!~',
    Print: ' ~',
    Blank: '  \t\t',
    Cntrl: '\0\x1f\x7f\x7f',
    XDigit: '09afAF',
    Space: '\t\r  ',
  }),
);

const BLOCKS = new Map(
  Object.entries({
    basiclatin: '\0\x7f',
    latin1supplement: '\x80\xff',
    combiningdiacriticalmarks: '\u0300\u036f',
    greek: '\u0370\u03ff',
    cyrillic: '\u0400\u04ff',
    hebrew: '\u0590\u05ff',
    arabic: '\u0600\u06ff',
    devanagari: '\u0900\u097f',
    thai: '\u0e00\u0e7f',
    hiragana: '\u3040\u309f',
    katakana: '\u30a0\u30ff',
    cjkunifiedideographs: '\u4e00\u9fff',
    hangulsyllables: '\uac00\ud7af',
  }),
);

const PROPERTIES = new Map(
  Object.entries({
    alphabetic: 'Alphabetic',
    alpha: 'Alphabetic',
    letter: 'L',
    digit: 'Nd',
    lowercase: 'Lowercase',
    lower: 'Lowercase',
    uppercase: 'Uppercase',
    upper: 'Uppercase',
    titlecase: 'Lt',
    whitespace: 'White_Space',
    space: 'White_Space',
    punctuation: 'P',
    punct: 'P',
    control: 'Cc',
    ideographic: 'Ideographic',
  }),
);

function known(property: string): CharacterSet | undefined {
  try {
    return { js: new RegExp(`\\p{${property}}`, 'u').source };
  } catch {
    return undefined;
  }
}

/** The set of `\p{name}`, if it is one that we know. */
export function namedSet(written: string, flags: string): CharacterSet | undefined {
  const name = flags.includes('i')
    ? written.replace(/^(Lower|Upper)$/, 'Alpha').replace(/^(Is)?L[ult]$/, 'LC')
    : written;
  if (POSIX.has(name) && !flags.includes('U')) return pairs(POSIX.get(name)!);
  const [, prefix = '', bare] = /^(Is|In|java|\w+=)?(.*)$/s.exec(name)!;
  const key = bare.toLowerCase().replace(/[ _-]/g, '');
  if (/^(In|blk=|block=)$/.test(prefix)) return BLOCKS.has(key) ? pairs(BLOCKS.get(key)!) : undefined;
  if (/^([LMNPSZ][a-z]?|C[cf])$/.test(bare)) return known(bare) && simple(`\\p{${bare}}`);
  if (/^(C[nos]?|LC)$/.test(bare)) return known(bare);
  if (key === 'alnum' || key === 'letterordigit') return { js: String.raw`[\p{L}\p{Nd}]` };
  if (PROPERTIES.has(key) && (prefix || POSIX.has(name))) return known(PROPERTIES.get(key)!);
  return prefix && /^\w+$/.test(bare)
    ? known(`Script=${bare[0].toUpperCase()}${bare.slice(1).toLowerCase()}`)
    : undefined;
}
