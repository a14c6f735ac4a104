import type { Attribute } from '../resolved/expression.js';
import { castSql } from '../sql/text.js';
import type { Query } from './query.js';

/** One SELECT under construction. Steps join it while SQL's order of clauses allows, and otherwise nest it. */
export interface Block {
  /** Empty for the single row of a SELECT with no FROM. */
  readonly from: string;
  /** Set where `from` is more than a subquery: a join, or rows that are stored. */
  readonly fromKind?: 'join' | 'table';
  /** The SQL for each column, by its attribute's id. */
  readonly columns: Map<number, string>;
  readonly where: string[];
  /** Columns that are long, or that must be computed exactly once. Reading one nests the block first. */
  readonly heavy: Set<number>;
  /** Set when a filter must see just this block's rows, once each: it is random, or has a UDF or a subquery. */
  hasPinnedFilter?: boolean;
  groupBy?: string;
  qualify?: string;
  orderBy?: string;
  limit?: string;
  /** Set once the block has a step that any later one would wrongly come before. */
  closed?: boolean;
}

/** The key of the column that holds each row's position. No attribute has it. */
export const ROW_NUMBER = -1;

export function newBlock(from: string, columns: Iterable<readonly [number, string]>): Block {
  return { from, columns: new Map(columns), where: [], heavy: new Set() };
}

export function selectSql(block: Block, items: readonly string[]): string {
  return [
    `SELECT ${items.join(', ') || 'true'}`,
    block.from && `FROM ${block.from}`,
    block.where.length > 0 && `WHERE ${block.where.join(' AND ')}`,
    block.groupBy && `GROUP BY ${block.groupBy}`,
    block.qualify && `QUALIFY ${block.qualify}`,
    block.orderBy && `ORDER BY ${block.orderBy}`,
    block.limit,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The SELECT that gives these columns of a block, each in exactly its storage type, and their names in it. */
export function selectOf(block: Block, columns: readonly Attribute[], query: Query): { sql: string; names: string[] } {
  const names = columns.map(() => query.freshName('c'));
  const items = columns.map(({ id, type }, index) => `${castSql(block.columns.get(id)!, type)} AS ${names[index]}`);
  return { sql: selectSql(block, items), names };
}

/** Whether the SQL only names a column of a table or a subquery. */
export function isColumnName(sql: string): boolean {
  return /^(t\d+\.k|c)\d+$/.test(sql);
}

/** A block that reads these columns from a query whose items are named by `names`. */
export function blockOver(sql: string, ids: readonly number[], names: readonly string[], query: Query): Block {
  return newBlock(
    `(${sql}) AS ${query.freshName('t')}`,
    ids.map((id, index) => [id, names[index]]),
  );
}

/** Makes the block a subquery of a new one, which has the columns that `keep` picks. */
export function nest(block: Block, query: Query, keep: (id: number) => boolean): Block {
  const ids = [...block.columns.keys()].filter(keep);
  const names = ids.map(() => query.freshName('c'));
  return blockOver(
    selectSql(
      block,
      ids.map((id, index) => `${block.columns.get(id)} AS ${names[index]}`),
    ),
    ids,
    names,
    query,
  );
}
