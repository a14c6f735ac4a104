import { BIGINT, BOOLEAN, DOUBLE, TINYINT } from '../../../plan/types.js';
import { operation } from '../../resolved/expression.js';
import { castSql } from '../../sql/text.js';
import { ANY, INTEGRAL } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import {
  type FunctionDefinition,
  type FunctionTable,
  type ParameterSpec,
  aggregate,
  custom,
  firstArgumentOnly,
  optional,
  rest,
} from '../define.js';

function folded(name: string, col: ParameterSpec, doc: string, aliases: string[] = []): FunctionDefinition {
  return aggregate({
    doc,
    aliases,
    params: { col },
    returns: ([value]) => value.type,
    sql: (args, emit) => emit.aggregate({ name, args }),
  });
}

/** The analyzer replaces these with bits of the grouping set's number. */
function groupingFunction(name: string, definition: Pick<FunctionDefinition, 'doc' | 'params'>): FunctionDefinition {
  const unreachable = (): never => {
    throw new Error(`${name} was left outside an aggregation.`);
  };
  return custom({
    ...definition,
    role: 'grouping',
    resolve: (args) =>
      operation(name, name === 'grouping' ? TINYINT : BIGINT, args, unreachable, { role: 'grouping', nullable: false }),
  });
}

export const logicalAggregates: FunctionTable = {
  bool_and: folded('bool_and', BOOLEAN, 'Whether every value is true.', ['every']),
  bool_or: folded('bool_or', BOOLEAN, 'Whether any value is true.', ['some', 'any']),
  bit_and: folded('bit_and', INTEGRAL, 'The bitwise AND of the values.'),
  bit_or: folded('bit_or', INTEGRAL, 'The bitwise OR of the values.'),
  bit_xor: folded('bit_xor', INTEGRAL, 'The bitwise XOR of the values.'),
  count_if: aggregate({
    doc: 'The number of rows where a condition is true.',
    params: { col: BOOLEAN },
    returns: BIGINT,
    nullable: false,
    sql: ([condition], emit) => emit.aggregate({ name: 'count', args: [`nullif(${condition}, false)`] }),
  }),
  approx_count_distinct: aggregate({
    doc: 'The number of different values. It is exact here, whatever error is allowed.',
    params: { col: ANY, rsd: optional(DOUBLE) },
    display: firstArgumentOnly,
    returns([, allowed], site) {
      if (allowed && !((site.constant(allowed, 'rsd') as number) <= 0.39))
        throw typeMismatch('VALUE_OUT_OF_RANGE', 'The rsd of approx_count_distinct can be at most 0.39.');
      return BIGINT;
    },
    nullable: false,
    sql: ([value], emit) => emit.aggregate({ name: 'count', args: [value], distinct: true }),
  }),
  product: aggregate({
    doc: 'The product of the values.',
    params: { col: DOUBLE },
    returns: DOUBLE,
    sql: (args, emit) => castSql(emit.aggregate({ name: 'product', args }), DOUBLE),
  }),
  grouping: groupingFunction('grouping', {
    doc: '1 where a row is a total over this grouping key, and else 0.',
    params: { col: ANY },
  }),
  grouping_id: groupingFunction('grouping_id', {
    doc: 'The bits of grouping for all the keys, as one number.',
    params: { cols: rest(ANY) },
  }),
};
