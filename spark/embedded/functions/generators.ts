import {
  type DataType,
  INT,
  STRING,
  type StructField,
  arrayOf,
  field,
  sameType,
  sqlString,
  structOf,
} from '../../plan/types.js';
import { jsonText, parseJson } from '../../plan/values/json/syntax.js';
import type { Value } from '../../plan/values/value.js';
import { type Resolved, constant, operation } from '../resolved/expression.js';
import { type Emitter, type Operand, operand } from '../sql/emitter.js';
import { transformed } from '../sql/lists.js';
import { castSql, structSql } from '../sql/text.js';
import { ANY, ANY_ARRAY, ANY_MAP, type TypeClass } from '../types/accepted.js';
import { typeMismatch } from '../types/coercion.js';
import { bytewiseSql } from './bytewise.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, generator, rest } from './define.js';
import { ordinaryTuple } from './formats/ordinary-json.js';

/** A bare NULL is no collection here. */
const COLLECTION: TypeClass = {
  name: 'an array or a map',
  includes: (type) => ANY_ARRAY.includes(type) || ANY_MAP.includes(type),
};
const STRUCTS: TypeClass = {
  name: 'an array of structs',
  includes: (type) => type.kind === 'array' && type.elementType.kind === 'struct',
};

function fieldsOf(type: DataType): StructField[] {
  if (type.kind === 'map')
    return [field('key', type.keyType, false), field('value', type.valueType, type.valueContainsNull)];
  return type.kind === 'array' ? [field('col', type.elementType, type.containsNull)] : [];
}

function withOuter(
  name: string,
  doc: string,
  define: (doc: string, outer: boolean) => FunctionDefinition,
): FunctionTable {
  return {
    [name]: define(doc, false),
    [`${name}_outer`]: define(`As ${name}, but a null or empty value gives one row of nulls.`, true),
  };
}

function explode(isNumbered: boolean): (doc: string, outer: boolean) => FunctionDefinition {
  return (doc, outer) =>
    generator({
      doc,
      outer,
      params: { collection: COLLECTION },
      returns: ([{ type }]) =>
        arrayOf(structOf([...(isNumbered ? [field('pos', INT, false)] : []), ...fieldsOf(type)])),
      sql([collection], emit) {
        const isMap = collection.type.kind === 'map';
        return transformed(isMap ? `map_entries(${collection})` : collection, emit, (element, position) =>
          structSql([
            ...(isNumbered ? [castSql(`${position} - 1`, INT)] : []),
            ...(isMap ? [`${element}.key`, `${element}.value`] : [element]),
          ]),
        );
      },
    });
}

function inline(doc: string, outer: boolean): FunctionDefinition {
  const returns = ([{ type }]: readonly Resolved[]): DataType =>
    type.kind === 'array' && type.containsNull && type.elementType.kind === 'struct'
      ? arrayOf(structOf(type.elementType.fields.map((member) => ({ ...member, nullable: true }))))
      : type;
  return generator({ doc, outer, params: { input: STRUCTS }, returns, sql: ([structs]) => `${structs}` });
}

function stack([count, ...values]: Resolved[], site: CallSite): Resolved {
  const height = site.constant(count, 'number of rows') as number | null;
  if (height === null || height < 1) throw typeMismatch('VALUE_OUT_OF_RANGE', 'stack makes 1 row or more.');
  const width = Math.ceil(values.length / height);
  const types = Array.from({ length: width }, (_, column) => {
    const own = values
      .filter(({ type }, index) => index % width === column && type.kind !== 'void')
      .map(({ type }) => type);
    const other = own.find((type) => !sameType(type, own[0]));
    if (other)
      throw typeMismatch(
        'STACK_COLUMN_DIFF_TYPES',
        `Column ${column + 1} of stack has both ${sqlString(own[0])} and ${sqlString(other)}. Cast them to one type.`,
      );
    return own[0] ?? values[column].type;
  });
  const cells = Array.from({ length: height * width }, (_, index) =>
    values[index] ? site.cast(values[index], types[index % width]) : constant(null, types[index % width]),
  );
  const type = arrayOf(structOf(types.map((dataType, column) => field(`col${column}`, dataType))));
  return operation(
    site.name,
    type,
    cells,
    (parts) =>
      `[${Array.from({ length: height }, (_, row) => structSql(parts.slice(row * width, (row + 1) * width))).join(', ')}]`,
    { role: 'generator' },
  );
}

function tupleOf(text: string | null, ...names: (string | null)[]): Value {
  const json = text === null ? undefined : parseJson(text);
  const members = new Map(
    typeof json === 'object' && json?.kind === 'object' ? json.entries.filter(([, value]) => value !== null) : [],
  );
  return [names.map((name) => (name !== null && members.has(name) ? jsonText(members.get(name)!) : null))];
}

function jsonTuple(args: Resolved[], site: CallSite): Resolved {
  if (args.some(({ type }) => type.kind !== 'string'))
    throw typeMismatch('NON_STRING_TYPE', 'Every argument of json_tuple must be a STRING.');
  const type = arrayOf(structOf(args.slice(1).map((_, column) => field(`c${column}`, STRING))));
  const lower = (parts: readonly Operand[], emit: Emitter): string => {
    const names = parts.slice(1).map((part) => part.constant);
    if (!names.every((name) => typeof name === 'string') || new Set(names).size < names.length)
      return emit.js(tupleOf, parts, type, { seesNulls: true });
    // A null gives a row of nulls, as an empty object does.
    const text = operand(`coalesce(${parts[0]}, '{}')`, STRING);
    return bytewiseSql(text, type, ordinaryTuple(names), (json: string) => tupleOf(json, ...names), emit);
  };
  return operation(site.name, type, args, lower, { role: 'generator' });
}

export const generatorFunctions: FunctionTable = {
  json_tuple: custom({
    doc: 'One row with the named fields of a JSON object, as text.',
    role: 'generator',
    params: { col: ANY, first: ANY, others: rest(ANY) },
    resolve: jsonTuple,
  }),
  ...withOuter('explode', 'A row for each element of an array, or each entry of a map.', explode(false)),
  ...withOuter('posexplode', 'A row for each element or entry, with its position from 0.', explode(true)),
  ...withOuter('inline', 'A row for each struct of an array, with its fields as columns.', inline),
  stack: custom({
    doc: 'Lays values out as n rows.',
    role: 'generator',
    params: { n: INT, first: ANY, others: rest(ANY) },
    resolve: stack,
  }),
};
