import { illegalArgument } from '../../plan/errors.js';
import { sortOrder } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';
import { checkedPartitionCount, checkedText, spread } from '../arguments.js';
import { columnExpressions, columnNamed, valueExpression } from '../column.js';

/** `args` are a number of partitions, columns, or both. */
export function repartitioned(input: Relation, args: readonly unknown[], byRange: boolean): Relation {
  const count = typeof args[0] === 'number' ? checkedPartitionCount(args[0]) : undefined;
  const keys = columnExpressions(args.slice(count === undefined ? 0 : 1));
  if (keys.length === 0 && (byRange || count === undefined))
    throw illegalArgument(`Give ${byRange ? '' : 'a number of partitions, or '}columns to partition by.`);
  const columns = byRange ? keys.map((key) => (key.kind === 'sortOrder' ? key : sortOrder(key))) : keys;
  return { kind: 'distribute', input, how: 'repartition', count, columns };
}

export function coalesced(input: Relation, count: unknown): Relation {
  return { kind: 'distribute', input, how: 'coalesce', count: checkedPartitionCount(count) };
}

export function hinted(input: Relation, name: unknown, parameters: readonly unknown[]): Relation {
  const columns = spread(parameters).map((given) =>
    typeof given === 'string' ? columnNamed(given) : valueExpression(given),
  );
  return { kind: 'distribute', input, how: { hint: checkedText(name, 'A hint') }, columns };
}
