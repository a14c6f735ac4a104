import { SparkError, locate } from '../plan/errors.js';

export interface Token {
  /** `word` is a keyword or a bare name; `quoted` is a name in backticks. */
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'end';
  /** The text with quotes and escapes resolved. */
  readonly value: string;
  /** What the grammar matches: a word in upper case, a symbol as it is, and nothing for the other kinds. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

const SPACE = /\s+/y;
const LINE_COMMENT = /--(?:\\\n|[^\r\n])*/y;
const NUMBER = /(?:\d+[YSL]|(?:\d+\.\d*|\.\d+|\d+)(?:E[+-]?\d+)?(?:BD|[DF])?)(?![\p{L}\d_])/iuy;
const WORD = /[\p{L}\d_]+/uy;
const SYMBOL = /<=>|<>|!=|<=|>=|!<|!>|==|=>|->|\|\||\|>|::|<<|[-+*/%=<>!~&|^()[\]{},.;:?]/y;

const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  // These two keep their backslash, for LIKE.
  '%': '\\%',
  _: '\\_',
};

export function syntaxError(message: string, text: string, start: number, end = start + 1): SparkError {
  return locate(new SparkError('PARSE_SYNTAX_ERROR', message), { text, start, end });
}

function unescape(body: string, quote: string): string {
  const pattern = /\\(?:u([\da-fA-F]{4})|U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|([01][0-7]{2})|(.))|''|""/gs;
  return body.replace(pattern, (whole, short?: string, long?: string, octal?: string, single?: string) => {
    if (single !== undefined) return SIMPLE_ESCAPES[single] ?? single;
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    if (short ?? long) return String.fromCodePoint(parseInt((short ?? long)!, 16));
    return whole[0] === quote ? quote : whole;
  });
}

/** The position just past the quote that closes the one at `start`, or -1. */
function endOfQuoted(text: string, start: number, raw: boolean): number {
  const quote = text[start];
  for (let position = start + 1; position < text.length; position++) {
    if (text[position] === '\\' && !raw && quote !== '`') position++;
    else if (text[position] === quote) {
      if (raw || text[position + 1] !== quote) return position + 1;
      position++;
    }
  }
  return -1;
}

/** Comments nest. Hints are comments here: they never change an answer. */
function endOfComment(text: string, start: number): number {
  let depth = 0;
  for (let position = start; position < text.length; position++) {
    if (text.startsWith('/*', position)) depth++;
    else if (text.startsWith('*/', position)) depth--;
    else continue;
    position++;
    if (depth === 0) return position + 1;
  }
  throw locate(new SparkError('UNCLOSED_BRACKETED_COMMENT', 'This comment is never closed.'), {
    text,
    start,
    end: start + 2,
  });
}

function matchAt(pattern: RegExp, text: string, position: number): string | undefined {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0];
}

function readToken(text: string, start: number, previous: Token | undefined): Token {
  const raw = /[rR]/.test(text[start]) && /['"]/.test(text[start + 1] ?? '');
  const opening = raw ? start + 1 : start;
  const quote = text[opening];
  if (/['"`]/.test(quote)) {
    const end = endOfQuoted(text, opening, raw);
    if (end < 0) throw syntaxError('This quote is never closed.', text, opening);
    const body = text.slice(opening + 1, end - 1);
    if (quote === '`') return { kind: 'quoted', value: body.replaceAll('``', '`'), key: '', start, end };
    return { kind: 'string', value: raw ? body : unescape(body, quote), key: '', start, end };
  }
  const continuesName = quote === '.' && previous?.end === start && previous.kind === 'quoted';
  const number = continuesName ? undefined : matchAt(NUMBER, text, start);
  if (number) return { kind: 'number', value: number, key: '', start, end: start + number.length };
  const word = matchAt(WORD, text, start);
  const value = word ?? matchAt(SYMBOL, text, start);
  if (!value) throw syntaxError(`The character ${JSON.stringify(text[start])} has no meaning here.`, text, start);
  return { kind: word ? 'word' : 'symbol', value, key: value.toUpperCase(), start, end: start + value.length };
}

/** The tokens of a text, without the closing `end` token. */
export function* tokenize(text: string): Generator<Token> {
  let previous: Token | undefined;
  for (let position = 0; position < text.length;) {
    const skipped = matchAt(SPACE, text, position) ?? matchAt(LINE_COMMENT, text, position);
    if (skipped) position += skipped.length;
    else if (text.startsWith('/*', position)) position = endOfComment(text, position);
    else {
      previous = readToken(text, position, previous);
      position = previous.end;
      yield previous;
    }
  }
}
