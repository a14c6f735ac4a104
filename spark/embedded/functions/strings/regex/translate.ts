import { unsupported } from '../../../../plan/errors.js';
import {
  type CharacterSet,
  EVERYTHING,
  LINE_ENDS,
  complement,
  escapedSet,
  intersection,
  namedSet,
  ofRanges,
  union,
  withOtherCase,
} from './character-sets.js';

/** A part of a pattern in the dialects of JavaScript and, where it means the same there, of DuckDB's RE2. */
export interface Piece {
  readonly js: string;
  readonly re2?: string;
  readonly matchesEmpty?: boolean;
}

const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
/** To Java, a combining mark after a letter or a digit is part of the word. */
const WORD_BEFORE = String.raw`_|[\p{L}\p{Nd}]\p{Mn}*`;
const WORD_AFTER = String.raw`[\p{L}\p{Nd}_]|(?<=[\p{L}\p{Nd}]\p{Mn}*)\p{Mn}`;
const BOUNDARY = `(?<=${WORD_BEFORE})(?!${WORD_AFTER})|(?<!${WORD_BEFORE})(?=${WORD_AFTER})`;
const MAX_RE2_REPEAT = 1000;

function assertion(js: string, re2?: string): Piece {
  return { js, re2, matchesEmpty: true };
}

function joined(pieces: readonly Piece[], separator: '' | '|'): Piece {
  return {
    js: pieces.map(({ js }) => js).join(separator),
    re2: pieces.every(({ re2 }) => re2 !== undefined) ? pieces.map(({ re2 }) => re2).join(separator) : undefined,
    matchesEmpty: pieces[separator ? 'some' : 'every']((piece) => piece.matchesEmpty),
  };
}

/** Reads a pattern of java.util.regex. It throws a `SyntaxError` for one that Java refuses. */
export class Translation {
  readonly result: Piece;
  readonly groupNames = new Map<string, number>();
  groupCount = 0;
  /** RE2 agrees only on one line of ASCII, because of its word boundaries or line ends. */
  needsPlainText = false;
  readonly #source: string;
  #position = 0;
  #flags = '';
  #atomicCount = 0;

  constructor(pattern: string) {
    this.#source = pattern.replace(/\\Q([^]*?)(?:\\E|$)|\\[^]/g, (escape, quoted?: string) =>
      quoted === undefined
        ? escape
        : Array.from(quoted, (letter) => `\\x{${letter.codePointAt(0)!.toString(16)}}`).join(''),
    );
    this.result = this.#alternatives();
    if (this.#position < this.#source.length) throw new SyntaxError('a ) has no partner');
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    const found = pattern.exec(this.#source.slice(this.#position));
    if (found) this.#position += found[0].length;
    return found;
  }

  #expect(pattern: RegExp, fault: string): RegExpExecArray {
    const found = this.#take(pattern);
    if (!found) throw new SyntaxError(fault);
    return found;
  }

  #peek(): string | undefined {
    if (this.#flags.includes('x')) this.#take(/^([ \t-\r]|#.*)+/);
    return this.#source[this.#position];
  }

  #alternatives(): Piece {
    const branches: Piece[] = [];
    do {
      const pieces: Piece[] = [];
      while (![undefined, '|', ')'].includes(this.#peek())) pieces.push(this.#repeated(this.#atom()));
      branches.push(joined(pieces, ''));
    } while (this.#take(/^\|/));
    return joined(branches, '|');
  }

  /** JavaScript never backtracks into a lookahead. */
  #atomic({ js, matchesEmpty }: Piece): Piece {
    const name = `a${this.#atomicCount++}`;
    return { js: `(?:(?=(?<${name}>${js}))\\k<${name}>)`, matchesEmpty };
  }

  #repeated(atom: Piece): Piece {
    this.#peek();
    const found = this.#take(/^([*+?]|\{(\d+)(?:,(\d*))?\})([?+]?)/);
    if (!found) return atom;
    const [, count, least, most, mode] = found;
    if (most && Number(most) < Number(least)) throw new SyntaxError(`${count} counts backward`);
    const suffix = mode === '?' ? `${count}?` : count;
    // The engines differ in how a loop ends whose body matched nothing.
    const isNative = atom.re2 !== undefined && !atom.matchesEmpty && Number(most || least || 0) <= MAX_RE2_REPEAT;
    const piece = {
      js: `(?:${atom.js})${suffix}`,
      re2: isNative ? `(?:${atom.re2})${suffix}` : undefined,
      matchesEmpty: atom.matchesEmpty || (count !== '+' && !Number(least)),
    };
    const result = mode === '+' ? this.#atomic(piece) : piece;
    return this.#peek() === '{' ? this.#repeated(result) : result;
  }

  #lineEnds(): CharacterSet {
    return this.#flags.includes('d') ? ofRanges([[10, 10]]) : LINE_ENDS;
  }

  #end(ofAnyLine: boolean): Piece {
    this.needsPlainText = true;
    const [ends, notInsideCrLf] = [this.#lineEnds().js, this.#flags.includes('d') ? '' : String.raw`(?!(?<=\r)\n)`];
    if (ofAnyLine) return assertion(`(?:$|${notInsideCrLf}(?=${ends}))`, '$');
    return assertion(`(?:$|${notInsideCrLf}(?=(?:${notInsideCrLf ? '\\r\\n|' : ''}${ends})$))`, '$');
  }

  #atom(): Piece {
    const isMultiline = this.#flags.includes('m');
    if (this.#take(/^\(/)) return this.#group();
    if (this.#take(/^\[/)) return this.#set();
    if (this.#take(/^\./)) return this.#flags.includes('s') ? EVERYTHING : complement(this.#lineEnds());
    if (this.#take(/^\$/)) return this.#end(isMultiline);
    if (this.#take(/^\^/))
      return isMultiline ? assertion(String.raw`(?<=^|${this.#lineEnds().js})(?!$|(?<=\r)\n)`) : assertion('^', '^');
    if (this.#take(/^[*+?{]/)) throw new SyntaxError(`${this.#source[this.#position - 1]} has nothing to repeat`);
    return this.#specialEscape() ?? this.#member(false);
  }

  #specialEscape(): Piece | undefined {
    const found = this.#take(/^\\(?:([AzZbBRGXN])|([1-9])|k<(\w+)>)/);
    if (!found) return undefined;
    const [escape, letter, digit, name] = found;
    if (!letter) return this.#backReference(digit, name);
    if ('GXN'.includes(letter)) throw unsupported(`${escape} in a regular expression`);
    if (letter === 'Z') return this.#end(false);
    if (letter === 'R') return { js: String.raw`(?:\r\n|${escapedSet('v', '')!.js})` };
    if (letter === 'A' || letter === 'z') return letter === 'A' ? assertion('^', '^') : assertion('$', '$');
    this.needsPlainText = true;
    return assertion(letter === 'b' ? `(?:${BOUNDARY})` : `(?!${BOUNDARY})`, escape);
  }

  #backReference(digit: string | undefined, name: string): Piece {
    if (this.#flags.includes('i')) throw unsupported('a back reference under (?i) in a regular expression');
    let number = digit ? Number(digit) : this.groupNames.get(name);
    if (number === undefined) throw new SyntaxError(`there is no group named ${name}`);
    while (
      digit &&
      /\d/.test(this.#source[this.#position] ?? '') &&
      number * 10 + Number(this.#source[this.#position]) <= this.groupCount
    )
      number = number * 10 + Number(this.#source[this.#position++]);
    return { js: number > this.groupCount ? '[]' : `\\k<g${number}>`, matchesEmpty: true };
  }

  #group(): Piece {
    const outerFlags = this.#flags;
    const switches = this.#take(/^\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/);
    if (switches) {
      this.#flags = [...outerFlags, ...switches[1]].filter((flag) => !switches[2]?.includes(flag)).join('');
      if (switches[3] === ')') return assertion('', '');
    }
    const kind = switches ? ':' : this.#take(/^\?(<?[=!]|>)/)?.[1];
    const number = kind ? 0 : ++this.groupCount;
    const name = kind ? undefined : this.#take(/^\?<([a-zA-Z][a-zA-Z\d]*)>/)?.[1];
    if (name && this.groupNames.has(name)) throw new SyntaxError(`two groups are named ${name}`);
    if (name) this.groupNames.set(name, number);
    const body = this.#alternatives();
    this.#expect(/^\)/, 'a ( is not closed');
    this.#flags = outerFlags;
    if (kind === '>') return this.#atomic(body);
    if (kind && kind !== ':') return assertion(`(?${kind}${body.js})`);
    const re2 = body.re2 === undefined ? undefined : `(${kind ? '?:' : ''}${body.re2})`;
    return { ...body, js: `(?${kind ?? `<g${number}>`}${body.js})`, re2 };
  }

  #set(): CharacterSet {
    const isNegated = this.#take(/^\^/) !== null;
    const operands: CharacterSet[][] = [[]];
    for (let isFirst = true; isFirst || this.#peek() !== ']'; isFirst = false) {
      if (this.#peek() === undefined) throw new SyntaxError('a [ is not closed');
      if (this.#take(/^&&/)) operands.push([]);
      else operands.at(-1)!.push(this.#take(/^\[/) ? this.#set() : this.#member(true));
    }
    this.#position++;
    const sides = operands.filter((sets) => sets.length > 0).map(union);
    if (sides.length === 0) throw new SyntaxError('&& has nothing to intersect');
    return isNegated ? complement(sides.reduce(intersection)) : sides.reduce(intersection);
  }

  /** One character, a named set, or in square brackets a range. */
  #member(inBrackets: boolean): CharacterSet {
    const escaped = this.#take(/^\\([dwshvDWSHV])/);
    if (escaped) return escapedSet(escaped[1], this.#flags)!;
    const property = this.#take(/^\\([pP])(?:\{([^}]*)\}|(\w))/);
    if (property) {
      const set = namedSet(property[2] ?? property[3], this.#flags);
      if (!set) throw new SyntaxError(`${property[0]} is not a class that the embedded engine knows`);
      return property[1] === 'P' ? complement(set) : set;
    }
    const first = this.#character();
    const last = inBrackets && this.#take(/^-(?=[^\][])/) ? this.#character() : first;
    if (last < first) throw new SyntaxError('a range runs backward');
    return ofRanges(withOtherCase([first, last], this.#flags));
  }

  #character(): number {
    if (!this.#take(/^\\/)) return this.#expect(/^[^]/u, 'it ends too soon')[0].codePointAt(0)!;
    const pair = this.#take(/^u([dD][89abAB]\w\w)\\u([dD][c-fC-F]\w\w)/);
    if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0)!;
    const hex = this.#take(/^(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{([\da-fA-F]+)\})/);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.#take(/^0([0-3][0-7]{2}|[0-7]{1,2})/);
    if (octal) return parseInt(octal[1], 8);
    const control = this.#take(/^c([^])/);
    if (control) return control[1].charCodeAt(0) ^ 64;
    const [letter] = this.#expect(/^[^]/u, 'it ends with a backslash');
    if (/[a-z\d]/i.test(letter) && !(letter in CONTROLS)) throw new SyntaxError(`\\${letter} has no meaning`);
    return CONTROLS[letter] ?? letter.codePointAt(0)!;
  }
}
