import { SparkError } from '../../plan/errors.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
  arrayOf,
  decimal,
  field,
  mapOf,
  simpleString,
  structOf,
} from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, operation } from '../resolved/expression.js';
import { castSql, structSql } from '../sql/text.js';
import { ANY } from '../types/accepted.js';
import { explicitCast } from '../types/coercion.js';
import { wrongCount } from './arguments.js';
import { checkedKey } from './collections/maps.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, rest } from './define.js';

function anyNullable(values: readonly Resolved[]): boolean {
  return values.some((value) => value.nullable);
}

/** The arguments at even positions, and those at odd ones. */
function unzip(args: readonly Resolved[], site: CallSite): [Resolved[], Resolved[]] {
  if (args.length % 2 !== 0) throw wrongCount(site.name, 'pairs of arguments', args.length);
  return [args.filter((_, index) => index % 2 === 0), args.filter((_, index) => index % 2 === 1)];
}

function fieldNames(values: readonly Resolved[]): string[] {
  return values.map(
    (value, index) =>
      value.fieldName ?? (value.kind === 'attribute' && !value.shownAs ? value.name : `col${index + 1}`),
  );
}

function structOfValues(names: readonly string[], values: readonly Resolved[]): Resolved {
  const type = structOf(values.map((value, index) => field(names[index], value.type, value.nullable)));
  return operation('struct', type, values, structSql, { nullable: false });
}

function createMap(args: Resolved[], site: CallSite): Resolved {
  const [keys, values] = unzip(args, site).map((side) => site.unify(side));
  const type = mapOf(checkedKey(keys.type), values.type, anyNullable(values.values));
  const count = keys.values.length;
  return operation(
    'map',
    type,
    [...keys.values, ...values.values],
    (parts) => castSql(`map([${parts.slice(0, count).join(', ')}], [${parts.slice(count).join(', ')}])`, type),
    { nullable: false },
  );
}

function namedStruct(args: Resolved[], site: CallSite): Resolved {
  const [keys, values] = unzip(args, site);
  const names = keys.map((key) => {
    const name = key.type.kind === 'string' ? site.constant(key, 'name of a field') : null;
    if (name === null)
      throw new SparkError(
        'DATATYPE_MISMATCH.CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING',
        `A field's name must be a string, not ${describe(key)}.`,
      );
    return name as string;
  });
  return structOfValues(names, values);
}

const CAST_TARGETS = [
  BOOLEAN,
  TINYINT,
  SMALLINT,
  INT,
  BIGINT,
  FLOAT,
  DOUBLE,
  decimal(10, 0),
  DATE,
  TIMESTAMP,
  BINARY,
  STRING,
];

const castFunctions = CAST_TARGETS.map((type): [string, FunctionDefinition] => [
  type.kind,
  custom({
    doc: `Casts a value to ${simpleString(type)}.`,
    sqlOnly: true,
    params: { value: ANY },
    display: ([value]) => value,
    resolve: ([value], site) => explicitCast(value, type, site.zone),
  }),
]);

export const constructorFunctions: FunctionTable = {
  ...Object.fromEntries(castFunctions),
  array: custom({
    doc: 'An array of these values.',
    params: { elements: rest(ANY) },
    resolve(args, site) {
      const { type: elementType, values } = site.unify(args);
      const type = arrayOf(elementType, anyNullable(values));
      return operation('array', type, values, (elements) => castSql(`[${elements.join(', ')}]`, type), {
        nullable: false,
      });
    },
  }),
  map: custom({
    doc: 'A map, from a key, its value, the next key and so on.',
    sqlOnly: true,
    params: { keysAndValues: rest(ANY) },
    resolve: createMap,
  }),
  struct: custom({
    doc: 'A struct of these columns, with their names.',
    params: { fields: rest(ANY) },
    resolve: (args) => structOfValues(fieldNames(args), args),
  }),
  tuple: custom({
    doc: 'Values in brackets, which make a struct.',
    internal: true,
    namesItself: true,
    params: { fields: rest(ANY) },
    resolve(args) {
      const names = fieldNames(args);
      const shownAs = (): string =>
        `named_struct(${args.map((arg, index) => `${names[index]}, ${describe(arg)}`).join(', ')})`;
      return { ...structOfValues(names, args), shownAs };
    },
  }),
  named_struct: custom({
    doc: 'A struct, from a name, its value, the next name and so on.',
    params: { namesAndValues: rest(ANY) },
    resolve: namedStruct,
  }),
};
