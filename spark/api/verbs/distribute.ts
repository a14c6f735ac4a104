import { illegalArgument } from '../../plan/errors.js';
import { sortOrder } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';
import { checkedCount } from '../arguments.js';
import { columnExpression } from '../column.js';

/** `args` are a number of partitions, columns, or both. */
export function repartitioned(input: Relation, args: readonly unknown[], byRange: boolean): Relation {
  const count = typeof args[0] === 'number' ? checkedCount(args[0], 'The number of partitions') : undefined;
  const keys = args
    .slice(count === undefined ? 0 : 1)
    .flat()
    .map(columnExpression);
  if (keys.length === 0 && (byRange || count === undefined))
    throw illegalArgument(`Give ${byRange ? '' : 'a number of partitions, or '}columns to partition by.`);
  const columns = byRange ? keys.map((key) => (key.kind === 'sortOrder' ? key : sortOrder(key))) : keys;
  return { kind: 'distribute', input, how: 'repartition', count, columns };
}
