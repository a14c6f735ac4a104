import type { Relation } from '../../plan/relation.js';
import { isPlainObject, namedArguments, spread } from '../arguments.js';
import { checkedName } from './columns.js';

/** As in PySpark, no subset is every column, and an empty one keeps a single row. */
export function dropDuplicates(input: Relation, args: readonly unknown[]): Relation {
  const given = args
    .map((arg) =>
      isPlainObject(arg) ? namedArguments<{ subset: unknown }>('dropDuplicates', ['subset'], [arg]).subset : arg,
    )
    .filter((arg) => arg !== undefined && arg !== null);
  return { kind: 'distinct', input, on: given.length > 0 ? spread(given).map(checkedName) : undefined };
}
