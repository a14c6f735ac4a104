import {
  BOOLEAN,
  type DataType,
  INT,
  STRING,
  arrayOf,
  containsType,
  field,
  mapOf,
  sqlString,
  structOf,
} from '../../../plan/types.js';
import { type Attribute, type Resolved, constant, newAttribute, operation } from '../../resolved/expression.js';
import type { Emitter } from '../../sql/emitter.js';
import { transformed } from '../../sql/lists.js';
import { type Sql, castSql, memberSql, raise, structSql, unlessNull, when } from '../../sql/text.js';
import { ANY, ANY_ARRAY, ANY_MAP } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { type CallSite, type FunctionTable, custom, optional, plain, rest, scalar } from '../define.js';
import { arrayTypeOf, mapTypeOf } from './elements.js';
import { withCommonKey } from './searching.js';

export function checkedKey(type: DataType): DataType {
  if (containsType(type, ({ kind }) => kind === 'map'))
    throw typeMismatch('INVALID_MAP_KEY_TYPE', "A map's key cannot hold a map.");
  return type;
}

/** A map's entries, as structs of our own layout. */
export function entriesSql(map: Sql, emit: Emitter): string {
  return transformed(`map_entries(${map})`, emit, (entry) => structSql([`${entry}.key`, `${entry}.value`]));
}

/** A null key and a repeated one are errors. */
export function mapFromEntries(entries: Sql, emit: Emitter): string {
  return emit.bind(
    entries,
    (list) => `map(${[0, 1].map((side) => transformed(list, emit, (entry) => memberSql(entry, side))).join(', ')})`,
  );
}

function fromEntriesType([array]: readonly Resolved[]): DataType {
  const { elementType } = arrayTypeOf(array);
  if (elementType.kind !== 'struct' || elementType.fields.length !== 2)
    throw typeMismatch(
      'UNEXPECTED_INPUT_TYPE',
      `map_from_entries needs an array of pairs, not ${sqlString(array.type)}.`,
    );
  const [key, value] = elementType.fields;
  return mapOf(checkedKey(key.dataType), value.dataType, value.nullable);
}

function textToMap([text, pairSeparator, keySeparator]: Resolved[], site: CallSite): Resolved {
  const pairs = site.call('split', text, pairSeparator);
  const pair: Attribute = { ...newAttribute('pair', STRING, false), boundBy: 'lambda' };
  const parts = site.call('split', pair, keySeparator, constant(2, INT));
  const lambda: Resolved = {
    kind: 'lambda',
    variables: [pair],
    args: [parts],
    type: parts.type,
    nullable: parts.nullable,
  };
  return operation(site.name, mapOf(STRING, STRING), [pairs, lambda, keySeparator], ([list, split, separator], emit) =>
    unlessNull(
      [separator],
      mapFromEntries(
        transformed(list, emit, (entry) =>
          emit.bind(split.apply!(entry), (sides) => structSql([`${sides}[1]`, `${sides}[2]`])),
        ),
        emit,
      ),
    ),
  );
}

export const mapFunctions: FunctionTable = {
  map_keys: scalar({
    doc: "A map's keys.",
    params: { col: ANY_MAP },
    returns: ([map]) => arrayOf(mapTypeOf(map).keyType),
    sql: ([map]) => `map_keys(${map})`,
  }),
  map_values: scalar({
    doc: "A map's values.",
    params: { col: ANY_MAP },
    returns: ([map]) => arrayOf(mapTypeOf(map).valueType),
    sql: ([map]) => `map_values(${map})`,
  }),
  map_entries: scalar({
    doc: "A map's entries, as structs of a key and a value.",
    params: { col: ANY_MAP },
    returns: ([map]) =>
      arrayOf(
        structOf([
          field('key', mapTypeOf(map).keyType, false),
          field('value', mapTypeOf(map).valueType, mapTypeOf(map).valueContainsNull),
        ]),
        false,
      ),
    sql: ([map], emit) => entriesSql(map, emit),
  }),
  map_contains_key: custom({
    doc: 'Whether a map has a key.',
    params: { col: ANY_MAP, value: plain(ANY) },
    resolve([map, key], site) {
      if (key.type.kind === 'void') throw typeMismatch('NULL_TYPE', 'A map has no null key.');
      return operation(
        site.name,
        BOOLEAN,
        withCommonKey(map, key, site),
        ([own, wanted]) => `list_contains(map_keys(${own}), ${wanted})`,
      );
    },
  }),
  map_concat: custom({
    doc: 'The entries of all the maps. A key that is in two is an error.',
    params: { cols: rest(ANY_MAP) },
    resolve(args, site) {
      if (args.length === 0) return constant([], mapOf(STRING, STRING));
      const { type, values } = site.unify(args);
      const joined = (side: string, maps: readonly Sql[]): string =>
        `flatten([${maps.map((map) => `${side}(${map})`).join(', ')}])`;
      return operation(site.name, type, values, (maps) =>
        unlessNull(maps, `map(${joined('map_keys', maps)}, ${joined('map_values', maps)})`),
      );
    },
  }),
  map_from_arrays: scalar({
    doc: 'A map, from an array of keys and one of values.',
    params: { col1: ANY_ARRAY, col2: ANY_ARRAY },
    returns: ([keys, values]) =>
      mapOf(
        checkedKey(arrayTypeOf(keys).elementType),
        arrayTypeOf(values).elementType,
        arrayTypeOf(values).containsNull,
      ),
    sql: ([keys, values], _, type) =>
      castSql(
        when(
          `len(${keys}) <> len(${values})`,
          raise('ILLEGAL_ARGUMENT', 'A map needs as many values as keys.'),
          unlessNull([keys, values], `map(${keys}, ${values})`),
        ),
        type,
      ),
  }),
  map_from_entries: scalar({
    doc: 'A map, from an array of structs of a key and a value.',
    params: { col: ANY_ARRAY },
    returns: fromEntriesType,
    nullable: ([array]) => array.nullable || arrayTypeOf(array).containsNull,
    sql: ([entries], emit) => when(`list_count(${entries}) = len(${entries})`, mapFromEntries(entries, emit)),
  }),
  str_to_map: custom({
    doc: 'A map from text, split into pairs and then into keys and values by two regular expressions.',
    params: { text: STRING, pairDelim: optional(STRING, ','), keyValueDelim: optional(STRING, ':') },
    resolve: textToMap,
  }),
};
