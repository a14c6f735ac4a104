import type { DataType } from '../../plan/types.js';
import { RARELY, isCostlySql } from './cost.js';
import type { Emitter, Operand, ValueFunction } from './emitter.js';
import { type Sql, unlessNull, when } from './text.js';

/** DuckDB's result, right for every row, or only for those that pass `test`. */
export interface FastPath {
  readonly test?: string;
  readonly sql: string;
  /** Set where `sql` is null for the rows that it cannot do, and so need not be computed for a test too. */
  readonly isPartial?: boolean;
  /** A still quicker way for most of those rows. */
  readonly quicker?: { readonly test: string; readonly sql: string };
}

const SHORT_SQL = 200;

/** The fast path where it holds, and JavaScript for the other rows. */
export function fastOr(
  fast: FastPath | undefined,
  exact: ValueFunction,
  args: readonly Operand[],
  type: DataType,
  emit: Emitter,
): string {
  const quicker = fast?.quicker ? [fast.quicker.test, fast.quicker.sql] : [];
  const isTotal = fast !== undefined && (fast.test ?? 'true') === 'true';
  if (isTotal && !fast.isPartial) return fast.quicker ? when(...quicker, fast.sql) : fast.sql;
  const call = emit.js(exact, args, type);
  if (!fast) return call;
  const slow = unlessNull(
    args.filter((arg) => arg.nullable),
    RARELY + call,
  );
  if (!fast.isPartial) return when(...quicker, fast.test!, fast.sql, slow);
  return `coalesce(${isTotal ? fast.sql : when(fast.test!, fast.sql)}, ${slow})`;
}

/** For SQL that is built from operands and then repeated: computes it once if it is long or costly. */
export function shared(sql: Sql, emit: Emitter, body: (name: string) => string): string {
  const text = `${sql}`;
  return text.length > SHORT_SQL || isCostlySql(text) ? emit.bind(text, body) : body(text);
}

export function isAscii(text: Sql): string {
  return `(strlen(${text}) = length(${text}))`;
}

/** Bytes as text, where they are valid UTF-8. TRY takes no callback, and must not hide an error of its argument. */
export function utf8Text(bytes: Sql, emit: Emitter): FastPath {
  return { sql: emit.bind(bytes, (name) => `TRY(decode(${name}))`), isPartial: true };
}

/** Division that rounds down, by a positive divisor. */
export function floorDivideSql(dividend: () => string, divisor: Sql): string {
  return when(`${dividend()} >= 0`, `${dividend()} // ${divisor}`, `(${dividend()} + 1) // ${divisor} - 1`);
}
