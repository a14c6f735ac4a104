import type { Query } from './query.js';

/** One SELECT under construction. Steps join it while SQL's order of clauses allows, and otherwise nest it. */
export interface Block {
  /** Empty for the single row of a SELECT with no FROM. */
  readonly from: string;
  /** The SQL for each column, by its attribute's id. */
  readonly columns: Map<number, string>;
  readonly where: string[];
  /** Columns that are long, or that must be computed exactly once. Reading one nests the block first. */
  readonly heavy: Set<number>;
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
