import { BOOLEAN, type DataType, INT, isFloating, isNested, isOrderable, sqlString } from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, operation } from '../resolved/expression.js';
import { orderKey } from '../sql/ordering.js';
import { unlessNull, when } from '../sql/text.js';
import { ANY } from '../types/accepted.js';
import { typeMismatch } from '../types/coercion.js';
import { commonType, withFieldNamesOf } from '../types/widening.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, rest, scalar } from './define.js';

const MAX_SCANNED_CHOICES = 200;

export function infix(symbol: string): (args: readonly string[]) => string {
  return ([left, right]) => `(${left} ${symbol} ${right})`;
}

export function differentTypes(symbol: string, [left, right]: readonly Resolved[]): Error {
  const [first, second] = [left, right].map((value) => `${describe(value)} (${sqlString(value.type)})`);
  return typeMismatch('BINARY_OP_DIFF_TYPES', `${symbol} cannot combine ${first} with ${second}. Cast one of them.`);
}

/** The type in which values are compared. The names of struct fields play no part. */
export function comparisonType(values: readonly Resolved[], name: string): DataType | undefined {
  const type = commonType(values.map((value) => withFieldNamesOf(values[0].type, value.type)));
  if (type && !isOrderable(type))
    throw typeMismatch('INVALID_ORDERING_TYPE', `${name} cannot compare values of the type ${sqlString(type)}.`);
  return type;
}

function comparable(args: readonly Resolved[], site: CallSite): Resolved[] {
  const type = comparisonType(args, site.name);
  if (!type) throw differentTypes(site.name, args);
  return args.map((arg) => site.cast(arg, type));
}

function comparison(symbol: '=' | '<' | '<=' | '>' | '>=', aliases: string[] = []): FunctionDefinition {
  return custom({
    doc: `The ${symbol} operator.`,
    internal: true,
    aliases,
    params: { left: ANY, right: ANY },
    display: infix(symbol),
    resolve: (args, site) =>
      operation(symbol, BOOLEAN, comparable(args, site), ([left, right], emit) => {
        if (!isNested(left.type)) return `(${left} ${symbol} ${right})`;
        if (symbol === '=') return unlessNull([left, right], `(${left} IS NOT DISTINCT FROM ${right})`);
        const [first, second] = [left, right].map(
          (side) => `create_sort_key(${orderKey(side, side.type, emit)}, 'ASC NULLS FIRST')`,
        );
        return unlessNull([left, right], `(${first} ${symbol} ${second})`);
      }),
  });
}

function logical(keyword: 'AND' | 'OR'): FunctionDefinition {
  return custom({
    doc: `The ${keyword} operator.`,
    internal: true,
    params: { left: ANY, right: ANY },
    display: infix(keyword),
    resolve(args, site) {
      const type = commonType(args.map((arg) => arg.type));
      if (!type) throw differentTypes(keyword, args);
      if (type.kind !== 'boolean' && type.kind !== 'void')
        throw typeMismatch('BINARY_OP_WRONG_TYPE', `${keyword} needs booleans, not ${sqlString(type)}.`);
      return operation(
        site.name,
        BOOLEAN,
        args.map((arg) => site.cast(arg, BOOLEAN)),
        ([left, right]) => `(${left} ${keyword} ${right})`,
      );
    },
  });
}

function nullSafeEquality(args: Resolved[], site: CallSite): Resolved {
  return operation(
    '<=>',
    BOOLEAN,
    comparable(args, site),
    ([left, right]) => `(${left} IS NOT DISTINCT FROM ${right})`,
    { nullable: false },
  );
}

function membership(args: Resolved[], site: CallSite): Resolved {
  const type = comparisonType(args, 'IN');
  const values = type ? args.map((arg) => site.cast(arg, type)) : site.unify(args).values;
  return operation('in', BOOLEAN, values, ([value, ...choices]) => {
    if (choices.length === 0) return 'false';
    // DuckDB turns an IN of five constants or more into a join, which computes the value outside any CASE around it.
    const isGuarded = args[0].kind !== 'attribute' && choices.length >= 5 && choices.length <= MAX_SCANNED_CHOICES;
    if (isGuarded && !isNested(value.type)) {
      const found = `list_contains([${choices.join(', ')}], ${value})`;
      const nullable = choices.filter((choice) => choice.nullable);
      return nullable.length === 0 ? found : when(found, 'true', unlessNull([value, ...nullable], 'false'));
    }
    if (!isNested(value.type)) return `(${value} IN (${choices.join(', ')}))`;
    return `(${choices.map((choice) => unlessNull([value, choice], `(${value} IS NOT DISTINCT FROM ${choice})`)).join(' OR ')})`;
  });
}

export const comparisonFunctions: FunctionTable = {
  '=': comparison('=', ['==']),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  '!=': custom({
    doc: 'The != operator.',
    internal: true,
    params: { left: ANY, right: ANY },
    display: ([left, right]) => `(NOT (${left} = ${right}))`,
    resolve: (args, site) => site.call('not', site.call('=', ...args)),
  }),
  '<=>': custom({
    doc: 'The <=> operator.',
    internal: true,
    params: { left: ANY, right: ANY },
    display: infix('<=>'),
    resolve: nullSafeEquality,
  }),
  equal_null: custom({
    doc: 'Whether two values are equal, counting two nulls as equal.',
    params: { left: ANY, right: ANY },
    resolve: nullSafeEquality,
  }),
  and: logical('AND'),
  or: logical('OR'),
  not: scalar({
    doc: 'The opposite of a condition. Null stays null.',
    params: { condition: BOOLEAN },
    returns: BOOLEAN,
    display: ([condition]) => `(NOT ${condition})`,
    sql: ([condition]) => `(NOT ${condition})`,
  }),
  in: custom({
    doc: 'The IN operator.',
    internal: true,
    params: { value: ANY, choices: rest(ANY) },
    display: ([value, ...choices]) => `(${value} IN (${choices.join(', ')}))`,
    resolve: membership,
  }),
  between: custom({
    doc: 'The BETWEEN operator.',
    internal: true,
    params: { value: ANY, lower: ANY, upper: ANY },
    resolve: ([value, lower, upper], site) =>
      site.call('and', site.call('>=', value, lower), site.call('<=', value, upper)),
  }),
  atleastnnonnulls: scalar({
    doc: 'Whether at least so many of the values are neither null nor NaN.',
    internal: true,
    params: { count: INT, values: rest(ANY) },
    returns: BOOLEAN,
    nullable: false,
    sql([count, ...values]) {
      const present = values.map(
        (value) =>
          `CAST(${isFloating(value.type) ? `coalesce(NOT isnan(${value}), false)` : `${value} IS NOT NULL`} AS INTEGER)`,
      );
      return `(list_sum([${['0', ...present].join(', ')}]) >= ${count})`;
    },
  }),
  isnull: scalar({
    doc: 'Whether a value is null.',
    params: { value: ANY },
    returns: BOOLEAN,
    nullable: false,
    display: ([value]) => `(${value} IS NULL)`,
    sql: ([value]) => `(${value} IS NULL)`,
  }),
  isnotnull: scalar({
    doc: 'Whether a value is not null.',
    params: { value: ANY },
    returns: BOOLEAN,
    nullable: false,
    display: ([value]) => `(${value} IS NOT NULL)`,
    sql: ([value]) => `(${value} IS NOT NULL)`,
  }),
};
