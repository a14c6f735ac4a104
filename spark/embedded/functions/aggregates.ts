import { BIGINT, DOUBLE, type DecimalType, MAX_PRECISION, decimal, isIntegral, isNested } from '../../plan/types.js';
import { divideHalfUp, powerOfTen } from '../../plan/values/decimals.js';
import { type Operand, type Emitter, operand } from '../sql/emitter.js';
import { orderKey } from '../sql/ordering.js';
import { castSql, structSql } from '../sql/text.js';
import { ANY, NUMERIC, ORDERABLE } from '../types/coercion.js';
import { checkedDigits } from './decimal-arithmetic.js';
import { type FunctionDefinition, type FunctionTable, aggregate, rest } from './define.js';

function widened({ precision, scale }: DecimalType, digits: number, fractionDigits = 0): DecimalType {
  return decimal(Math.min(precision + digits, MAX_PRECISION), Math.min(scale + fractionDigits, MAX_PRECISION));
}

function decimalMean(value: Operand, type: DecimalType, emit: Emitter): string {
  const { scale } = value.type as DecimalType;
  const sum = operand(emit.aggregate({ name: 'sum', args: [value] }), decimal(MAX_PRECISION, scale));
  const count = operand(emit.aggregate({ name: 'count', args: [value] }), BIGINT);
  const lift = powerOfTen(type.scale - scale);
  return emit.js(
    (total: bigint, rows: bigint) => checkedDigits(divideHalfUp(total * lift, rows), type),
    [sum, count],
    type,
  );
}

function extreme(name: 'min' | 'max', doc: string): FunctionDefinition {
  return aggregate({
    doc,
    params: { value: ORDERABLE },
    returns: ([value]) => value.type,
    sql: ([value], emit) =>
      emit.aggregate(
        isNested(value.type)
          ? { name: `arg_${name}`, args: [value, orderKey(value, value.type, emit)] }
          : { name, args: [value] },
      ),
  });
}

export const aggregateFunctions: FunctionTable = {
  count: aggregate({
    doc: 'The number of rows where no argument is null.',
    params: { value: ANY, others: rest(ANY) },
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
  sum: aggregate({
    doc: 'The sum of the values.',
    params: { value: NUMERIC },
    returns: ([{ type }]) => (type.kind === 'decimal' ? widened(type, 10) : isIntegral(type) ? BIGINT : DOUBLE),
    sql: (args, emit, type) => castSql(emit.aggregate({ name: 'sum', args }), type),
  }),
  avg: aggregate({
    doc: 'The mean of the values.',
    aliases: ['mean'],
    params: { value: NUMERIC },
    returns: ([{ type }]) => (type.kind === 'decimal' ? widened(type, 4, 4) : DOUBLE),
    sql: ([value], emit, type) =>
      type.kind === 'decimal' ? decimalMean(value, type, emit) : emit.aggregate({ name: 'avg', args: [value] }),
  }),
  min: extreme('min', 'The least value.'),
  max: extreme('max', 'The greatest value.'),
};
