import type { DataType } from '../../plan/types.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import type { Value } from '../../plan/values/value.js';
import type { Kernel } from '../duckdb/callbacks.js';
import type { Sql } from './text.js';

/** SQL with its Spark type. Put it in a template as often as you like: a long one is computed once. */
export interface Operand {
  readonly type: DataType;
  readonly nullable: boolean;
  /** The value of a literal; undefined for anything else. */
  readonly constant?: Value;
  /** For a lambda: its body, with these for its variables. */
  readonly apply?: (...variables: Sql[]) => string;
  toString(): string;
}

/** One call of a DuckDB aggregate or window function. */
export interface AggregateParts {
  readonly name: string;
  readonly args: readonly Sql[];
  /** Set either way, it overrides the user's DISTINCT. */
  readonly distinct?: boolean;
  readonly where?: readonly Sql[];
  readonly orderBy?: readonly string[];
  /** Takes rows in the input's order, as `first` and `collect_list` do on one partition. */
  readonly inInputOrder?: boolean | 'reversed';
  readonly ignoreNulls?: boolean;
  readonly over?: string;
}

/** A function over exact values. */
export type ValueFunction = (...values: never[]) => Value;

/** What a lowering may ask of the query that it is part of. */
export interface Emitter {
  readonly zone: TimeZone;
  /** When the query started, in microseconds since 1970. */
  readonly now: bigint;
  /** Calls JavaScript for each row: the last resort. A null argument gives null, unless `seesNulls` is set. */
  js(fn: ValueFunction, args: readonly Operand[], type: DataType, options?: { seesNulls: boolean }): string;
  /** Calls JavaScript for each chunk of rows, in DuckDB's own layout. It sees the nulls too. */
  kernel(run: Kernel, args: readonly Operand[], type: DataType): string;
  /** Computes `sql` once, for a body that uses it several times. */
  bind(sql: Sql, body: (name: string) => string): string;
  /** A DuckDB lambda with fresh variables, as many as `body` declares. */
  lambda(body: (...variables: string[]) => Sql): string;
  /** An aggregate call. The query adds the user's DISTINCT, FILTER and OVER. */
  aggregate(parts: AggregateParts): string;
  /** The row's position in the input, from 1, for a function that declares `readsRowNumber`. */
  rowNumber(): string;
}

export function operand(sql: Sql, type: DataType, nullable = true): Operand {
  return { type, nullable, toString: () => `${sql}` };
}
