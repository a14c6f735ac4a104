import { BIGINT, DOUBLE, STRING, decimal, isFloating } from '../../../../plan/types.js';
import { powerOfTen } from '../../../../plan/values/decimals.js';
import {
  BIGINT_DIGITS,
  EXACT_DOUBLE_DIGITS,
  dropDigitsEvenSql,
  scaledSql,
  unscaledSql,
} from '../../../sql/decimals.js';
import type { Emitter, Operand } from '../../../sql/emitter.js';
import type { FastPath } from '../../../sql/fast-path.js';
import { castSql, when } from '../../../sql/text.js';

const MAX_NATIVE_PLACES = 12;
/** Times this, a double splits into two halves whose products are exact (Veltkamp). */
const SPLITTER = 2 ** 27 + 1;

/** The text of a BIGINT's size, with `places` of its digits after the point. */
export function fixedPointSql(size: string, places: number, isGrouped: boolean): string {
  const unit = powerOfTen(places);
  const plain = castSql(places === 0 ? size : scaledSql(size, places, decimal(BIGINT_DIGITS, places)), STRING);
  if (!isGrouped) return plain;
  const fraction = places === 0 ? '' : ` || right(${plain}, ${places + 1})`;
  return when(`${size} < ${1000n * unit}`, plain, `format('{:,}', ${size} // ${unit})${fraction}`);
}

/**
 * The whole number nearest to `size` times a power of ten, by the double's exact value. The product itself is rounded,
 * which matters only where it lands on a tie. There its rounding error (Dekker) tells on which side the value lies.
 */
function nearestSql(size: string, places: number): string {
  const unit = 10 ** places;
  const unitHigh = SPLITTER * unit - (SPLITTER * unit - unit);
  const product = `(${size} * ${unit}e0)`;
  const high = `(${size} * ${SPLITTER}e0 - (${size} * ${SPLITTER}e0 - ${size}))`;
  const [low, unitLow] = [`(${size} - ${high})`, `(${unit - unitHigh}e0)`];
  const error = `(${high} * ${unitHigh}e0 - ${product} + ${high} * ${unitLow} + ${low} * ${unitHigh}e0 + ${low} * ${unitLow})`;
  // DuckDB's cast takes an exact tie to the even number.
  return castSql(
    when(`${product} - floor(${product}) = 0.5e0`, `${product} + sign(${error}) * 0.5e0`, product),
    BIGINT,
  );
}

/** A number's size as a BIGINT with `places` digits after the point, a half going to the even digit. */
function roundedSize(value: Operand, places: number): FastPath | undefined {
  const { type } = value;
  if (isFloating(type)) {
    const size = `abs(${castSql(value, DOUBLE)})`;
    return { test: `${size} < 1e${EXACT_DOUBLE_DIGITS - 1 - places}`, sql: nearestSql(size, places) };
  }
  if (type.kind !== 'decimal') {
    const limit = powerOfTen(BIGINT_DIGITS - places) - 1n;
    const sql = `abs(${castSql(value, BIGINT)}) * ${powerOfTen(places)}`;
    return { test: `${value} BETWEEN -${limit} AND ${limit}`, sql };
  }
  const digits = unscaledSql(value, BIGINT_DIGITS, Math.max(places, type.scale));
  const excess = type.scale - places;
  if (!digits || excess > BIGINT_DIGITS) return undefined;
  return { test: digits.test, sql: `abs(${excess > 0 ? dropDigitsEvenSql(digits.sql, excess) : digits.sql})` };
}

/** `format_number`, for a pattern such as `#,##0.00` or `0.0#`. */
export function nativeDecimalFormat(value: Operand, pattern: string, emit: Emitter): FastPath | undefined {
  const parts = /^(#,##0|#*0)(?:\.(0+)(#*))?$/.exec(pattern);
  if (!parts) return undefined;
  const [, whole, zeros = '', optional = ''] = parts;
  const isGrouped = whole.includes(',');
  const places = zeros.length + optional.length;
  const size = places <= MAX_NATIVE_PLACES ? roundedSize(value, places) : undefined;
  if (!size) return undefined;
  const digits = emit.bind(size.sql, (name) => {
    const shortened = (dropped: number): string =>
      fixedPointSql(`(${name} // ${powerOfTen(dropped)})`, places - dropped, isGrouped);
    const choices = Array.from(optional, (_, index) => optional.length - index).flatMap((dropped) => [
      `${name} % ${powerOfTen(dropped)} = 0`,
      shortened(dropped),
    ]);
    return optional ? when(...choices, shortened(0)) : shortened(0);
  });
  // Java keeps the sign of a value that rounds to zero, and of -0.0.
  const isNegative = isFloating(value.type) ? `signbit(${value})` : `${value} < 0`;
  const sql = `(${when(isNegative, "'-'", "''")} || ${digits})`;
  if (value.type.kind !== 'double' || optional || places === 0) return { test: size.test, sql };
  // Away from a tie, DuckDB's own formatting is the same, in a third of the time.
  const product = `${value} * 1e${places}`;
  const test = `${size.test} AND abs(${product}) >= 1 AND ${product} - floor(${product}) <> 0.5e0`;
  return { test: size.test, sql, quicker: { test, sql: `format('{:${isGrouped ? ',' : ''}.${places}f}', ${value})` } };
}
