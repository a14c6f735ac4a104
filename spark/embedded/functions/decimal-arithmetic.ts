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
import type { Operand } from '../sql/emitter.js';
import { type FastPath, fastOr } from '../sql/fast-path.js';
import { castSql } from '../sql/text.js';
import { asDecimal } from '../types/widening.js';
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
    const [x, y] = [a * liftLeft, b * liftRight];
    return rescale({ unscaled: symbol === '+' ? x + y : symbol === '-' ? x - y : x % y, scale }, result.scale);
  };
}

/** A power of ten that leaves the scale of a product as it is. */
function tenTo(exponent: number): string {
  return `CAST(${powerOfTen(exponent)} AS DECIMAL(38,0))`;
}

/** A quotient or a remainder by way of 128-bit integers, where the digits are sure to fit. */
function nativeDivision(symbol: ArithmeticSymbol, a: Operand, b: Operand, type: DecimalType): FastPath | undefined {
  const [left, right] = [a.type, b.type] as DecimalType[];
  const test = `${b} <> 0`;
  if (
    symbol === '%' &&
    Math.max(left.precision - left.scale, right.precision - right.scale) + type.scale <= MAX_PRECISION
  )
    return { test, sql: castSql(`${a} % ${b}`, type) };
  const lift = type.scale + right.scale;
  const fits = left.precision + lift < MAX_PRECISION && right.precision + right.scale < MAX_PRECISION;
  if (symbol !== '/' || !fits || type.scale === 0 || lift < left.scale) return undefined;
  const dividend = `CAST(${a} * ${tenTo(lift)} AS HUGEINT)`;
  const divisor = (): string => `CAST(abs(${b}) * ${tenTo(right.scale)} AS HUGEINT)`;
  const digits = `(abs(${dividend}) * 2 + ${divisor()}) // (${divisor()} * 2) * sign(${a}) * sign(${b})`;
  const unit = `CAST('${formatDecimal(1n, type.scale)}' AS DECIMAL(38,${type.scale}))`;
  return { test, sql: castSql(`CAST(${digits} AS DECIMAL(38,0)) * ${unit}`, type) };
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
  const exact = exactType(symbol, left, right);
  const type = adjusted(exact);
  const compute = exactArithmetic(symbol, left, right, type);
  return operation(
    symbol,
    type,
    args,
    ([a, b], emit) => {
      if (symbol === '/' || symbol === '%' || exact.precision > MAX_PRECISION) {
        const checked = (x: bigint, y: bigint): bigint => checkedDigits(compute(x, y), type);
        return fastOr(nativeDivision(symbol, a, b, type), lenient ? orNull(checked) : checked, [a, b], type, emit);
      }
      // DuckDB keeps a narrow decimal narrow and overflows, so the left side is widened first.
      return castSql(
        `${castSql(a, decimal(type.precision, symbol === '*' ? left.scale : type.scale))} ${symbol} ${b}`,
        type,
      );
    },
    { nullable: true, variant: lenient ? 'try' : undefined },
  );
}
