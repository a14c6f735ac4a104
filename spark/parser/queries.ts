import { unsupported } from '../plan/errors.js';
import { type Expression, STAR, sortOrder } from '../plan/expression.js';
import type { CommonTable, Relation, SetOperation } from '../plan/relation.js';
import type { Cursor } from './cursor.js';
import { readGroupBy } from './grouping.js';
import { readItem, readSortOrder } from './items.js';
import { readExpression } from './operators.js';
import { readPipeOperator } from './pipes.js';
import { readFrom, readLateralViews, readTableName, readValues } from './tables.js';
import { readWindowClause } from './windows.js';

const QUERY_STARTS = new Set(['SELECT', 'WITH', 'VALUES', 'TABLE', 'FROM']);
const AFTER_BRACKETED_QUERY = new Set([
  ')',
  'UNION',
  'INTERSECT',
  'EXCEPT',
  'MINUS',
  'ORDER',
  'SORT',
  'LIMIT',
  'OFFSET',
  '|>',
]);

export function seesQuery(cursor: Cursor, ahead = 0): boolean {
  let first = ahead;
  while (cursor.peek(first).key === '(') first++;
  return QUERY_STARTS.has(cursor.peek(first).key) && ![')', ',', '.', '['].includes(cursor.peek(first + 1).key);
}

/** Whether the bracket at `ahead` holds a query and nothing else: `((SELECT 1) + 1)` holds an expression. */
export function seesBracketedQuery(cursor: Cursor, ahead = 0): boolean {
  if (cursor.peek(ahead).key !== '(' || !seesQuery(cursor, ahead)) return false;
  let opened = 0;
  while (cursor.peek(ahead + opened).key === '(') opened++;
  for (let index = ahead + opened, depth = opened; opened > 1 && cursor.peek(index).kind !== 'end'; index++) {
    const { key } = cursor.peek(index);
    if (key === '(') depth++;
    if (key !== ')' || --depth >= opened) continue;
    opened = depth;
    if (!AFTER_BRACKETED_QUERY.has(cursor.peek(index + 1).key)) return false;
  }
  return true;
}

/** Reads SELECT and its clauses. `input` stands in for FROM in a query that starts with its table. */
export function readSelect(cursor: Cursor, input?: Relation): Relation {
  cursor.expect('SELECT');
  const distinct =
    ![',', 'FROM', '.'].includes(cursor.peek(1).key) && cursor.acceptAny('DISTINCT', 'ALL') === 'DISTINCT';
  if (cursor.sees('FROM') && cursor.seesName(1) && !cursor.sees('FROM', 'FROM'))
    throw cursor.unexpected('a column or an expression');
  if (cursor.sees('TRANSFORM', '(') && /\bUSING\s+['"]/i.test(cursor.text))
    throw unsupported('TRANSFORM … USING', 'Use F.udf or an RDD.');
  const items = cursor.list(() => {
    if (cursor.sees('FROM') && cursor.seesName(1) && !cursor.sees('FROM', 'FROM')) {
      throw cursor.error('TRAILING_COMMA_IN_SELECT', 'Remove the comma before FROM.');
    }
    return readItem(cursor);
  });
  let source = readLateralViews(cursor, input ?? (cursor.accept('FROM') ? readFrom(cursor) : { kind: 'oneRow' }));
  if (cursor.accept('WHERE')) source = { kind: 'filter', input: source, condition: readExpression(cursor) };
  const groupBy = cursor.accept('GROUP', 'BY') ? readGroupBy(cursor) : undefined;
  const having = cursor.accept('HAVING') ? readExpression(cursor) : undefined;
  const earlyWindows = readWindowClause(cursor);
  const qualify = cursor.accept('QUALIFY') ? readExpression(cursor) : undefined;
  const windows = earlyWindows ?? readWindowClause(cursor);
  const select: Relation = { kind: 'select', input: source, items, groupBy, having, qualify, windows };
  return distinct ? { kind: 'distinct', input: select } : select;
}

export function readQueryPrimary(cursor: Cursor): Relation {
  if (cursor.sees('(')) return cursor.inBrackets(() => readQuery(cursor));
  if (cursor.sees('VALUES')) return readValues(cursor);
  if (cursor.accept('TABLE')) return readTableName(cursor);
  if (!cursor.accept('FROM')) return readSelect(cursor);
  const input = readFrom(cursor);
  return cursor.sees('SELECT') ? readSelect(cursor, input) : { kind: 'select', input, items: [STAR] };
}

/** Reads a set operator and its right side, if one of `keywords` comes next. */
export function readSetOperation(
  cursor: Cursor,
  left: Relation,
  keywords: string[],
  readRight: () => Relation,
): SetOperation | undefined {
  const first = cursor.peek();
  const keyword = cursor.acceptAny(...keywords);
  if (!keyword) return undefined;
  const all = cursor.acceptAny('ALL', 'DISTINCT') === 'ALL';
  const origin = cursor.originFrom(first);
  const operator = keyword === 'UNION' ? 'union' : keyword === 'INTERSECT' ? 'intersect' : 'except';
  return { kind: 'setOperation', operator, all, left, right: readRight(), origin };
}

function readSetOperations(cursor: Cursor, keywords: string[], readOperand: () => Relation): Relation {
  let left = readOperand();
  for (let next; (next = readSetOperation(cursor, left, keywords, readOperand));) left = next;
  return left;
}

/** Reads ORDER BY, LIMIT and their kin. All rows are in one partition here, so SORT BY sorts them all. */
export function readOrganization(cursor: Cursor, query: Relation): Relation {
  let input = query;
  const readKeys = (): Expression[] => cursor.list(() => readExpression(cursor));
  if (cursor.accept('CLUSTER', 'BY')) input = { kind: 'sort', input, orders: readKeys().map((key) => sortOrder(key)) };
  if (cursor.accept('DISTRIBUTE', 'BY')) readKeys();
  if (cursor.accept('ORDER', 'BY') || cursor.accept('SORT', 'BY'))
    input = { kind: 'sort', input, orders: cursor.list(() => readSortOrder(cursor)) };
  const limit = cursor.accept('LIMIT') && !cursor.accept('ALL') ? readExpression(cursor) : undefined;
  const offset = cursor.accept('OFFSET') ? readExpression(cursor) : undefined;
  return limit || offset ? { kind: 'limit', input, limit, offset } : input;
}

function readCommonTable(cursor: Cursor): CommonTable {
  const name = cursor.name();
  const columns =
    cursor.sees('(') && !seesBracketedQuery(cursor) ? cursor.bracketedList(() => cursor.name()) : undefined;
  const maxLevel = cursor.accept('MAX', 'RECURSION', 'LEVEL') ? cursor.integer() : undefined;
  cursor.accept('AS');
  return { name, columns, maxLevel, query: cursor.inBrackets(() => readQuery(cursor)) };
}

export function readQuery(cursor: Cursor): Relation {
  const first = cursor.peek();
  if (cursor.accept('WITH')) {
    const recursive = cursor.seesName(1) && !cursor.sees('RECURSIVE', 'AS') && cursor.accept('RECURSIVE');
    const tables = cursor.list(() => readCommonTable(cursor));
    if (new Set(tables.map(({ name }) => name.toLowerCase())).size < tables.length) {
      throw cursor.error('DUPLICATED_CTE_NAMES', 'Two tables of this WITH have the same name.', first);
    }
    return { kind: 'with', tables, recursive, input: cursor.nested(() => readQuery(cursor)) };
  }
  const readIntersection = (): Relation => readSetOperations(cursor, ['INTERSECT'], () => readQueryPrimary(cursor));
  let query = readSetOperations(cursor, ['UNION', 'EXCEPT', 'MINUS'], readIntersection);
  while (cursor.accept('|>')) query = readPipeOperator(cursor, query);
  return readOrganization(cursor, query);
}
