import {
  BIGINT,
  DAY_TO_SECOND,
  DOUBLE,
  type DataType,
  type DecimalType,
  MAX_PRECISION,
  YEAR_TO_MONTH,
  decimal,
  isAnsiInterval,
  isIntegral,
  isNested,
} from '../../../plan/types.js';
import { divideHalfUp, fitsPrecision, powerOfTen } from '../../../plan/values/decimals.js';
import type { Value } from '../../../plan/values/value.js';
import type { Resolved } from '../../resolved/expression.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { fastOr } from '../../sql/fast-path.js';
import { orderKey } from '../../sql/ordering.js';
import { castSql, structSql } from '../../sql/text.js';
import {
  ANY,
  DAY_TIME_INTERVAL,
  NUMERIC,
  ORDERABLE,
  type TypeClass,
  YEAR_MONTH_INTERVAL,
} from '../../types/accepted.js';
import { checkedDigits } from '../decimal-arithmetic.js';
import { narrowQuotient, wideQuotient } from '../decimal-division.js';
import { type FunctionDefinition, type FunctionTable, aggregate, rest } from '../define.js';

/** A sum of decimals has this many more digits than they do. */
const SUM_DIGITS = 10;
const ROW_COUNT = decimal(18, 0);

function widened({ precision, scale }: DecimalType, digits: number, fractionDigits = 0): DecimalType {
  return decimal(Math.min(precision + digits, MAX_PRECISION), Math.min(scale + fractionDigits, MAX_PRECISION));
}

/** Spark adds up instants as their seconds since 1970. */
const NUMERIC_OR_INSTANT: TypeClass = {
  ...NUMERIC,
  target: (from) => (from.kind === 'timestamp' ? DOUBLE : NUMERIC.target!(from)),
};
const SUMMABLE = [NUMERIC_OR_INSTANT, YEAR_MONTH_INTERVAL, DAY_TIME_INTERVAL];

function total(isLenient: boolean, doc: string): FunctionDefinition {
  return aggregate({
    doc,
    params: { col: SUMMABLE },
    returns: ([{ type }]) =>
      type.kind === 'decimal'
        ? widened(type, SUM_DIGITS)
        : isIntegral(type)
          ? BIGINT
          : isAnsiInterval(type)
            ? type
            : DOUBLE,
    sql: (args, emit, type) => `${isLenient ? 'TRY_' : ''}${castSql(emit.aggregate({ name: 'sum', args }), type)}`,
  });
}

function meanType({ type }: Resolved): DataType {
  if (type.kind === 'decimal') return widened(type, 4, 4);
  return type.kind === 'dayTimeInterval' ? DAY_TO_SECOND : type.kind === 'yearMonthInterval' ? YEAR_TO_MONTH : DOUBLE;
}

/** Decimals and intervals are whole numbers underneath, and their mean is rounded half up. */
function exactMean(value: Operand, type: DataType, isLenient: boolean, emit: Emitter): string {
  const [from, to] = [value.type, type].map((own) => (own.kind === 'decimal' ? own.scale : 0));
  const sum = operand(emit.aggregate({ name: 'sum', args: [value] }), decimal(MAX_PRECISION, from));
  const count = operand(emit.aggregate({ name: 'count', args: [value] }), BIGINT);
  const lift = powerOfTen(to - from);
  const divide = (whole: bigint, rows: bigint): Value => {
    const result = divideHalfUp(whole * lift, rows);
    if (type.kind !== 'decimal') return type.kind === 'yearMonthInterval' ? Number(result) : result;
    return isLenient && !fitsPrecision(result, type.precision) ? null : checkedDigits(result, type);
  };
  if (value.type.kind !== 'decimal' || value.type.precision + SUM_DIGITS > MAX_PRECISION)
    return emit.js(divide, [sum, count], type);
  const rows = operand(castSql(`nullif(${count}, 0)`, ROW_COUNT), ROW_COUNT);
  const total = operand(sum, widened(value.type, SUM_DIGITS));
  const wide = wideQuotient(total, rows, type as DecimalType);
  const quicker = narrowQuotient(total, rows, type as DecimalType, emit);
  return fastOr(wide === undefined ? quicker : { sql: wide, quicker }, divide, [sum, count], type, emit);
}

function mean(isLenient: boolean, doc: string, aliases: string[]): FunctionDefinition {
  return aggregate({
    doc,
    aliases,
    params: { col: SUMMABLE },
    returns: ([value]) => meanType(value),
    sql: ([value], emit, type) =>
      type.kind === 'double' ? emit.aggregate({ name: 'avg', args: [value] }) : exactMean(value, type, isLenient, emit),
  });
}

function extreme(name: 'min' | 'max', doc: string): FunctionDefinition {
  return aggregate({
    doc,
    params: { col: ORDERABLE },
    returns: ([value]) => value.type,
    sql: ([value], emit) =>
      emit.aggregate(
        isNested(value.type)
          ? { name: `arg_${name}`, args: [value, orderKey(value, value.type, emit)] }
          : { name, args: [value] },
      ),
  });
}

export const totalAggregates: FunctionTable = {
  count: aggregate({
    doc: 'The number of rows where no argument is null.',
    params: { col: ANY, others: rest(ANY) },
    returns: BIGINT,
    nullable: false,
    sql: (values, emit) =>
      values.length === 1
        ? emit.aggregate({ name: 'count', args: values })
        : emit.aggregate({
            name: 'count',
            args: [structSql(values)],
            where: values.map((value) => `${value} IS NOT NULL`),
          }),
  }),
  sum: total(false, 'The sum of the values.'),
  try_sum: total(true, 'The sum of the values; null where it overflows.'),
  avg: mean(false, 'The mean of the values.', ['mean']),
  try_avg: mean(true, 'The mean of the values; null where it overflows.', []),
  min: extreme('min', 'The least value.'),
  max: extreme('max', 'The greatest value.'),
};
