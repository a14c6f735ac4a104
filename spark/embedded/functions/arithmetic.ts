import { SparkError, unsupported } from '../../plan/errors.js';
import {
  BIGINT,
  DOUBLE,
  type DataType,
  type DecimalType,
  isAnsiInterval,
  isDatetime,
  isIntegral,
  isNumeric,
  sqlString,
} from '../../plan/types.js';
import { powerOfTen } from '../../plan/values/decimals.js';
import { fitsBits } from '../../plan/values/numbers.js';
import { type Resolved, operation } from '../resolved/expression.js';
import type { Operand } from '../sql/emitter.js';
import { castSql, raise, unlessNull, when } from '../sql/text.js';
import { ANY, DAY_TIME_INTERVAL, NUMERIC, YEAR_MONTH_INTERVAL, typeMismatch } from '../types/coercion.js';
import { widerType } from '../types/widening.js';
import { differentTypes, infix } from './comparison.js';
import { type ArithmeticSymbol, decimalArithmetic, divisionByZero, toDecimalOperand } from './decimal-arithmetic.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, optional, scalar } from './define.js';

const SIGNED = [NUMERIC, DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL];

function isTemporal(type: DataType): boolean {
  return isDatetime(type) || isAnsiInterval(type) || type.kind === 'interval';
}

/** The numeric type in which two operands meet. */
function operandType(symbol: string, args: readonly Resolved[]): DataType {
  if (args.some(({ type }) => isTemporal(type))) throw unsupported('arithmetic on dates, timestamps and intervals');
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

function lowerArithmetic(symbol: ArithmeticSymbol, args: readonly Operand[], type: DataType): string {
  const [left, right] = args;
  if (symbol === '/') return unlessZero(symbol, args, `(${left} / ${right})`);
  if (symbol !== '%') return `(${left} ${symbol} ${right})`;
  // The least integer modulo -1 overflows in DuckDB. Modulo 1 gives the same answer.
  const divisor =
    isIntegral(type) && !(Number(right.constant) > 0) ? castSql(when(`${right} = -1`, '1', right), type) : right;
  return unlessZero(symbol, args, `(${left} % ${divisor})`);
}

function resolveArithmetic(symbol: ArithmeticSymbol, args: readonly Resolved[], site: CallSite): Resolved {
  const common = operandType(symbol, args);
  if (common.kind === 'decimal')
    return decimalArithmetic(
      symbol,
      args.map((arg) => (arg.type.kind === 'void' ? site.cast(arg, common) : arg)),
      site,
    );
  const type = symbol === '/' ? DOUBLE : common;
  const operands = args.map((arg) => site.cast(site.cast(arg, common), type));
  const node = operation(symbol, type, operands, (sides) => lowerArithmetic(symbol, sides, type));
  return symbol === '/' || symbol === '%' ? { ...node, nullable: true } : node;
}

function arithmetic(symbol: ArithmeticSymbol): FunctionDefinition {
  return custom({
    doc: `The ${symbol} operator.`,
    internal: true,
    params: { left: ANY, right: ANY },
    display: infix(symbol),
    resolve: (args, site) => resolveArithmetic(symbol, args, site),
  });
}

function integralDivision(args: Resolved[], site: CallSite): Resolved {
  const type = operandType('div', args);
  if (isIntegral(type)) {
    const operands = args.map((arg) => site.cast(arg, BIGINT));
    return operation('div', BIGINT, operands, (sides) => unlessZero('/', sides, `(${sides[0]} // ${sides[1]})`), {
      nullable: true,
    });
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
  return operation('div', BIGINT, operands, (sides, emit) => unlessZero('/', sides, emit.js(divide, sides, BIGINT)), {
    nullable: true,
  });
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
    display: (args) => (args.length === 1 ? `(- ${args[0]})` : infix('-')(args)),
    resolve(args, site) {
      if (args.length === 2) return resolveArithmetic('-', args, site);
      return site.call('negative', args[0]);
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
  negative: scalar({
    doc: 'The value with its sign reversed.',
    params: { value: SIGNED },
    returns: ([value]) => value.type,
    sql: ([value]) => `(- ${value})`,
  }),
  positive: scalar({
    doc: 'The value, unchanged.',
    params: { value: SIGNED },
    returns: ([value]) => value.type,
    display: ([value]) => `(+ ${value})`,
    sql: ([value]) => `${value}`,
  }),
};
