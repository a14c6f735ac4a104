import jsTokens from 'js-tokens';
import { type Magic, spellingsOf } from './magic.js';
import { MAGICS } from './registry.js';

/** A stretch of a cell. `shell` is a `!command` line, and `query` a `name?` line. */
export interface Segment {
  readonly kind: 'code' | 'magic' | 'shell' | 'query';
  readonly start: number;
  readonly end: number;
}

const MAY_HOLD_MAGIC = /^[ \t]*[%!?]|\?[ \t\r]*$/m;
const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/uy;
const QUERY = /^(\?{1,2}\s*(%{0,2}[\p{ID_Continue}$.]+)|(%{0,2}[\p{ID_Continue}$.]+)\?{1,2})\s*$/u;
const STARTS_VALUE = /^(true|false|null|undefined|this|await|typeof|void|new)$/;
const EXPECTS_VALUE = /^(await|typeof|void|return|throw|in|of|instanceof|else|do|yield)$/;
/** A relative or absolute path, or any path in quotes that no member access follows. */
const PROGRAM_PATH = /^(\.{1,2}[\\/]|~\/|[a-z]:\\|(\/[\w.-]+(\/[\w.-]+)+|(["'])[^"']*[\\/][^"']*\4)(\s|$))/i;
/** A backslash carries a command or a magic on to the next line. On Windows one that ends a word ends a path. */
const CONTINUED = process.platform === 'win32' ? /\s\\\r?$/ : /\\\r?$/;
/** What in SQL is no magic, though a line of it may start like one. */
const SQL_TEXT = String.raw`'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|\x60[^\x60]*\x60|--.*|\/\*[^]*?\*\/`;

export function isBlankToken({ type }: { type: string }): boolean {
  return /Comment|WhiteSpace|LineTerminator/.test(type);
}

export function writtenMagic(text: string, start: number): string {
  return /^%%?\w*/.exec(text.slice(start))![0];
}

export function magicNamed(written: string): Magic | undefined {
  return MAGICS.find((magic) => spellingsOf(magic).includes(written));
}

/** The name that a `name?` line asks about. */
export function queriedName(line: string): string | undefined {
  const match = QUERY.exec(line);
  return match?.[2] ?? match?.[3];
}

function nameAt(text: string, position: number): string | undefined {
  NAME.lastIndex = position;
  return NAME.exec(text)?.[0];
}

function lineEnd(text: string, position: number): number {
  return text.includes('\n', position) ? text.indexOf('\n', position) : text.length;
}

/** Finds the lines of a cell that are not TypeScript. */
class Scanner {
  readonly #text: string;
  readonly #isKnown: (name: string) => boolean;
  /** The names that the cell's own code has mentioned so far. */
  readonly #mentioned = new Set<string>();

  constructor(text: string, isKnown: (name: string) => boolean) {
    this.#text = text;
    this.#isKnown = isKnown;
  }

  /** The first such line at or after `from`. What is in a string, a comment or brackets is TypeScript's. */
  next(from: number): Omit<Segment, 'end'> | undefined {
    if (!MAY_HOLD_MAGIC.test(this.#text.slice(from))) return undefined;
    let position = from;
    let depth = 0;
    let startsLine = true;
    let previous: { type: string; value: string } | undefined;
    for (const token of jsTokens(this.#text.slice(from))) {
      const { type, value } = token;
      const isBlank = isBlankToken(token);
      const kind = startsLine && depth === 0 && !isBlank ? this.#kindAt(position, previous) : undefined;
      if (kind) return { kind, start: position };
      if (type === 'TemplateHead' || (type === 'Punctuator' && /^[([{]$/.test(value))) depth++;
      if (type === 'TemplateTail' || (type === 'Punctuator' && /^[)\]}]$/.test(value))) depth--;
      if (type === 'IdentifierName' && previous?.value !== '.') this.#mentioned.add(value);
      startsLine = type === 'LineTerminatorSequence' || (startsLine && type === 'WhiteSpace');
      if (!isBlank) previous = token;
      position += value.length;
    }
    return undefined;
  }

  #isDeclared(name: string | undefined): boolean {
    return (
      name !== undefined &&
      (this.#isKnown(name) || this.#mentioned.has(name) || name in globalThis || STARTS_VALUE.test(name))
    );
  }

  #kindAt(position: number, previous: { type: string; value: string } | undefined): Segment['kind'] | undefined {
    const text = this.#text;
    const isMidExpression =
      previous &&
      (previous.type === 'Punctuator'
        ? !/^([;)\]}>]|\+\+|--)$/.test(previous.value)
        : EXPECTS_VALUE.test(previous.value));
    if (!isMidExpression && queriedName(text.slice(position))) return 'query';
    if (text[position] === '%') {
      const written = writtenMagic(text, position);
      // After a value, `%n` may be the rest of a remainder.
      const mayBeOperator = previous && previous.value !== ';' && !written.startsWith('%%') && !magicNamed(written);
      const isOperator = mayBeOperator && (!/^%[a-z]/i.test(written) || this.#isDeclared(written.slice(1)));
      return isOperator ? undefined : 'magic';
    }
    if (text[position] !== '!' || isMidExpression) return undefined;
    const rest = text.slice(position + 1, lineEnd(text, position)).trimStart();
    if (PROGRAM_PATH.test(rest)) return 'shell';
    const name = nameAt(rest, 0);
    // No TypeScript has a word straight after a name, so `!ls data` is a command whatever `ls` is.
    const hasArguments =
      !STARTS_VALUE.test(name ?? '') &&
      /^\s+(?!(in|instanceof|as|satisfies)\b)(\w|['"]|--?[a-z])/i.test(rest.slice(name?.length));
    return name !== undefined && (hasArguments || !this.#isDeclared(name)) ? 'shell' : undefined;
  }
}

function cellMagicSegments(text: string, start: number): Segment[] {
  const written = writtenMagic(text, start);
  const starts = [start];
  if (magicNamed(written)?.repeats) {
    const pattern = new RegExp(String.raw`${SQL_TEXT}|(?<=^[ \t]*)(${written})\b`, 'gm');
    pattern.lastIndex = start + written.length;
    for (const match of text.matchAll(pattern)) if (match[1]) starts.push(match.index);
  }
  return starts.map((from, block) => ({ kind: 'magic', start: from, end: starts[block + 1] ?? text.length }));
}

/** Divides a cell into TypeScript and the rest. A cell magic takes all that follows it. It never throws. */
export function segmentsOf(text: string, isKnown: (name: string) => boolean): Segment[] {
  const scanner = new Scanner(text, isKnown);
  const segments: Segment[] = [];
  for (let position = 0; position < text.length;) {
    const found = scanner.next(position);
    segments.push({ kind: 'code', start: position, end: found?.start ?? text.length });
    if (!found) break;
    if (found.kind === 'magic' && text.startsWith('%%', found.start))
      return [...segments, ...cellMagicSegments(text, found.start)];
    position = lineEnd(text, found.start);
    while (CONTINUED.test(text.slice(found.start, position)) && position < text.length)
      position = lineEnd(text, position + 1);
    segments.push({ ...found, end: position });
  }
  return segments;
}
