import { SparkError } from '../plan/errors.js';
import type { Expression } from '../plan/expression.js';
import type { Relation } from '../plan/relation.js';
import { Cursor } from './cursor.js';
import { readItem } from './items.js';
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
