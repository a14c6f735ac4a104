// DuckDB reorders only the joins of one FROM clause, so a side joins that clause as it is wherever it can.
import { contains, referencesOf } from '../resolved/expression.js';
import type { Analyzed, AnalyzedJoin } from '../resolved/relation.js';
import { type Block, isColumnName, newBlock, selectOf } from './block.js';
import { ExpressionLowering } from './expressions.js';
import type { Query } from './query.js';
import { lowerChain, lowerSelect } from './relations.js';

const JOIN_KEYWORDS = {
  inner: 'JOIN',
  cross: 'JOIN',
  left: 'LEFT JOIN',
  right: 'RIGHT JOIN',
  full: 'FULL JOIN',
  semi: 'SEMI JOIN',
  anti: 'ANTI JOIN',
};

/** The sides whose filters mean the same after the join as before it. */
const FILTERS_AFTER: Record<AnalyzedJoin['type'], readonly string[]> = {
  inner: ['left', 'right'],
  cross: ['left', 'right'],
  left: ['left'],
  right: ['right'],
  full: [],
  semi: ['left'],
  anti: ['left'],
};

/** A side as a block that has only a FROM clause, plain columns and, if `mayFilter`, filters. */
function lowerSide(plan: Analyzed, isRead: (id: number) => boolean, mayFilter: boolean, query: Query): Block {
  const columns = [...plan.output, ...(plan.hidden ?? [])].filter(({ id }) => isRead(id));
  const block = lowerChain(plan, columns, query);
  const isFlat =
    block.from !== '' &&
    !(block.closed || block.orderBy || block.hasPinnedFilter) &&
    (mayFilter || block.where.length === 0) &&
    columns.every(({ id }) => isColumnName(block.columns.get(id)!));
  if (isFlat) return { ...block, columns: new Map(columns.map(({ id }) => [id, block.columns.get(id)!])) };
  const { sql, names } = selectOf(block, columns, query);
  return newBlock(
    `(${sql}) AS ${query.freshName('t')}`,
    columns.map(({ id }, index) => [id, names[index]]),
  );
}

export function lowerJoin(join: AnalyzedJoin, isReadAbove: (id: number) => boolean, query: Query): Block {
  const { type, condition, captures } = join;
  const expressions = [...(condition ? [condition] : []), ...captures.map(({ expression }) => expression)];
  const alsoRead = new Set(expressions.flatMap((expression) => referencesOf(expression)).map(({ id }) => id));
  const isRead = (id: number): boolean => isReadAbove(id) || alsoRead.has(id);
  const isLateral = captures.length > 0;
  // A filter may guard what the condition computes, or keep rows from a function that counts its calls.
  const keepsFilters = isLateral || (condition && contains(condition, 'javascript', 'volatile', 'subquery'));
  const both: Block = { ...newBlock('', []), fromKind: 'join' };
  const lowering = new ExpressionLowering(both, query);
  const side = (name: 'left' | 'right'): Block => {
    const block = lowerSide(join[name], isRead, !keepsFilters && FILTERS_AFTER[type].includes(name), query);
    block.columns.forEach((sql, id) => both.columns.set(id, sql));
    both.where.push(...block.where);
    return block;
  };
  const left = side('left').from;
  for (const { attribute, expression } of captures) query.bound.set(attribute.id, lowering.sql(expression));
  if (isLateral) {
    const columns = [...join.right.output, ...(join.right.hidden ?? [])].filter(({ id }) => isRead(id));
    const { sql, names } = lowerSelect(join.right, columns, query);
    columns.forEach(({ id }, index) => both.columns.set(id, names[index]));
    // DuckDB takes no condition on an outer lateral join, so the condition goes inside.
    const rows = `FROM (${sql}) AS ${query.freshName('t')} WHERE ${condition ? lowering.sql(condition) : 'true'}`;
    return { ...both, from: `${left} ${JOIN_KEYWORDS[type]} LATERAL (${rows}) AS ${query.freshName('t')} ON true` };
  }
  const { from, fromKind } = side('right');
  const on = condition ? lowering.sql(condition) : 'true';
  return { ...both, from: `${left} ${JOIN_KEYWORDS[type]} ${fromKind === 'join' ? `(${from})` : from} ON ${on}` };
}
