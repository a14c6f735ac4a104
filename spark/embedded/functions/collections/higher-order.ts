import { BOOLEAN, type DataType, INT, arrayOf, mapOf, sameType, sqlString } from '../../../plan/types.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Emitter, Operand } from '../../sql/emitter.js';
import { distinctList, filteredList, sortedList, transformed } from '../../sql/lists.js';
import { storageType } from '../../sql/storage-types.js';
import { type Sql, castSql, memberSql, raise, structSql, unlessNull, when } from '../../sql/text.js';
import { ANY, ANY_ARRAY, ANY_MAP, type Accepted } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { widerType } from '../../types/widening.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  type LambdaVariable,
  type Parameter,
  custom,
  optional,
  scalar,
} from '../define.js';
import { arrayTypeOf, mapTypeOf, orderedElements } from './elements.js';
import { checkedKey, entriesSql, mapFromEntries } from './maps.js';

function lambda(
  accepts: Accepted,
  variables: (args: readonly Resolved[]) => LambdaVariable[],
  least?: number,
): Parameter {
  return { accepts, lambda: { variables, least } };
}

function elementOf(array: Resolved, mayBeMissing = false): LambdaVariable {
  return { type: arrayTypeOf(array).elementType, nullable: mayBeMissing || arrayTypeOf(array).containsNull };
}

const elementAndIndex = ([array]: readonly Resolved[]): LambdaVariable[] => [
  elementOf(array),
  { type: INT, nullable: false },
];

const keyAndValue = ([map]: readonly Resolved[]): LambdaVariable[] => [
  { type: mapTypeOf(map).keyType, nullable: false },
  { type: mapTypeOf(map).valueType, nullable: mapTypeOf(map).valueContainsNull },
];

const firstIsNullable = ([collection]: readonly Resolved[]): boolean => collection.nullable;

/** The body of a DuckDB lambda over elements. Spark's index counts from 0. */
function overElements(fn: Operand): (element: string, position: string) => string {
  return (element, position) => castSql(fn.apply!(element, castSql(`${position} - 1`, INT)), fn.type);
}

function onEntry(fn: Operand, entry: string): string {
  return castSql(fn.apply!(memberSql(entry, 0), memberSql(entry, 1)), fn.type);
}

/** `decides` is the result that one element can settle. */
function quantifier(decides: boolean, doc: string): FunctionDefinition {
  return scalar({
    doc,
    params: { col: ANY_ARRAY, f: lambda(BOOLEAN, ([array]) => [elementOf(array)]) },
    returns: BOOLEAN,
    sql: ([list, test], emit) =>
      emit.bind(transformed(list, emit, overElements(test)), (results) =>
        when(
          `list_contains(${results}, ${decides})`,
          String(decides),
          `list_count(${results}) = len(${results})`,
          String(!decides),
        ),
      ),
  });
}

function finished(list: Operand, total: string, finish: Operand | undefined, emit: Emitter): string {
  return unlessNull([list], finish ? emit.bind(total, (result) => finish.apply!(result)) : total);
}

/** DuckDB folds within one type, so an accumulator of another travels in the first element of a list of pairs. */
function fold([list, start, merge, finish]: readonly Operand[], emit: Emitter): string {
  const { elementType } = arrayTypeOf(list);
  if (storageType(start.type) === storageType(elementType)) {
    const step = emit.lambda((total, next) => castSql(merge.apply!(total, next), start.type));
    return finished(list, `list_reduce(list_concat([${start}], ${list}), ${step})`, finish, emit);
  }
  const pair = (total: Sql, element: Sql): string =>
    structSql([castSql(total, start.type), castSql(element, elementType)]);
  const pairs = `list_concat([${pair(start, 'NULL')}], ${transformed(list, emit, (element) => pair('NULL', element))})`;
  const total = memberSql(
    `list_reduce(${pairs}, ${emit.lambda((before, next) => pair(merge.apply!(memberSql(before, 0), memberSql(next, 1)), 'NULL'))})`,
    0,
  );
  return finished(list, total, finish, emit);
}

/** An element's place is the number of those that come before it. Equal ones keep their order. */
function sortedBy(list: Operand, compare: Operand, emit: Emitter): string {
  const nullResult = raise(
    'COMPARATOR_RETURNS_NULL',
    'The comparator of array_sort must give a number for every pair, and gave null.',
  );
  const before = (element: string, position: string): string =>
    `len(${filteredList(list, emit, (other, place) => when(`${place} = ${position}`, 'false', `coalesce(${compare.apply!(other, element)}, ${nullResult}) < 0`))})`;
  return when(`len(${list}) > 1`, `list_select(${list}, list_grade_up(${transformed(list, emit, before)}))`, list);
}

function commonKey([first, second]: readonly Resolved[]): LambdaVariable {
  const type = widerType(mapTypeOf(first).keyType, mapTypeOf(second).keyType, false);
  if (!type)
    throw typeMismatch(
      'MAP_ZIP_WITH_DIFF_TYPES',
      `map_zip_with needs keys of one type, not ${sqlString(first.type)} and ${sqlString(second.type)}.`,
    );
  return { type, nullable: false };
}

function zipMaps(args: Resolved[], site: CallSite): Resolved {
  const [keyType, merge] = [commonKey(args).type, args[2]];
  const maps = args.slice(0, 2).map((map) => site.cast(map, { ...mapTypeOf(map), keyType }));
  return operation(
    site.name,
    mapOf(keyType, merge.type, merge.nullable),
    [...maps, merge],
    ([first, second, fn], emit) => {
      const keys = emit.bind(`list_concat(map_keys(${first}), map_keys(${second}))`, (all) => distinctList(all, emit));
      const entries = transformed(keys, emit, (key) =>
        structSql([
          key,
          castSql(
            fn.apply!(key, `map_extract_value(${first}, ${key})`, `map_extract_value(${second}, ${key})`),
            fn.type,
          ),
        ]),
      );
      return unlessNull([first, second], mapFromEntries(entries, emit));
    },
    { nullable: maps.some((map) => map.nullable) },
  );
}

const DEFAULT_COMPARATOR =
  'lambdafunction((IF(((# IS NULL) AND (# IS NULL)), 0, (IF((# IS NULL), 1, (IF((# IS NULL), -1, (IF((# < #), -1, (IF((# > #), 1, 0)))))))))), #, #)'.replaceAll(
    '#',
    'namedlambdavariable()',
  );
const IDENTITY = 'lambdafunction(namedlambdavariable(), namedlambdavariable())';

export const higherOrderFunctions: FunctionTable = {
  transform: scalar({
    doc: 'The result of a function for each element. It may also take the index.',
    params: { col: ANY_ARRAY, f: lambda(ANY, elementAndIndex, 1) },
    returns: ([, fn]) => arrayOf(fn.type, fn.nullable),
    nullable: firstIsNullable,
    sql: ([list, fn], emit) => transformed(list, emit, overElements(fn)),
  }),
  filter: scalar({
    doc: 'The elements for which a function is true. It may also take the index.',
    params: { col: ANY_ARRAY, f: lambda(BOOLEAN, elementAndIndex, 1) },
    returns: ([array]) => array.type,
    nullable: firstIsNullable,
    sql: ([list, test], emit) => filteredList(list, emit, overElements(test)),
  }),
  exists: quantifier(true, 'Whether a function is true for any element.'),
  forall: quantifier(false, 'Whether a function is true for every element.'),
  aggregate: scalar({
    doc: 'Folds the elements into one value, from a starting one. A last function may then change it.',
    aliases: ['reduce'],
    params: {
      col: ANY_ARRAY,
      initialValue: ANY,
      merge: lambda(ANY, ([array, start]) => [{ type: start.type, nullable: true }, elementOf(array)]),
      finish: optional(lambda(ANY, ([, start]) => [{ type: start.type, nullable: true }])),
    },
    display: ([array, start, merge, finish = IDENTITY], name) => `${name}(${array}, ${start}, ${merge}, ${finish})`,
    returns([, start, merge, finish]) {
      if (!sameType(start.type, merge.type))
        throw typeMismatch(
          'UNEXPECTED_INPUT_TYPE',
          `The merge function gives ${sqlString(merge.type)}, but the starting value is ${sqlString(start.type)}. Cast the starting value.`,
        );
      return (finish ?? merge).type;
    },
    nullable: true,
    sql: fold,
  }),
  zip_with: scalar({
    doc: 'The result of a function for the two elements at each position. Nulls fill out the shorter array.',
    params: {
      left: ANY_ARRAY,
      right: ANY_ARRAY,
      f: lambda(ANY, (arrays) => arrays.map((array) => elementOf(array, true))),
    },
    returns: ([, , fn]) => arrayOf(fn.type, fn.nullable),
    nullable: ([left, right]) => left.nullable || right.nullable,
    sql: ([left, right, fn], emit) =>
      unlessNull(
        [left, right],
        transformed(`range(1, greatest(len(${left}), len(${right})) + 1)`, emit, (position) =>
          castSql(fn.apply!(`list_extract(${left}, ${position})`, `list_extract(${right}, ${position})`), fn.type),
        ),
      ),
  }),
  array_sort: scalar({
    doc: 'The array sorted, nulls last, or by a function of two elements that gives a number below, at or above 0.',
    params: {
      col: ANY_ARRAY,
      comparator: optional(
        lambda({ name: 'INT', includes: ({ kind }: DataType) => kind === 'int' }, ([array]) => [
          elementOf(array),
          elementOf(array),
        ]),
      ),
    },
    display: ([array, comparator = DEFAULT_COMPARATOR], name) => `${name}(${array}, ${comparator})`,
    returns: ([array, comparator], site) =>
      comparator ? array.type : { ...arrayTypeOf(array), elementType: orderedElements(array, site) },
    nullable: firstIsNullable,
    sql: ([list, compare], emit) =>
      compare
        ? sortedBy(list, compare, emit)
        : sortedList(list, arrayTypeOf(list).elementType, { descending: false, nullsFirst: false }, emit),
  }),
  map_filter: scalar({
    doc: 'The entries for which a function of the key and the value is true.',
    params: { col: ANY_MAP, f: lambda(BOOLEAN, keyAndValue) },
    returns: ([map]) => map.type,
    nullable: firstIsNullable,
    sql: ([map, test], emit) =>
      mapFromEntries(
        filteredList(entriesSql(map, emit), emit, (entry) => onEntry(test, entry)),
        emit,
      ),
  }),
  transform_keys: scalar({
    doc: 'The map with each key replaced by a function of the key and the value.',
    params: { col: ANY_MAP, f: lambda(ANY, keyAndValue) },
    returns: ([map, fn]) => ({ ...mapTypeOf(map), keyType: checkedKey(fn.type) }),
    nullable: firstIsNullable,
    sql: ([map, fn], emit) =>
      mapFromEntries(
        transformed(entriesSql(map, emit), emit, (entry) => structSql([onEntry(fn, entry), memberSql(entry, 1)])),
        emit,
      ),
  }),
  transform_values: scalar({
    doc: 'The map with each value replaced by a function of the key and the value.',
    params: { col: ANY_MAP, f: lambda(ANY, keyAndValue) },
    returns: ([map, fn]) => mapOf(mapTypeOf(map).keyType, fn.type, fn.nullable),
    nullable: firstIsNullable,
    sql: ([map, fn], emit) =>
      mapFromEntries(
        transformed(entriesSql(map, emit), emit, (entry) => structSql([memberSql(entry, 0), onEntry(fn, entry)])),
        emit,
      ),
  }),
  map_zip_with: custom({
    doc: 'A map of the keys of both, with a function of each key and its two values.',
    params: {
      col1: ANY_MAP,
      col2: ANY_MAP,
      f: lambda(ANY, (maps) => [
        commonKey(maps),
        ...maps.map((map) => ({ type: mapTypeOf(map).valueType, nullable: true })),
      ]),
    },
    resolve: zipMaps,
  }),
};
