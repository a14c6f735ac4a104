import { SparkError, unsupported } from '../plan/errors.js';
import { Cursor } from './cursor.js';
import { parseWith } from './parse.js';
import { readQuery } from './queries.js';

export interface CreateView {
  readonly kind: 'createView';
  readonly name: string;
  readonly replace: boolean;
  readonly columns?: readonly string[];
  /** The query, with blanks in place of what comes before it, so that errors give the statement's line and column. */
  readonly query: string;
}

export interface DropView {
  readonly kind: 'dropView';
  readonly name: string;
  readonly ifExists: boolean;
}

/** A statement that is not a query. */
export type Command = CreateView | DropView;

const COMMAND_WORDS = new Set([
  'ADD',
  'ALTER',
  'ANALYZE',
  'BEGIN',
  'CACHE',
  'CALL',
  'CLEAR',
  'COMMENT',
  'CREATE',
  'DECLARE',
  'DELETE',
  'DESC',
  'DESCRIBE',
  'DROP',
  'EXECUTE',
  'EXPLAIN',
  'INSERT',
  'LIST',
  'LOAD',
  'MERGE',
  'MSCK',
  'REFRESH',
  'REPAIR',
  'REPLACE',
  'RESET',
  'SET',
  'SHOW',
  'TRUNCATE',
  'UNCACHE',
  'UPDATE',
  'USE',
]);

function readCreateView(cursor: Cursor, replace: boolean): CreateView {
  const name = cursor.name();
  const columns = cursor.sees('(') ? cursor.bracketedList(() => cursor.name()) : undefined;
  cursor.expect('AS');
  const { start } = cursor.peek();
  readQuery(cursor);
  return {
    kind: 'createView',
    name,
    replace,
    columns,
    query: cursor.text.slice(0, start).replace(/[^\n]/g, ' ') + cursor.text.slice(start),
  };
}

function readCommand(cursor: Cursor): Command {
  const opening = [cursor.peek().key, cursor.peek(1).key].join(' ');
  if (cursor.accept('DROP', 'VIEW'))
    return { kind: 'dropView', ifExists: cursor.accept('IF', 'EXISTS'), name: cursor.name() };
  if (cursor.accept('CREATE')) {
    const replace = cursor.accept('OR', 'REPLACE');
    if (cursor.acceptAny('TEMP', 'TEMPORARY') && cursor.accept('VIEW')) return readCreateView(cursor, replace);
  }
  throw unsupported(`this ${opening.trim()} statement`);
}

/** Whether a statement is a command. One that cannot be read counts as a query, and fails when it is analyzed. */
export function isCommand(text: string): boolean {
  try {
    return COMMAND_WORDS.has(new Cursor(text).peek().key);
  } catch (error) {
    if (error instanceof SparkError) return false;
    throw error;
  }
}

export function parseCommand(text: string): Command {
  return parseWith(text, readCommand);
}
