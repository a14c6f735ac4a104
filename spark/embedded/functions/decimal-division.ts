import { type DecimalType, MAX_PRECISION, decimal } from '../../plan/types.js';
import { powerOfTen } from '../../plan/values/decimals.js';
import { BIGINT_DIGITS, allOf, divideHalfUpSql, scaledSql, unscaledSql } from '../sql/decimals.js';
import type { Emitter, Operand } from '../sql/emitter.js';
import type { FastPath } from '../sql/fast-path.js';
import { castSql, literalSql, memberSql, structSql } from '../sql/text.js';

/** Each step of a long division finds at least this many digits, and the divisor may have the rest of a BIGINT's. */
const STEP_DIGITS = 9;

/** A power of ten that leaves the scale of a product as it is. */
function tenTo(exponent: number): string {
  return literalSql(powerOfTen(exponent), decimal(MAX_PRECISION, 0));
}

export function isNotZero(divisor: Operand): string {
  return divisor.constant ? 'true' : `${divisor} <> 0`;
}

/** By way of 128-bit integers, where the digits are sure to fit. */
export function wideQuotient(a: Operand, b: Operand, type: DecimalType): string | undefined {
  const [left, right] = [a.type, b.type] as DecimalType[];
  const lift = type.scale + right.scale;
  const fits = left.precision + lift < MAX_PRECISION && right.precision + right.scale < MAX_PRECISION;
  if (!fits || type.scale === 0 || lift < left.scale) return undefined;
  const dividend = `CAST(${a} * ${tenTo(lift)} AS HUGEINT)`;
  const divisor = (): string => `CAST(abs(${b}) * ${tenTo(right.scale)} AS HUGEINT)`;
  const digits = `(abs(${dividend}) * 2 + ${divisor()}) // (${divisor()} * 2) * sign(${a}) * sign(${b})`;
  return castSql(`CAST(${digits} AS DECIMAL(38,0)) * ${literalSql(1n, decimal(MAX_PRECISION, type.scale))}`, type);
}

/**
 * Long division in 64 bits. The quotient of the unscaled values needs `lift` more digits, which come in steps from the
 * remainders. All of its parts have one sign, so rounding the last rounds the whole.
 */
export function narrowQuotient(a: Operand, b: Operand, type: DecimalType, emit: Emitter): FastPath['quicker'] {
  const [left, right] = [a.type, b.type] as DecimalType[];
  const lift = type.scale + right.scale - left.scale;
  if (lift < 0) return undefined;
  // With a digit to spare, no rounding can overflow the type.
  const room = type.precision - 1 - lift;
  if (lift <= BIGINT_DIGITS - STEP_DIGITS) {
    const [top, bottom] = [unscaledSql(a, Math.min(BIGINT_DIGITS - lift, room)), unscaledSql(b, BIGINT_DIGITS)];
    if (!top || !bottom) return undefined;
    const digits = emit.bind(`${top.sql} * ${powerOfTen(lift)}`, (lifted) => divideHalfUpSql(lifted, bottom.sql));
    return { test: allOf(top.test, bottom.test, isNotZero(b)), sql: scaledSql(digits, type.scale, type) };
  }
  const [top, bottom] = [unscaledSql(a, Math.min(BIGINT_DIGITS, room)), unscaledSql(b, BIGINT_DIGITS - STEP_DIGITS)];
  if (!top || !bottom) return undefined;
  const sql = emit.bind(structSql([top.sql, bottom.sql]), (pair) => {
    const divisor = memberSql(pair, 1);
    let dividend = memberSql(pair, 0);
    const parts: string[] = [];
    for (let missing = lift; missing > 0; missing -= STEP_DIGITS) {
      parts.push(scaledSql(`${dividend} // ${divisor}`, type.scale - missing, type));
      dividend = `(${dividend} % ${divisor} * ${powerOfTen(Math.min(missing, STEP_DIGITS))})`;
    }
    return castSql([...parts, scaledSql(divideHalfUpSql(dividend, divisor), type.scale, type)].join(' + '), type);
  });
  return { test: allOf(top.test, bottom.test, isNotZero(b)), sql };
}

/** The quotient of two decimals as `type`, with a half rounded away from zero. A zero divisor fails its test. */
export function nativeQuotient(a: Operand, b: Operand, type: DecimalType, emit: Emitter): FastPath | undefined {
  const quicker = narrowQuotient(a, b, type, emit);
  const sql = wideQuotient(a, b, type);
  return sql === undefined ? quicker : { test: isNotZero(b), sql, quicker };
}
