import type { DataType } from '../../plan/types.js';
import type { Emitter, Operand, ValueFunction } from './emitter.js';
import { type Sql, unlessNull, when } from './text.js';

/** DuckDB's result, right for every row, or only for those that pass `test`. */
export interface FastPath {
  readonly test?: string;
  readonly sql: string;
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
  if (fast && !fast.test) return fast.sql;
  const slow = emit.js(exact, args, type);
  const nullable = args.filter((arg) => arg.nullable);
  const quicker = fast?.quicker ? [fast.quicker.test, fast.quicker.sql] : [];
  return fast ? when(...quicker, fast.test!, fast.sql, unlessNull(nullable, slow)) : slow;
}

/** For SQL that is built from operands and then repeated: computes it once if it is long. */
export function shared(sql: Sql, emit: Emitter, body: (name: string) => string): string {
  const text = `${sql}`;
  return text.length > SHORT_SQL ? emit.bind(text, body) : body(text);
}

export function isAscii(text: Sql): string {
  return `(strlen(${text}) = length(${text}))`;
}

/** Division that rounds down, by a positive divisor. */
export function floorDivideSql(dividend: () => string, divisor: Sql): string {
  return when(`${dividend()} >= 0`, `${dividend()} // ${divisor}`, `(${dividend()} + 1) // ${divisor} - 1`);
}
