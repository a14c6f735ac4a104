import { SparkError } from '../../plan/errors.js';
import {
  BIGINT,
  CALENDAR_INTERVAL,
  DOUBLE,
  type DataType,
  type DecimalType,
  isAnsiInterval,
  isFloating,
  isIntegral,
  isNumeric,
  sqlString,
} from '../../plan/types.js';
import { powerOfTen } from '../../plan/values/decimals.js';
import { fitsBits } from '../../plan/values/numbers.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, operation } from '../resolved/expression.js';
import { mayDivideByZero } from '../resolved/failures.js';
import { BIGINT_DIGITS, allOf, unscaledSql } from '../sql/decimals.js';
import { type Emitter, type Operand, operand } from '../sql/emitter.js';
import { fastOr, shared } from '../sql/fast-path.js';
import { storageType } from '../sql/storage-types.js';
import { castSql, raise, unlessNull, when } from '../sql/text.js';
import { ANY, DAY_TIME_INTERVAL, NUMERIC, YEAR_MONTH_INTERVAL } from '../types/accepted.js';
import { lowerCast } from '../types/cast-sql.js';
import { differentTypes, explicitCast, typeMismatch } from '../types/coercion.js';
import { widerType } from '../types/widening.js';
import { isTemporal, temporalArithmetic } from './datetime/operators.js';
import { type ArithmeticSymbol, decimalArithmetic, divisionByZero, toDecimalOperand } from './decimal-arithmetic.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  infix,
  optional,
  scalar,
} from './define.js';

const SIGNED = [NUMERIC, DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL, CALENDAR_INTERVAL];

/** The numeric type in which two operands meet. */
function operandType(symbol: string, args: readonly Resolved[]): DataType {
  const type = widerType(args[0].type, args[1].type);
  if (!type) throw differentTypes(symbol, args);
  if (type.kind === 'void') return DOUBLE;
  if (isNumeric(type)) return type;
  const advice = type.kind === 'string' ? ' To join text, use concat.' : '';
  throw typeMismatch('BINARY_OP_WRONG_TYPE', `${symbol} needs numbers, not ${sqlString(type)}.${advice}`);
}

/** `result`, or Spark's error where the divisor is zero and the dividend is not null. */
function unlessZero(symbol: string, [dividend, divisor]: readonly Operand[], result: string): string {
  if (divisor.constant !== undefined && Number(divisor.constant) !== 0) return result;
  const { condition, message } = divisionByZero(symbol);
  return when(`${divisor} = 0`, unlessNull([dividend], raise(condition, message)), result);
}

function remainder([left, right]: readonly Operand[], type: DataType): string {
  // The least integer modulo -1 overflows in DuckDB. Modulo 1 gives the same answer.
  const divisor =
    isIntegral(type) && !(Number(right.constant) > 0) ? castSql(when(`${right} = -1`, '1', right), type) : right;
  return `(${left} % ${divisor})`;
}

function lowerArithmetic(symbol: ArithmeticSymbol, args: readonly Operand[], type: DataType, lenient: boolean): string {
  const [left, right] = args;
  if (symbol === '/' || symbol === '%') {
    const result = symbol === '/' ? `(${left} / ${right})` : remainder(args, type);
    return lenient ? when(`${right} <> 0`, result) : unlessZero(symbol, args, result);
  }
  if (!lenient || isFloating(type)) return `(${left} ${symbol} ${right})`;
  return `TRY_CAST(CAST(${left} AS ${type.kind === 'bigint' ? 'HUGEINT' : 'BIGINT'}) ${symbol} ${right} AS ${storageType(type)})`;
}

/** `lenient` gives null for an overflow or a division by zero. */
function resolveArithmetic(
  symbol: ArithmeticSymbol,
  args: readonly Resolved[],
  site: CallSite,
  lenient = false,
): Resolved {
  if (args.some(({ type }) => isTemporal(type))) return temporalArithmetic(symbol, args, site, lenient);
  const common = operandType(symbol, args);
  if (common.kind === 'decimal')
    return decimalArithmetic(
      symbol,
      args.map((arg) => (arg.type.kind === 'void' ? site.cast(arg, common) : arg)),
      site,
      lenient,
    );
  const type = symbol === '/' ? DOUBLE : common;
  const widened = (arg: Resolved): Resolved =>
    lenient && arg.type.kind === 'string' ? explicitCast(arg, common, site.zone, true) : site.cast(arg, common);
  const operands = args.map((arg) => site.cast(widened(arg), type));
  // Spark skips the right side after a null. A guard costs time, so it is kept for the failure that real data has.
  const isGuarded = symbol !== '/' && symbol !== '%' && operands[0].nullable && mayDivideByZero(operands[1]);
  const lower = (sides: readonly Operand[]): string =>
    unlessNull(isGuarded ? [sides[0]] : [], lowerArithmetic(symbol, sides, type, lenient));
  const node = operation(symbol, type, operands, lower, {
    variant: lenient ? 'try' : undefined,
  });
  return symbol === '/' || symbol === '%' ? { ...node, nullable: true } : node;
}

/** Spark rewrites much of the arithmetic on dates and intervals, and names the column after the outcome. */
function operator(symbol: ArithmeticSymbol, args: readonly Resolved[], site: CallSite): Resolved {
  const result = resolveArithmetic(symbol, args, site);
  return result.shownAs ? result : { ...result, shownAs: () => infix(symbol)(args.map(describe)) };
}

function arithmetic(symbol: ArithmeticSymbol): FunctionDefinition {
  return custom({
    doc: `The ${symbol} operator.`,
    internal: true,
    namesItself: true,
    params: { left: ANY, right: ANY },
    resolve: (args, site) => operator(symbol, args, site),
  });
}

function lenientArithmetic(symbol: ArithmeticSymbol, doc: string): FunctionDefinition {
  return custom({
    doc,
    params: { left: ANY, right: ANY },
    resolve: (args, site) => ({ ...resolveArithmetic(symbol, args, site, true), nullable: true }),
  });
}

function positiveRemainder(args: Resolved[], site: CallSite): Resolved {
  operandType('pmod', args);
  const rest = resolveArithmetic('%', args, site);
  const { type } = rest;
  const divisor =
    type.kind === 'decimal' && args[1].type.kind !== 'void'
      ? toDecimalOperand(args[1], site)
      : site.cast(args[1], type);
  return operation('pmod', type, [rest, divisor], ([value, by], emit) => {
    // With a negative divisor Spark adds it and takes the remainder again, which changes nothing.
    const lifted = isFloating(type) ? `(${value} + ${by}) % ${by}` : when(`${by} > 0`, `${value} + ${by}`, value);
    const result = when(`${value} < 0`, lifted, value);
    if (type.kind !== 'decimal') return castSql(result, type);
    return shared(result, emit, (sum) => lowerCast(operand(sum, widerType(type, by.type)!), type, emit));
  });
}

function integralDivision(args: Resolved[], site: CallSite): Resolved {
  const areIntervals = isAnsiInterval(args[0].type) && args[0].type.kind === args[1].type.kind;
  const type = areIntervals ? BIGINT : operandType('div', args);
  if (isIntegral(type)) {
    const operands = args.map((arg) => (areIntervals ? arg : site.cast(arg, BIGINT)));
    return operation(
      'div',
      BIGINT,
      operands,
      (sides) => unlessZero('/', sides, castSql(`${sides[0]} // ${sides[1]}`, BIGINT)),
      {
        nullable: true,
      },
    );
  }
  if (type.kind !== 'decimal')
    throw typeMismatch('BINARY_OP_WRONG_TYPE', `div needs whole numbers or decimals, not ${sqlString(type)}.`);
  const operands = args.map((arg) => toDecimalOperand(arg.type.kind === 'void' ? site.cast(arg, type) : arg, site));
  const [leftUnit, rightUnit] = operands.map((operand) => powerOfTen((operand.type as DecimalType).scale));
  const divide = (dividend: bigint, divisor: bigint): bigint => {
    const quotient = (dividend * rightUnit) / (divisor * leftUnit);
    if (!fitsBits(quotient, 64))
      throw new SparkError('ARITHMETIC_OVERFLOW', `The quotient ${quotient} overflows BIGINT.`);
    return quotient;
  };
  const scale = Math.max(...operands.map((side) => (side.type as DecimalType).scale));
  const lower = (sides: readonly Operand[], emit: Emitter): string => {
    const [top, bottom] = sides.map((side) => unscaledSql(side, BIGINT_DIGITS, scale));
    const fast = top && bottom && { test: allOf(top.test, bottom.test), sql: `(${top.sql} // ${bottom.sql})` };
    return unlessZero('/', sides, fastOr(fast, divide, sides, BIGINT, emit));
  };
  return operation('div', BIGINT, operands, lower, { nullable: true });
}

export const arithmeticFunctions: FunctionTable = {
  '+': arithmetic('+'),
  '*': arithmetic('*'),
  '/': arithmetic('/'),
  '%': arithmetic('%'),
  '-': custom({
    doc: 'The - operator, with one operand or two.',
    internal: true,
    params: { left: ANY, right: optional(ANY) },
    namesItself: true,
    resolve(args, site) {
      if (args.length === 2) return operator('-', args, site);
      return { ...site.call('negative', args[0]), shownAs: () => `(- ${describe(args[0])})` };
    },
  }),
  div: custom({
    doc: 'The div operator.',
    internal: true,
    params: { left: ANY, right: ANY },
    display: infix('div'),
    resolve: integralDivision,
  }),
  mod: custom({
    doc: 'The remainder of a division. It has the sign of the dividend.',
    sqlOnly: true,
    params: { dividend: ANY, divisor: ANY },
    resolve: (args, site) => resolveArithmetic('%', args, site),
  }),
  pmod: custom({
    doc: 'The remainder of a division, which is not negative where the divisor is positive.',
    params: { dividend: ANY, divisor: ANY },
    resolve: positiveRemainder,
  }),
  try_add: lenientArithmetic('+', 'The sum, or null on overflow.'),
  try_subtract: lenientArithmetic('-', 'The difference, or null on overflow.'),
  try_multiply: lenientArithmetic('*', 'The product, or null on overflow.'),
  try_divide: lenientArithmetic('/', 'The quotient, or null where the divisor is zero.'),
  try_mod: lenientArithmetic('%', 'The remainder, or null where the divisor is zero.'),
  abs: scalar({
    doc: 'The value without its sign.',
    params: { col: [NUMERIC, DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL] },
    returns: ([value]) => value.type,
    sql: ([value]) => `abs(${value})`,
  }),
  negative: scalar({
    doc: 'The value with its sign reversed.',
    params: { col: SIGNED },
    returns: ([value]) => value.type,
    sql: ([value]) => `(- ${value})`,
  }),
  positive: scalar({
    doc: 'The value, unchanged.',
    params: { col: SIGNED },
    returns: ([value]) => value.type,
    display: ([value]) => `(+ ${value})`,
    sql: ([value]) => `${value}`,
  }),
};
