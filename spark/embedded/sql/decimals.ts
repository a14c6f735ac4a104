// DuckDB keeps a decimal of over 18 digits in 128 bits, and divides those bit by bit, at up to 2 µs a row. Most values
// are far smaller than their type allows, so these helpers work on their unscaled digits as 64-bit integers.
import { BIGINT, DOUBLE, type DecimalType, MAX_PRECISION, decimal } from '../../plan/types.js';
import { powerOfTen } from '../../plan/values/decimals.js';
import type { Operand } from './emitter.js';
import { type Sql, castSql, literalSql } from './text.js';

/** Up to this many digits, DuckDB's decimal becomes the nearest double, and that double gives the digits back. */
export const EXACT_DOUBLE_DIGITS = 15;
/** What a BIGINT holds, with room to double it. */
export const BIGINT_DIGITS = 18;
/** The greatest power of ten that is a double. */
const EXACT_POWER = 22;

/** A value's digits, for the rows that pass `test`. */
export interface Unscaled {
  readonly test: string;
  readonly sql: string;
}

export function allOf(...tests: string[]): string {
  return tests.filter((test) => test !== 'true').join(' AND ') || 'true';
}

/** Whether a decimal has at most so many digits, counting those after the point. */
export function hasDigits(value: Operand, digits: number): string {
  const type = value.type as DecimalType;
  if (type.precision <= digits) return 'true';
  return `abs(${value}) < ${literalSql(powerOfTen(digits), type)}`;
}

/** The digits of a decimal at its own scale or a greater one, where they are at most `digits`. */
export function unscaledSql(value: Operand, digits: number, scale?: number): Unscaled | undefined {
  const { precision, scale: own } = value.type as DecimalType;
  const lift = (scale ?? own) - own;
  if (digits <= lift || own > EXACT_POWER) return undefined;
  // A narrow decimal times its unit must still be narrow. Any other goes by way of a double.
  const isNarrow = precision + own <= BIGINT_DIGITS;
  const test = hasDigits(value, isNarrow ? digits - lift : Math.min(digits - lift, EXACT_DOUBLE_DIGITS));
  const unit = isNarrow ? literalSql(powerOfTen(own), decimal(own + 1, 0)) : `1e${own}`;
  const sql = castSql(own === 0 && isNarrow ? value : `${isNarrow ? value : castSql(value, DOUBLE)} * ${unit}`, BIGINT);
  return { test, sql: lift === 0 ? sql : `(${sql} * ${powerOfTen(lift)})` };
}

/** A BIGINT of at most 18 digits, with `scale` of them put after the point, or zeros added. It must fit in `type`. */
export function scaledSql(digits: Sql, scale: number, type: DecimalType): string {
  const precision = type.precision > BIGINT_DIGITS ? MAX_PRECISION : BIGINT_DIGITS;
  const unit = literalSql(powerOfTen(Math.max(-scale, 0)), decimal(precision, Math.max(scale, 0)));
  return castSql(`${castSql(digits, decimal(precision, 0))} * ${unit}`, type);
}

/** The quotient of two BIGINTs of at most 18 digits, with a half rounded away from zero. */
export function divideHalfUpSql(dividend: Sql, divisor: Sql): string {
  return `((2 * ${dividend} + sign(${dividend}) * abs(${divisor})) // (2 * ${divisor}))`;
}

/** A BIGINT of at most 18 digits without its last `count`, with a half rounded away from zero. */
export function dropDigitsSql(digits: Sql, count: number): string {
  return divideHalfUpSql(digits, castSql(`${powerOfTen(count)}`, BIGINT));
}

/** As `dropDigitsSql`, with a half rounded to the even digit. */
export function dropDigitsEvenSql(digits: Sql, count: number): string {
  const unit = powerOfTen(count);
  return `(sign(${digits}) * ((abs(${digits}) + ${unit / 2n - 1n} + abs(${digits}) // ${unit} % 2) // ${unit}))`;
}
