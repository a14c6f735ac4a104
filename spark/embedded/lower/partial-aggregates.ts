import { type DataType, isIntegral } from '../../plan/types.js';
import { type Operation, type Resolved, isFoldable, mapArgs, newAttribute } from '../resolved/expression.js';
import type { AggregateParts, Emitter } from '../sql/emitter.js';
import type { Query } from './query.js';

/**
 * Functions that are slow beside a group's lookup, and that seldom give one text for different arguments. One that has
 * an alias goes by it.
 */
const LABELLING = new Set(['CAST', 'concat', 'concat_ws', 'initcap', 'lcase', 'ucase']);

/** The aggregates that merge their own partial results. */
const SELF_MERGING = new Set(['bool_and', 'bool_or', 'max', 'min', 'sum']);

/** Whether values that group together also print alike, as 0.0 and -0.0 do not. */
function groupsExactly(type: DataType): boolean {
  return isIntegral(type) || ['boolean', 'date', 'string'].includes(type.kind);
}

function isLabel(key: Resolved): boolean {
  return (
    key.kind === 'operation' &&
    key.type.kind === 'string' &&
    LABELLING.has(key.name) &&
    !isFoldable(key) &&
    key.args.every(({ type }) => groupsExactly(type))
  );
}

/** Whether a key only prints one value, so that grouping by that value makes the same groups. */
export function isPrinting(key: Resolved): key is Operation {
  return isLabel(key) && (key as Operation).name === 'CAST';
}

/** The keys over new columns, and the expression for each such column's id. Undefined where that would spare nothing. */
export function withoutLabels(
  keys: readonly Resolved[],
): { keys: Resolved[]; parts: Map<number, Resolved> } | undefined {
  if (!keys.some((key) => isLabel(key) && !isPrinting(key))) return undefined;
  const parts = new Map<number, Resolved>();
  const overParts = (key: Resolved): Resolved => {
    if (isLabel(key)) return mapArgs(key, (arg) => (isFoldable(arg) ? arg : overParts(arg)));
    const column = newAttribute('', key.type, key.nullable);
    parts.set(column.id, key);
    return column;
  };
  return { keys: keys.map(overParts), parts };
}

/** The aggregates of a first grouping, which a second one merges. */
export class Partials {
  /** False once it has met an aggregate that cannot be put together from those of smaller groups. */
  canMerge = true;
  readonly #query: Query;
  readonly #names = new Map<string, string>();

  constructor(query: Query) {
    this.#query = query;
  }

  /** The items that the first grouping must select. */
  items(): string[] {
    return [...this.#names].map(([sql, name]) => `${sql} AS ${name}`);
  }

  /** The second grouping's SQL for an aggregate. */
  merged(parts: AggregateParts, call: Emitter['aggregate']): string {
    if (parts.distinct || parts.orderBy?.length || parts.args.length !== 1) this.canMerge = false;
    const partial = (name: string): string => {
      const sql = call({ ...parts, name });
      if (!this.#names.has(sql)) this.#names.set(sql, this.#query.freshName('c'));
      return this.#names.get(sql)!;
    };
    if (SELF_MERGING.has(parts.name)) return `${parts.name}(${partial(parts.name)})`;
    if (parts.name === 'count') return `CAST(sum(${partial('count')}) AS BIGINT)`;
    if (parts.name === 'avg')
      return `(CAST(sum(${partial('sum')}) AS DOUBLE) / CAST(sum(${partial('count')}) AS DOUBLE))`;
    this.canMerge = false;
    return 'NULL';
  }
}
