import { SparkError } from '../plan/errors.js';
import type { Expression } from '../plan/expression.js';
import type { Relation } from '../plan/relation.js';
import { Cursor } from './cursor.js';
import { readItem } from './items.js';
import { type Token, tokenize } from './lexer.js';
import { readQuery } from './queries.js';

/** Reads a whole text with one rule of the grammar. */
export function parseWith<Result>(text: string, read: (cursor: Cursor) => Result): Result {
  const cursor = new Cursor(text);
  if (cursor.peek().kind === 'end') throw new SparkError('PARSE_EMPTY_STATEMENT', 'The SQL text is empty.');
  const result = read(cursor);
  cursor.expectEnd();
  return result;
}

export function parseQuery(text: string): Relation {
  return parseWith(text, readQuery);
}

export function parseExpression(text: string): Expression {
  return parseWith(text, readItem);
}

export interface ScriptStatement {
  /** The statement, after as many line breaks as came before it, so that errors give the script's line. */
  readonly text: string;
  /** The names of its `:name` markers. */
  readonly parameters: readonly string[];
}

function parameterNames(tokens: readonly Token[]): string[] {
  // In `struct<a:int>` a colon follows a field's name, which follows `<` or a comma.
  const declaresField = (colon: number): boolean =>
    ['word', 'quoted'].includes(tokens[colon - 1]?.kind) &&
    ['<', ','].includes(tokens[colon - 2]?.key) &&
    tokens[colon - 1].key !== 'CASE' &&
    tokens[colon - 1].key !== 'NOT';
  const names = tokens.filter(
    ({ kind }, index) => kind === 'word' && tokens[index - 1]?.key === ':' && !declaresField(index - 1),
  );
  return [...new Set(names.map(({ value }) => value))];
}

/** Splits a script at its semicolons. Those in strings, quoted names and comments do not count. */
export function splitStatements(script: string): ScriptStatement[] {
  const groups: Token[][] = [[]];
  for (const token of tokenize(script)) {
    if (token.key === ';') groups.push([]);
    else groups.at(-1)!.push(token);
  }
  return groups
    .filter((tokens) => tokens.length > 0)
    .map((tokens) => {
      const before = script.slice(0, tokens[0].start);
      const padding = before.replace(/[^\n]/g, '') + ' '.repeat(before.length - before.lastIndexOf('\n') - 1);
      return { text: padding + script.slice(tokens[0].start, tokens.at(-1)!.end), parameters: parameterNames(tokens) };
    });
}
