import { SparkError } from '../../../plan/errors.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  INT,
  STRING,
  arrayOf,
  containsType,
  field,
  structOf,
} from '../../../plan/types.js';
import { describe, describeOrder } from '../../resolved/describe.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Emitter, Operand } from '../../sql/emitter.js';
import { distinctList, sortedList } from '../../sql/lists.js';
import { orderTerm } from '../../sql/ordering.js';
import { castSql, memberSql, quote, structSql, when } from '../../sql/text.js';
import { ANY, ANY_ARRAY, ORDERABLE } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  aggregate,
  custom,
  firstArgumentOnly,
  optional,
  plain,
} from '../define.js';

const MOST_BY_VALUES = 100_000;

export function aggregation(
  site: CallSite,
  type: DataType,
  args: readonly Resolved[],
  lower: (args: readonly Operand[], emit: Emitter) => string,
  variant = '',
): Resolved {
  return operation(site.name, type, args, lower, { role: 'aggregate', nullable: true, variant });
}

/** The values that are not null, as a list; null when there is none. */
export function presentValues(value: Operand, emit: Emitter, inInputOrder = false): string {
  return emit.aggregate({ name: 'list', args: [value], where: [`${value} IS NOT NULL`], inInputOrder });
}

/** The ORDER BY terms of WITHIN GROUP, whose keys are the operands given. */
function groupOrder({ withinGroup = [] }: CallSite, keys: readonly Operand[], emit: Emitter): string[] {
  return withinGroup.map((order, index) => orderTerm(keys[index], order.expression.type, order, emit));
}

/** The clause as it stands in a column's name. `inFull` spells out the defaults too. */
export function withinGroupText({ withinGroup }: CallSite, inFull = false): string {
  const terms = withinGroup?.map((order) =>
    inFull ? describeOrder(order) : describe(order.expression) + (order.descending ? ' DESC' : ''),
  );
  return terms ? ` WITHIN GROUP (ORDER BY ${terms.join(', ')})` : '';
}

function pick(end: 'first' | 'last', doc: string, aliases: string[] = [], flag = 'ignoreNulls'): FunctionDefinition {
  return custom({
    doc,
    aliases,
    role: 'aggregate',
    clauses: ['ignoreNulls'],
    params: { col: ANY, [flag]: optional(BOOLEAN, false) },
    display: firstArgumentOnly,
    resolve([value, ignoreNulls], site) {
      const skips = site.ignoreNulls ?? site.constant(ignoreNulls, flag) === true;
      return aggregation(
        site,
        value.type,
        [value],
        ([own], emit) => emit.aggregate({ name: end, args: [own], ignoreNulls: skips, inInputOrder: true }),
        String(skips),
      );
    },
  });
}

function extremeBy(descending: boolean, doc: string): FunctionDefinition {
  return custom({
    doc,
    role: 'aggregate',
    params: { col: ANY, ord: ORDERABLE, k: optional(INT) },
    resolve([value, order, k], site) {
      const count = k && (site.constant(k, 'k') as number | null);
      if (count !== undefined && !(count! >= 1 && count! <= MOST_BY_VALUES))
        throw typeMismatch('VALUE_OUT_OF_RANGE', `The k of ${site.name} must be from 1 to ${MOST_BY_VALUES}.`);
      return aggregation(
        site,
        k ? arrayOf(value.type) : value.type,
        [value, order],
        ([own, key], emit) => {
          const orderBy = [orderTerm(key, key.type, { descending, nullsFirst: true }, emit)];
          const parts = { args: [own], where: [`${key} IS NOT NULL`], orderBy };
          if (k) return `list_slice(${emit.aggregate({ ...parts, name: 'list', inInputOrder: true })}, 1, ${count})`;
          // Of equal keys, Spark keeps the last row's value.
          return emit.aggregate({ ...parts, name: 'first', inInputOrder: 'reversed' });
        },
        String(count),
      );
    },
  });
}

function comparableElements(type: DataType, site: CallSite): DataType {
  if (containsType(type, ({ kind }) => kind === 'map'))
    throw typeMismatch('UNSUPPORTED_INPUT_TYPE', `${site.name} cannot tell maps apart.`);
  return arrayOf(type, false);
}

function collected(
  list: (value: Operand, emit: Emitter) => string,
  args: Resolved[],
  type: DataType,
  site: CallSite,
): Resolved {
  return {
    ...aggregation(site, type, args, ([value], emit) => `coalesce(${list(value, emit)}, ${castSql('[]', type)})`),
    nullable: false,
  };
}

function mode([given, deterministic]: Resolved[], site: CallSite): Resolved {
  const [order] = site.withinGroup ?? [];
  if ((given === undefined) === (order === undefined))
    throw new SparkError(
      'INVALID_WITHIN_GROUP_EXPRESSION.WRONG_NUM_ORDERINGS',
      'mode takes a value, or else WITHIN GROUP (ORDER BY value).',
    );
  if (deterministic) site.constant(deterministic, 'deterministic');
  const value = given ?? order.expression;
  const direction = { descending: order?.descending ?? false, nullsFirst: true };
  return aggregation(
    site,
    value.type,
    [value],
    ([own], emit) =>
      emit.aggregate({ name: 'mode', args: [own], orderBy: [orderTerm(own, own.type, direction, emit)] }),
    String(direction.descending),
  );
}

function listagg([value, separator]: Resolved[], site: CallSite): Resolved {
  const between = site.constant(separator, 'delimiter') ?? '';
  const keys = site.withinGroup?.map(({ expression }) => expression) ?? [];
  return aggregation(
    site,
    value.type,
    [value, ...keys],
    ([own, ...order], emit) => {
      const all = emit.aggregate({
        name: 'list',
        args: [own],
        where: [`${own} IS NOT NULL`],
        orderBy: groupOrder(site, order, emit),
        inInputOrder: true,
        distinct: false,
      });
      const list = site.distinct ? emit.bind(all, (values) => distinctList(values, emit)) : all;
      if (own.type.kind === 'string')
        return `list_aggregate(${list}, 'string_agg', ${quote(Buffer.from(between as string).toString())})`;
      return `from_hex(list_aggregate(list_transform(${list}, ${emit.lambda((bytes) => `hex(${bytes})`)}), 'string_agg', ${quote(Buffer.from(between as Uint8Array).toString('hex'))}))`;
    },
    `${Buffer.from(between as string).toString('hex')}${withinGroupText(site, true)}`,
  );
}

export const valueAggregates: FunctionTable = {
  first: pick('first', "The first row's value, or with the flag the first that is not null.", [], 'ignorenulls'),
  last: pick('last', "The last row's value, or with the flag the last that is not null.", [], 'ignorenulls'),
  first_value: pick('first', "The first row's value, or with the flag the first that is not null."),
  last_value: pick('last', "The last row's value, or with the flag the last that is not null."),
  any_value: pick('first', 'The value of one row, or with the flag one that is not null.'),
  max_by: extremeBy(true, 'The value in the row where ord is greatest, or with k an array of those in the top k rows.'),
  min_by: extremeBy(
    false,
    'The value in the row where ord is least, or with k an array of those in the bottom k rows.',
  ),
  collect_list: custom({
    doc: 'An array of the values that are not null.',
    aliases: ['array_agg'],
    role: 'aggregate',
    params: { col: ANY },
    display: ([value]) => `collect_list(${value})`,
    resolve: (args, site) =>
      collected((value, emit) => presentValues(value, emit, true), args, arrayOf(args[0].type, false), site),
  }),
  collect_set: custom({
    doc: 'An array of the different values that are not null.',
    role: 'aggregate',
    params: { col: ANY },
    resolve(args, site) {
      const list = (value: Operand, emit: Emitter): string =>
        sortedList(
          emit.aggregate({ name: 'list', args: [value], where: [`${value} IS NOT NULL`], distinct: true }),
          value.type,
          { descending: false, nullsFirst: true },
          emit,
        );
      return collected(list, args, comparableElements(args[0].type, site), site);
    },
  }),
  collect_union: custom({
    doc: 'An array of the different elements of all the arrays.',
    role: 'aggregate',
    params: { col: ANY_ARRAY },
    resolve(args, site) {
      const { elementType } = args[0].type as DataType & { kind: 'array' };
      return collected(
        (value, emit) => `list_sort(list_distinct(flatten(${presentValues(value, emit)})))`,
        args,
        comparableElements(elementType, site),
        site,
      );
    },
  }),
  mode: custom({
    doc: 'The most frequent value. Of several, the least.',
    role: 'aggregate',
    clauses: ['withinGroup'],
    params: { col: optional(ORDERABLE), deterministic: optional(BOOLEAN) },
    display([value, flag], _, { withinGroup: [order] = [] }) {
      // Spark shows the direction the other way round.
      if (order)
        return `mode() WITHIN GROUP (ORDER BY ${describe(order.expression)}${order.descending ? '' : ' DESC'})`;
      return flag === 'true' ? `mode() WITHIN GROUP (ORDER BY ${value} DESC)` : `mode(${value})`;
    },
    resolve: mode,
  }),
  listagg: custom({
    doc: 'The values that are not null, joined into one.',
    aliases: ['string_agg'],
    role: 'aggregate',
    clauses: ['withinGroup'],
    params: { col: [STRING, BINARY], delimiter: optional(plain([STRING, BINARY]), null, STRING) },
    display: (args, name, site) => `${name}(${args.join(', ')})${withinGroupText(site, true)}`,
    resolve: listagg,
  }),
  approx_top_k: aggregate({
    doc: 'The k most frequent values, with their counts. They are exact here.',
    sqlOnly: true,
    params: { col: ORDERABLE, k: optional(INT, 5), maxItemsTracked: optional(INT, 10_000) },
    returns([{ type }, k], site) {
      if (!((site.constant(k, 'k') as number) > 0))
        throw new SparkError('APPROX_TOP_K_NON_POSITIVE_ARG', 'The k of approx_top_k must be 1 or more.');
      return arrayOf(structOf([field('item', type), field('count', BIGINT, false)]), false);
    },
    nullable: false,
    sql([value, k], emit) {
      const counted = `list_transform(coalesce(map_entries(${emit.aggregate({ name: 'histogram', args: [value] })}), []), ${emit.lambda((entry) => structSql([`${entry}.key`, castSql(`${entry}.value`, BIGINT)]))})`;
      const nulls = emit.aggregate({ name: 'count', args: ['1'], where: [`${value} IS NULL`] });
      return emit.bind(
        `list_concat(${counted}, ${when(`${nulls} > 0`, `[${structSql([castSql('NULL', value.type), nulls])}]`, '[]')})`,
        (all) =>
          `list_slice(list_select(${all}, list_grade_up(list_transform(${all}, ${emit.lambda((entry) => `-${memberSql(entry, 1)}`)}))), 1, ${k})`,
      );
    },
  }),
};
