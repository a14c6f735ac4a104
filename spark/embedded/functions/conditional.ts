import {
  BOOLEAN,
  DOUBLE,
  FLOAT,
  INT,
  STRING,
  VOID,
  isNested,
  isOrderable,
  simpleString,
  sqlString,
} from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, constant, operation } from '../resolved/expression.js';
import { orderKey } from '../sql/ordering.js';
import { castSql, memberSql, raise, structSql, unlessNull, when } from '../sql/text.js';
import { ANY } from '../types/accepted.js';
import { typeMismatch } from '../types/coercion.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  optional,
  plain,
  rest,
  scalar,
} from './define.js';
import { asRowTest } from './logic.js';

/** `args` are pairs of a condition and a value, then perhaps one last value. */
function caseWhen(args: Resolved[], site: CallSite): Resolved {
  const isCondition = (index: number): boolean => index % 2 === 0 && index + 1 < args.length;
  const { type, values } = site.unify(args.filter((_, index) => !isCondition(index)));
  const operands = args.map((arg, index) => {
    if (!isCondition(index)) return values[index >> 1];
    if (arg.type.kind === 'boolean' || arg.type.kind === 'void') return asRowTest(site.cast(arg, BOOLEAN));
    throw typeMismatch(
      'UNEXPECTED_INPUT_TYPE',
      `The condition ${describe(arg)} is ${sqlString(arg.type)}, not BOOLEAN.`,
    );
  });
  const nullable = args.length % 2 === 0 || values.some((value) => value.nullable);
  return operation('when', type, operands, (parts) => when(...parts), { nullable });
}

function coalesce(args: Resolved[], site: CallSite): Resolved {
  const { type, values } = site.unify(args);
  return operation('coalesce', type, values, (parts) => `coalesce(${parts.join(', ')})`, {
    nullable: values.every((value) => value.nullable),
  });
}

function nullIf([value, other]: Resolved[], site: CallSite): Resolved {
  return caseWhen([site.call('=', value, other), constant(null, value.type), value], site);
}

function extreme(name: 'greatest' | 'least'): FunctionDefinition {
  return custom({
    doc: `The ${name} of the values that are not null.`,
    params: { first: ANY, second: ANY, others: rest(ANY) },
    resolve(args, site) {
      const { type, values } = site.unify(args, false);
      if (!isOrderable(type))
        throw typeMismatch('INVALID_ORDERING_TYPE', `${name} cannot compare values of the type ${sqlString(type)}.`);
      const nullable = values.every((value) => value.nullable);
      return operation(
        name,
        type,
        values,
        (parts, emit) => {
          if (!isNested(type)) return `${name}(${parts.join(', ')})`;
          const keyed = parts.map((part) => unlessNull([part], structSql([orderKey(part, type, emit), part])));
          return memberSql(`${name}(${keyed.join(', ')})`, 1);
        },
        { nullable },
      );
    },
  });
}

export const conditionalFunctions: FunctionTable = {
  when: custom({
    doc: 'CASE WHEN.',
    internal: true,
    params: { condition: ANY, value: ANY, more: rest(ANY) },
    display: (args) => when(...args).slice(1, -1),
    resolve: caseWhen,
  }),
  if: custom({
    doc: 'One value where the condition is true, and the other where it is false or null.',
    sqlOnly: true,
    params: { condition: ANY, whenTrue: ANY, otherwise: ANY },
    display: (args) => `(IF(${args.join(', ')}))`,
    resolve: caseWhen,
  }),
  coalesce: custom({
    doc: 'The first value that is not null.',
    params: { first: ANY, others: rest(ANY) },
    resolve: coalesce,
  }),
  nvl: custom({
    doc: 'The first value, or the second where the first is null.',
    aliases: ['ifnull'],
    params: { col1: ANY, col2: ANY },
    resolve: coalesce,
  }),
  nvl2: custom({
    doc: 'The second value where the first is not null, and else the third.',
    params: { col1: ANY, col2: ANY, col3: ANY },
    resolve: ([tested, ...values], site) => caseWhen([site.call('isnotnull', tested), ...values], site),
  }),
  nullif: custom({
    doc: 'The first value, or null where it equals the second.',
    params: { col1: ANY, col2: ANY },
    resolve: nullIf,
  }),
  nullifzero: custom({
    doc: 'The value, or null where it is zero.',
    params: { col: ANY },
    resolve: ([value], site) => nullIf([value, constant(0, INT)], site),
  }),
  zeroifnull: custom({
    doc: 'The value, or zero where it is null.',
    params: { col: ANY },
    resolve: ([value], site) => coalesce([value, constant(0, INT)], site),
  }),
  isnan: scalar({
    doc: 'Whether a value is NaN. A null is not.',
    params: { col: [DOUBLE, FLOAT] },
    returns: BOOLEAN,
    nullable: false,
    sql: ([value]) => `coalesce(isnan(${value}), false)`,
  }),
  nanvl: custom({
    doc: 'The first value, or the second where the first is NaN.',
    params: { col1: [DOUBLE, FLOAT], col2: [DOUBLE, FLOAT] },
    resolve: ([value, fallback], site) => caseWhen([site.call('isnan', value), fallback, value], site),
  }),
  greatest: extreme('greatest'),
  least: extreme('least'),
  raise_error: scalar({
    doc: 'Fails the query with this message.',
    params: { errMsg: plain(STRING) },
    returns: VOID,
    nullable: true,
    display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
    sql: ([message]) => castSql(raise('USER_RAISED_EXCEPTION', '{}', message), VOID),
  }),
  assert_true: custom({
    doc: 'Null where the condition is true. Anywhere else it fails the query.',
    params: { col: BOOLEAN, errMsg: optional(plain(STRING)) },
    display: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})`,
    resolve([condition, message = constant(`'${describe(condition)}' is not true!`, STRING)], site) {
      return caseWhen([condition, constant(null, VOID), site.call('raise_error', message)], site);
    },
  }),
  typeof: custom({
    doc: "The name of a value's type.",
    params: { col: ANY },
    resolve: ([value]) => constant(simpleString(value.type), STRING),
  }),
};
