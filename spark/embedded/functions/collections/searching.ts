import {
  BIGINT,
  BOOLEAN,
  type DataType,
  INT,
  arrayOf,
  isFloating,
  isIntegral,
  sqlString,
} from '../../../plan/types.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import type { Emitter, Operand } from '../../sql/emitter.js';
import { distinctList, filteredList, holds, transformed } from '../../sql/lists.js';
import { type Sql, castSql, raise, unlessNull, when } from '../../sql/text.js';
import { ANY, ANY_ARRAY, ANY_MAP } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { widerType } from '../../types/widening.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, plain, scalar } from '../define.js';
import { arrayTypeOf, mapTypeOf, orderedElements, withCommonElements } from './elements.js';

type Lower = (first: Operand, second: Operand, emit: Emitter) => string;

/** Their results have no element twice. */
const SET_FUNCTIONS = ['array_distinct', 'array_union', 'array_intersect', 'array_except'];

function hasNull(list: Operand): string {
  return arrayTypeOf(list).containsNull ? `list_count(${list}) < len(${list})` : 'false';
}

/** A function of an array and a value, or of two arrays, whose elements are compared. It is null where an argument is. */
function comparing(
  doc: string,
  second: 'value' | 'array',
  returns: (first: Resolved, other: Resolved) => DataType,
  lower: Lower,
): FunctionDefinition {
  return custom({
    doc,
    params: second === 'array' ? { col1: ANY_ARRAY, col2: ANY_ARRAY } : { col: ANY_ARRAY, value: plain(ANY) },
    resolve([array, other], site) {
      if (site.name === 'array_contains' && other.type.kind === 'void')
        throw typeMismatch(
          'NULL_TYPE',
          'array_contains cannot look for a null of no type. Use exists(array, x -> x IS NULL).',
        );
      const args = withCommonElements(array, other, site, second === 'array');
      orderedElements(args[0], site);
      const type = returns(...args);
      const node = operation(site.name, type, args, ([first, next], emit) =>
        unlessNull([first, next], lower(first, next, emit)),
      );
      return {
        ...node,
        nullable:
          node.nullable ||
          (type.kind === 'boolean' && args.some((arg) => arg.type.kind === 'array' && arg.type.containsNull)),
      };
    },
  });
}

/** Adding zero makes -0.0 the 0.0 that Spark keeps. */
function distinctOf(list: Sql, source: Operand, emit: Emitter): string {
  const { elementType } = arrayTypeOf(source);
  const normalized = isFloating(elementType)
    ? transformed(list, emit, (element) => castSql(`${element} + 0e0`, elementType))
    : list;
  return emit.bind(normalized, (values) => distinctList(values, emit));
}

/** A map and a key, cast so that they can be compared. */
export function withCommonKey(map: Resolved, key: Resolved, site: CallSite): [Resolved, Resolved] {
  const own = mapTypeOf(map);
  const keyType = widerType(own.keyType, key.type, false);
  if (!keyType)
    throw typeMismatch(
      'MAP_FUNCTION_DIFF_TYPES',
      `The map's keys are ${sqlString(own.keyType)}, but ${site.name} got ${sqlString(key.type)}.`,
    );
  return [site.cast(map, { ...own, keyType }), site.cast(key, keyType)];
}

function elementAt(isLenient: boolean, doc: string): FunctionDefinition {
  return custom({
    doc,
    params: { col: [ANY_ARRAY, ANY_MAP], extraction: isLenient ? ANY : plain(ANY) },
    resolve([collection, key], site) {
      if (collection.type.kind === 'map') {
        return operation(
          site.name,
          collection.type.valueType,
          withCommonKey(collection, key, site),
          ([map, own]) => `map_extract_value(${map}, ${own})`,
          { nullable: true },
        );
      }
      if (!['tinyint', 'smallint', 'int'].includes(key.type.kind))
        throw typeMismatch('UNEXPECTED_INPUT_TYPE', `The index of ${site.name} is an INT, not ${sqlString(key.type)}.`);
      const outside = 'The index {} is outside an array of {} elements. try_element_at gives null there.';
      return operation(
        site.name,
        arrayTypeOf(collection).elementType,
        [collection, site.cast(key, INT)],
        ([list, index]) =>
          unlessNull(
            [list],
            when(
              `${index} = 0`,
              raise('INVALID_INDEX_OF_ZERO', `${site.name} counts from 1, or from -1 at the end.`),
              `abs(${index}::BIGINT) > len(${list})`,
              isLenient ? 'NULL' : raise('INVALID_ARRAY_INDEX_IN_ELEMENT_AT', outside, index, `len(${list})`),
              `list_extract(${list}, ${index})`,
            ),
          ),
        { nullable: true },
      );
    },
  });
}

export const searchFunctions: FunctionTable = {
  element_at: elementAt(false, "An array's element, from 1, or from -1 at the end; or a map's value."),
  try_element_at: elementAt(true, 'As element_at, but null for an index outside the array.'),
  get: scalar({
    doc: "An array's element, from 0; null outside the array.",
    params: { col: ANY_ARRAY, index: [{ name: 'a whole number', includes: isIntegral }, INT] },
    returns: ([array]) => arrayTypeOf(array).elementType,
    nullable: true,
    sql: ([list, index]) =>
      when(`${index} >= 0 AND ${index} < len(${list})`, `list_extract(${list}, ${index}::BIGINT + 1)`),
  }),
  array_contains: comparing(
    'Whether the array has a value. Null where it has not, but has a null.',
    'value',
    () => BOOLEAN,
    (list, value) => when(holds(list, value), 'true', hasNull(list), 'NULL', 'false'),
  ),
  array_position: comparing(
    "The position of a value's first occurrence, from 1; 0 where there is none.",
    'value',
    () => BIGINT,
    (list, value) => castSql(`coalesce(list_position(${list}, ${value}), 0)`, BIGINT),
  ),
  array_remove: comparing(
    'The array without any element that equals a value.',
    'value',
    (array) => array.type,
    (list, value, emit) => filteredList(list, emit, (element) => `${element} IS DISTINCT FROM ${value}`),
  ),
  arrays_overlap: comparing(
    'Whether two arrays share an element. Null where a null leaves that open.',
    'array',
    () => BOOLEAN,
    (first, second) =>
      when(
        `list_has_any(${first}, ${second})`,
        'true',
        `len(${first}) > 0 AND len(${second}) > 0 AND (${hasNull(first)} OR ${hasNull(second)})`,
        'NULL',
        'false',
      ),
  ),
  array_union: comparing(
    'The different elements of both arrays.',
    'array',
    (first, second) =>
      arrayOf(arrayTypeOf(first).elementType, arrayTypeOf(first).containsNull || arrayTypeOf(second).containsNull),
    (first, second, emit) => distinctOf(`list_concat(${first}, ${second})`, first, emit),
  ),
  array_intersect: comparing(
    'The different elements that are in both arrays.',
    'array',
    (first, second) =>
      arrayOf(arrayTypeOf(first).elementType, arrayTypeOf(first).containsNull && arrayTypeOf(second).containsNull),
    (first, second, emit) =>
      distinctOf(
        filteredList(first, emit, (element) => holds(second, element)),
        first,
        emit,
      ),
  ),
  array_except: comparing(
    'The different elements of the first array that the second lacks.',
    'array',
    (first) => first.type,
    (first, second, emit) =>
      distinctOf(
        filteredList(first, emit, (element) => `NOT ${holds(second, element)}`),
        first,
        emit,
      ),
  ),
  array_distinct: custom({
    doc: 'The array with each different element once, in order.',
    params: { col: ANY_ARRAY },
    resolve([array], site) {
      const type = { ...arrayTypeOf(array), elementType: orderedElements(array, site) };
      const isSet = array.kind === 'operation' && SET_FUNCTIONS.includes(array.name);
      return operation(site.name, type, [array], ([list], emit) => (isSet ? `${list}` : distinctOf(list, list, emit)));
    },
  }),
};
