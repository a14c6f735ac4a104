import type { PackedVectors } from '../vector-buffer.js';
import type { Vector } from '../vectors.js';

export interface CalendarInterval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

/**
 * A value held exactly, as plans and engines pass it. Its type says how to read it:
 *
 * - tinyint, smallint, int, float, double: `number`
 * - bigint: `bigint`; decimal: the unscaled `bigint`
 * - date: days since 1970, a `number`; both timestamps: microseconds since 1970, a `bigint`
 * - year-month interval: months, a `number`; day-time interval: microseconds, a `bigint`
 * - array and struct: an array of elements or fields; map: an array of `[key, value]` pairs
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | CalendarInterval | Vector | Value[];

/** Rows, held column by column. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Value[][];
  /** A first column that was asked for packed. `columns` then has the others. */
  readonly vectors?: PackedVectors;
}
