import { SparkError } from '../../../plan/errors.js';
import {
  BOOLEAN,
  type DataType,
  INT,
  STRING,
  arrayOf,
  field,
  isNested,
  sqlString,
  structOf,
} from '../../../plan/types.js';
import type { Value } from '../../../plan/values/value.js';
import { type Resolved, operation } from '../../resolved/expression.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { fastOr } from '../../sql/fast-path.js';
import { filteredList, sortedList, transformed } from '../../sql/lists.js';
import { castSql, raise, structSql, unlessNull, when } from '../../sql/text.js';
import { ANY, ANY_ARRAY, ANY_MAP, INTEGRAL } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  firstArgumentOnly,
  optional,
  plain,
  rest,
  scalar,
} from '../define.js';
import { arrayTypeOf, orderedElements, withCommonElements } from './elements.js';

/** Far below the JVM's limit, since one such array would already take gigabytes. */
export const MAX_ARRAY_LENGTH = 100_000_000;

export function tooLong(name: string): string {
  return raise(
    'COLLECTION_SIZE_LIMIT_EXCEEDED.FUNCTION',
    `${name} would make an array of more than ${MAX_ARRAY_LENGTH} elements.`,
  );
}

function extended(doc: string, join: (list: Operand, element: string) => string): FunctionDefinition {
  return custom({
    doc,
    params: { col: ANY_ARRAY, value: plain(ANY) },
    resolve([array, value], site) {
      const args = withCommonElements(array, value, site);
      return operation(
        site.name,
        arrayOf(args[1].type),
        args,
        ([list, element]) => unlessNull([list], join(list, `[${element}]`)),
        { nullable: array.nullable },
      );
    },
  });
}

function insert(list: Value[], position: number, [element]: Value[]): Value {
  if (position === 0)
    throw new SparkError('INVALID_INDEX_OF_ZERO', 'array_insert counts from 1, or from -1 at the end.');
  if (Math.abs(position) > MAX_ARRAY_LENGTH)
    throw new SparkError(
      'COLLECTION_SIZE_LIMIT_EXCEEDED.FUNCTION',
      `array_insert cannot reach the position ${position}.`,
    );
  const gap = new Array<Value>(Math.max(0, Math.abs(position) - 1 - list.length)).fill(null);
  return position > 0
    ? [...list, ...gap].toSpliced(position - 1, 0, element)
    : [...gap, ...list].toSpliced(gap.length + list.length + position + 1, 0, element);
}

/** DuckDB does the positions that leave no gap. */
function insertSql(args: readonly Operand[], type: DataType, emit: Emitter): string {
  const [list, position, element] = args;
  const before = when(`${position} > 0`, `${position} - 1`, `len(${list}) + ${position} + 1`);
  const joined = `list_concat(list_slice(${list}, 1, ${before}), [${element}], list_slice(${list}, ${before} + 1, len(${list})))`;
  const fits = `${position} <> 0 AND abs(${position}::BIGINT) <= len(${list}) + 1`;
  // The element goes in a list, where it may be null.
  return fastOr(
    { test: fits, sql: joined },
    insert,
    [list, position, operand(`[${element}]`, type, false)],
    type,
    emit,
  );
}

function slice([list, start, length]: readonly Operand[]): string {
  const first = when(`${start} > 0`, `${start}::BIGINT`, `len(${list}) + ${start} + 1`);
  return unlessNull(
    [list, start, length],
    when(
      `${start} = 0`,
      raise('INVALID_PARAMETER_VALUE.START', 'slice counts from 1, or from -1 at the end.'),
      `${length} < 0`,
      raise('INVALID_PARAMETER_VALUE.LENGTH', 'The length of slice cannot be negative.'),
      `${first} < 1 OR ${length} = 0`,
      '[]',
      `list_slice(${list}, ${first}, ${first} + ${length} - 1)`,
    ),
  );
}

function zip(args: Resolved[]): Resolved {
  const names = args.map(
    (arg, index) => arg.fieldName ?? (arg.kind === 'attribute' && !arg.boundBy ? arg.name : String(index)),
  );
  const type = arrayOf(structOf(args.map((arg, index) => field(names[index], arrayTypeOf(arg).elementType))), false);
  return operation('arrays_zip', type, args, (lists, emit) => {
    if (lists.length === 0) return castSql('[]', type);
    const positions = `range(1, greatest(${lists.map((list) => `len(${list})`).join(', ')}) + 1)`;
    return unlessNull(
      lists,
      transformed(positions, emit, (position) => structSql(lists.map((list) => `list_extract(${list}, ${position})`))),
    );
  });
}

function extreme(descending: boolean, doc: string): FunctionDefinition {
  return scalar({
    doc,
    params: { col: ANY_ARRAY },
    returns: ([array], site) => orderedElements(array, site),
    nullable: true,
    sql: ([list], emit, type) =>
      isNested(type)
        ? `list_extract(${sortedList(list, type, { descending, nullsFirst: false }, emit)}, 1)`
        : `list_${descending ? 'max' : 'min'}(${list})`,
  });
}

function flattenedType([array]: readonly Resolved[], site: CallSite): DataType {
  const { elementType } = arrayTypeOf(array);
  if (elementType.kind !== 'array')
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${site.name} needs an array of arrays, not ${sqlString(array.type)}.`);
  return elementType;
}

function shuffled(list: Operand, seed: bigint, emit: Emitter): string {
  return `list_select(${list}, list_grade_up(${transformed(`range(len(${list}))`, emit, (position) => `hash(xor(hash(${position}), hash(hash(${emit.rowNumber()}, ${seed}) >> 1)))`)}))`;
}

export const arrayFunctions: FunctionTable = {
  size: scalar({
    doc: 'The number of elements of an array or entries of a map.',
    aliases: ['cardinality'],
    params: { col: [ANY_ARRAY, ANY_MAP] },
    returns: INT,
    sql: ([collection]) => castSql(`${collection.type.kind === 'map' ? 'cardinality' : 'len'}(${collection})`, INT),
  }),
  array_size: custom({
    doc: 'The number of elements of an array.',
    params: { col: ANY_ARRAY },
    resolve: ([array], site) => site.call('size', array),
  }),
  array_append: extended(
    'The array with a value added at its end.',
    (list, element) => `list_concat(${list}, ${element})`,
  ),
  array_prepend: extended(
    'The array with a value added at its start.',
    (list, element) => `list_concat(${element}, ${list})`,
  ),
  array_insert: custom({
    doc: 'The array with a value put at a position, from 1, or from -1 at the end. Nulls fill any gap.',
    params: { arr: ANY_ARRAY, pos: INT, value: plain(ANY) },
    resolve([array, position, value], site) {
      const [list, element] = withCommonElements(array, value, site);
      const type = arrayOf(element.type);
      return operation(site.name, type, [list, position, element], (args, emit) => insertSql(args, type, emit), {
        nullable: array.nullable || position.nullable,
      });
    },
  }),
  array_compact: scalar({
    doc: 'The array without its nulls.',
    params: { col: ANY_ARRAY },
    returns: ([array]) => arrayOf(arrayTypeOf(array).elementType, false),
    sql: ([list], emit) => filteredList(list, emit, (element) => `${element} IS NOT NULL`),
  }),
  array_repeat: scalar({
    doc: 'An array of a value, count times over.',
    params: { col: ANY, count: INT },
    returns: ([value]) => arrayOf(value.type, value.nullable),
    nullable: ([, count]) => count.nullable,
    sql: ([value, count], emit) =>
      when(
        `${count} > ${MAX_ARRAY_LENGTH}`,
        tooLong('array_repeat'),
        transformed(`range(${count})`, emit, () => value),
      ),
  }),
  array_join: scalar({
    doc: 'The elements joined into one text. Nulls are left out, unless there is a replacement for them.',
    params: { col: arrayOf(STRING), delimiter: plain(STRING), null_replacement: optional(plain(STRING)) },
    returns: STRING,
    sql([list, delimiter, replacement], emit) {
      if (typeof delimiter.constant === 'string' && !replacement)
        return unlessNull([list], `coalesce(list_aggregate(${list}, 'string_agg', ${delimiter}), '')`);
      const present = replacement
        ? transformed(list, emit, (text) => `coalesce(${text}, ${replacement})`)
        : filteredList(list, emit, (text) => `${text} IS NOT NULL`);
      const parts = transformed(present, emit, (text, position) =>
        when(`${position} > 1`, `${delimiter} || ${text}`, text),
      );
      return unlessNull(
        [list, delimiter, ...(replacement ? [replacement] : [])],
        `coalesce(list_aggregate(${parts}, 'string_agg', ''), '')`,
      );
    },
  }),
  array_max: extreme(true, 'The greatest element, without nulls.'),
  array_min: extreme(false, 'The least element, without nulls.'),
  slice: scalar({
    doc: 'Up to length elements from start, which counts from 1, or from -1 at the end.',
    params: { x: ANY_ARRAY, start: INT, length: INT },
    returns: ([array]) => array.type,
    sql: slice,
  }),
  flatten: scalar({
    doc: 'The elements of all the inner arrays, in one. Null if an inner array is.',
    params: { col: ANY_ARRAY },
    returns: flattenedType,
    nullable: ([array]) => array.nullable || arrayTypeOf(array).containsNull,
    sql: ([lists]) => when(`list_count(${lists}) = len(${lists})`, `flatten(${lists})`),
  }),
  arrays_zip: custom({
    doc: 'An array of structs, each of the elements at one position. Nulls fill out the shorter arrays.',
    params: { cols: rest(ANY_ARRAY) },
    resolve: zip,
  }),
  sort_array: custom({
    doc: 'The array sorted. Nulls come first when ascending, and last when descending.',
    params: { col: ANY_ARRAY, asc: optional(BOOLEAN, true) },
    resolve([array, order], site) {
      const [elementType, ascending] = [orderedElements(array, site), site.constant(order, 'asc') as boolean | null];
      return operation(
        site.name,
        array.type,
        [array],
        ([list], emit) =>
          ascending === null
            ? castSql('NULL', array.type)
            : sortedList(list, elementType, { descending: !ascending, nullsFirst: ascending }, emit),
        { variant: String(ascending) },
      );
    },
  }),
  shuffle: custom({
    doc: 'The array in a random order.',
    params: { col: ANY_ARRAY, seed: optional(INTEGRAL) },
    display: firstArgumentOnly,
    resolve([array, given], site) {
      const seed = BigInt((given && (site.constant(given, 'seed') as number | bigint | null)) ?? site.nextSeed());
      return operation(site.name, array.type, [array], ([list], emit) => shuffled(list, seed, emit), {
        volatile: true,
        readsRowNumber: true,
      });
    },
  }),
};
