import { SparkError } from '../../plan/errors.js';
import { type DecimalType, MAX_PRECISION, decimal, isIntegral, sqlString } from '../../plan/types.js';
import {
  digitCount,
  divideHalfUp,
  fitsPrecision,
  formatDecimal,
  powerOfTen,
  rescale,
} from '../../plan/values/decimals.js';
import { type Resolved, operation } from '../resolved/expression.js';
import { BIGINT_DIGITS, allOf, dropDigitsSql, scaledSql, unscaledSql } from '../sql/decimals.js';
import type { Emitter, Operand } from '../sql/emitter.js';
import { type FastPath, fastOr } from '../sql/fast-path.js';
import { castSql, when } from '../sql/text.js';
import { asDecimal } from '../types/widening.js';
import { isNotZero, nativeQuotient } from './decimal-division.js';
import type { CallSite } from './define.js';
import { orNull } from './hybrid.js';

export type ArithmeticSymbol = '+' | '-' | '*' | '/' | '%';

/** When digits must go, a result keeps at least this many after the point. */
const MIN_ADJUSTED_SCALE = 6;

export function divisionByZero(symbol: string): { condition: string; message: string } {
  return symbol === '%'
    ? { condition: 'REMAINDER_BY_ZERO', message: 'Remainder of a division by zero. try_mod gives null there.' }
    : { condition: 'DIVIDE_BY_ZERO', message: 'Division by zero. try_divide gives null there.' };
}

export function checkedDigits(unscaled: bigint, type: DecimalType): bigint {
  if (fitsPrecision(unscaled, type.precision)) return unscaled;
  const message = `${formatDecimal(unscaled, type.scale)} has too many digits for ${sqlString(type)}.`;
  throw new SparkError('NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION', message);
}

/** The type that would hold the exact result, however many digits that takes. */
function exactType(symbol: ArithmeticSymbol, left: DecimalType, right: DecimalType): DecimalType {
  const wholes = [left, right].map(({ precision, scale }) => precision - scale);
  const scale = Math.max(left.scale, right.scale);
  if (symbol === '*') return decimal(left.precision + right.precision + 1, left.scale + right.scale);
  if (symbol === '%') return decimal(Math.min(...wholes) + scale, scale);
  if (symbol !== '/') return decimal(Math.max(...wholes) + scale + 1, scale);
  const quotientScale = Math.max(MIN_ADJUSTED_SCALE, left.scale + right.precision + 1);
  return decimal(wholes[0] + right.scale + quotientScale, quotientScale);
}

function adjusted({ precision, scale }: DecimalType): DecimalType {
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, MIN_ADJUSTED_SCALE)));
}

/** Beside a decimal, a whole literal takes just the digits that it has. */
export function toDecimalOperand(value: Resolved, site: CallSite): Resolved {
  const isLiteral = value.kind === 'constant' && !value.shownAs && value.value !== null;
  if (!isLiteral || !isIntegral(value.type) || value.type.kind === 'tinyint')
    return site.cast(value, asDecimal(value.type));
  return site.cast(value, decimal(digitCount(BigInt(value.value as number | bigint)), 0));
}

function exactArithmetic(
  symbol: ArithmeticSymbol,
  left: DecimalType,
  right: DecimalType,
  result: DecimalType,
): (a: bigint, b: bigint) => bigint {
  const scale = Math.max(left.scale, right.scale);
  const [liftLeft, liftRight] = [left, right].map((type) => powerOfTen(scale - type.scale));
  const quotientLift = powerOfTen(result.scale) * liftLeft;
  return (a, b) => {
    if (b === 0n && (symbol === '/' || symbol === '%')) {
      const { condition, message } = divisionByZero(symbol);
      throw new SparkError(condition, message);
    }
    if (symbol === '/') return divideHalfUp(a * quotientLift, b * liftRight);
    if (symbol === '*') return rescale({ unscaled: a * b, scale: left.scale + right.scale }, result.scale);
    const x = a * liftLeft;
    const y = b * liftRight;
    return rescale({ unscaled: symbol === '+' ? x + y : symbol === '-' ? x - y : x % y, scale }, result.scale);
  };
}

/** A sum, a difference or a product with all its digits. DuckDB raises an error where they overflow `type`. */
function plainSql(symbol: ArithmeticSymbol, a: Operand, b: Operand, type: DecimalType): string {
  const scale = symbol === '*' ? (a.type as DecimalType).scale : type.scale;
  // DuckDB keeps a narrow decimal narrow and overflows, so the left side is widened first.
  return castSql(`${castSql(a, decimal(type.precision, scale))} ${symbol} ${b}`, type);
}

/** A sum, a difference or a product of small values, whose last digits `type` has no room for. */
function roundedSql(symbol: ArithmeticSymbol, a: Operand, b: Operand, type: DecimalType): FastPath | undefined {
  const { scale } = exactType(symbol, a.type as DecimalType, b.type as DecimalType);
  const [x, y] = [a, b].map((side) => unscaledSql(side, BIGINT_DIGITS - 1, symbol === '*' ? undefined : scale));
  if (!x || !y || scale - type.scale > BIGINT_DIGITS) return undefined;
  const fits = symbol === '*' ? `abs(CAST(${x.sql} AS DOUBLE) * ${y.sql}) < 9e${BIGINT_DIGITS - 1}` : 'true';
  return {
    test: when(allOf(x.test, y.test), fits),
    sql: scaledSql(dropDigitsSql(`(${x.sql} ${symbol} ${y.sql})`, scale - type.scale), type.scale, type),
  };
}

function nativeArithmetic(
  symbol: ArithmeticSymbol,
  [a, b]: readonly Operand[],
  type: DecimalType,
  lenient: boolean,
  emit: Emitter,
): FastPath | undefined {
  if (symbol === '/') return nativeQuotient(a, b, type, emit);
  const [left, right] = [a.type, b.type] as DecimalType[];
  const exact = exactType(symbol, left, right);
  const areAligned = Math.max(left.precision - left.scale, right.precision - right.scale) + type.scale <= MAX_PRECISION;
  if (symbol === '%') return areAligned ? { test: isNotZero(b), sql: castSql(`${a} % ${b}`, type) } : undefined;
  const keepsDigits = exact.scale === type.scale && (symbol === '*' || areAligned);
  if (exact.precision <= MAX_PRECISION || (keepsDigits && !lenient)) return { sql: plainSql(symbol, a, b, type) };
  return roundedSql(symbol, a, b, type);
}

/** Arithmetic where one side is a decimal and the other a decimal or a whole number. */
export function decimalArithmetic(
  symbol: ArithmeticSymbol,
  operands: readonly Resolved[],
  site: CallSite,
  lenient = false,
): Resolved {
  const args = operands.map((operand) => toDecimalOperand(operand, site));
  const [left, right] = args.map(({ type }) => type as DecimalType);
  const type = adjusted(exactType(symbol, left, right));
  const compute = exactArithmetic(symbol, left, right, type);
  const checked = (x: bigint, y: bigint): bigint => checkedDigits(compute(x, y), type);
  return operation(
    symbol,
    type,
    args,
    (sides, emit) =>
      fastOr(
        nativeArithmetic(symbol, sides, type, lenient, emit),
        lenient ? orNull(checked) : checked,
        sides,
        type,
        emit,
      ),
    { nullable: true, variant: lenient ? 'try' : undefined },
  );
}
