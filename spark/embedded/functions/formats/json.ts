import { SparkError } from '../../../plan/errors.js';
import { INT, STRING, arrayOf, containsType, isNested, sameType, sqlString, structOf } from '../../../plan/types.js';
import { finishJsonType, jsonTypeInference } from '../../../plan/values/json/inference.js';
import { extractJson, parseJsonPath } from '../../../plan/values/json/path.js';
import { jsonReader } from '../../../plan/values/json/reader.js';
import { type Json, JsonScanner, jsonDialect, parseJson } from '../../../plan/values/json/syntax.js';
import { jsonWriter } from '../../../plan/values/json/writer.js';
import type { Value } from '../../../plan/values/value.js';
import { describe } from '../../resolved/describe.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { fastOr } from '../../sql/fast-path.js';
import { jsonTextSql } from '../../sql/json-text.js';
import { quote, when } from '../../sql/text.js';
import { ANY, exactly } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { bytewise, bytewiseSql } from '../bytewise.js';
import { type CallSite, type FunctionTable, custom, firstArgumentOnly, optional, plain, scalar } from '../define.js';
import { remembering } from '../remembering.js';
import { givenSchema, optionsOf, sampleOf } from './options.js';
import { ordinaryKeys, ordinaryLength, ordinaryPath, ordinaryValue } from './ordinary-json.js';
import { recovery } from './recovery.js';

const pathOf = remembering(parseJsonPath);

const PLAIN_PATH = /^\$(\.[A-Za-z_]\w*|\[\d{1,9}\])+$/;
/** What DuckDB takes for JSON and Spark does not: a trailing comma, NaN and infinity. */
const LAX_JSON = String.raw`,\s*[\]}]|[:,\[]\s*-?(?i:nan|inf)`;
/** Numbers that DuckDB prints as Spark does, and text that can be no number, object or array. */
const PRINTED_ALIKE = String.raw`(?s)-?[1-9]\d{0,17}|-?[1-9]\d{0,6}\.\d+|0|[^{\[].*[^\d.eE+-].*|`;

function atPath(text: string, path: string): string | null {
  const [json, steps] = [parseJson(text), pathOf(path)];
  return json === undefined || !steps ? null : extractJson(json, steps);
}

/** DuckDB finds text, booleans and plain numbers, on every core. It prints other values in its own way. */
function atPathSql(args: readonly Operand[], emit: Emitter): string {
  const [text, { constant: path }] = args;
  const steps = typeof path === 'string' ? pathOf(path) : null;
  if (!steps?.every((step) => step !== null)) return emit.js(atPath, args, STRING);
  const exact = bytewiseSql(text, STRING, ordinaryPath(steps), (json: string) => atPath(json, path as string), emit);
  if (!PLAIN_PATH.test(path as string)) return exact;
  const isStandard = `json_valid(${text}) AND NOT regexp_matches(${text}, ${quote(LAX_JSON)})`;
  const found = emit.bind(`json_extract_string(${text}, ${args[1]})`, (value) =>
    when(
      `${value} >= ':' AND NOT prefix(${value}, '{') AND NOT prefix(${value}, '[')`,
      value,
      `regexp_full_match(${value}, '${PRINTED_ALIKE}')`,
      value,
    ),
  );
  return `coalesce(${when(isStandard, found)}, ${exact})`;
}

function kindOf(json: Json | undefined): string | undefined {
  return typeof json === 'object' ? json?.kind : undefined;
}

function fromJson([text, schema, map]: Resolved[], site: CallSite): Resolved {
  const type = givenSchema(schema, site);
  if (!isNested(type))
    throw typeMismatch('INVALID_JSON_SCHEMA', `from_json reads a struct, an array or a map, not ${sqlString(type)}.`);
  if (containsType(type, (part) => part.kind === 'map' && part.keyType.kind !== 'string'))
    throw typeMismatch('INVALID_JSON_MAP_KEY_TYPE', 'The keys of a map that is read from JSON must be STRING.');
  const options = optionsOf(map, site);
  const { readType, finish } = recovery(type, options, site);
  const [dialect, read] = [jsonDialect(options), jsonReader(readType, options, site.zone)];
  const takesLoneObject = type.kind === 'array' && type.elementType.kind === 'struct';
  const convert = (input: string): Value => {
    const scanner = new JsonScanner(input, dialect);
    if (scanner.peek() === undefined) return null;
    const json = scanner.value() ?? undefined;
    const root: Json | undefined =
      takesLoneObject && kindOf(json) === 'object' ? { kind: 'array', items: [json!] } : json;
    const damage = { found: false };
    const value = root === undefined ? undefined : read(root, damage);
    return finish(input, value, value === undefined || damage.found);
  };
  const lower = ([input]: readonly Operand[], emit: Emitter): string => {
    // A column for malformed text is not read from the JSON.
    if (!sameType(readType, type)) return emit.js(convert, [input], type);
    const ordinary = ordinaryValue(type, (part) => jsonReader(part, options, site.zone));
    return bytewiseSql(input, type, ordinary, convert, emit);
  };
  return operation('from_json', type, [text], lower, {
    shownAs: () => (type.kind === 'map' ? 'entries' : `from_json(${describe(text)})`),
    nullable: true,
    variant: JSON.stringify(options.entries()),
  });
}

function toJson([value, map]: Resolved[], site: CallSite): Resolved {
  if (!isNested(value.type) && value.type.kind !== 'void')
    throw typeMismatch(
      'INVALID_JSON_SCHEMA',
      `to_json takes a struct, an array or a map, not ${sqlString(value.type)}.`,
    );
  const options = optionsOf(map, site);
  const write = jsonWriter(value.type, options, site.zone);
  const lower = ([input]: readonly Operand[], emit: Emitter): string => {
    const sql = emit.bind(input, (name) => jsonTextSql(operand(name, input.type), options, emit));
    return fastOr({ sql }, write, [input], STRING, emit);
  };
  return operation('to_json', STRING, [value], lower, {
    nullable: true,
    variant: JSON.stringify(options.entries()),
  });
}

function schemaOfJson([sample, map]: Resolved[], site: CallSite): Resolved {
  const options = optionsOf(map, site);
  const text = sampleOf(sample, site);
  const json = text.trim() === '' ? null : parseJson(text, jsonDialect(options));
  if (json === undefined)
    throw new SparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', `'${text.slice(0, 200)}' is not JSON.`);
  const inferred = jsonTypeInference(options, site.zone)(json);
  const empty = { struct: structOf([]), array: arrayOf(structOf([])) }[inferred.kind as string] ?? STRING;
  return constant(sqlString(finishJsonType(inferred, options) ?? empty), STRING);
}

export const jsonFunctions: FunctionTable = {
  get_json_object: scalar({
    doc: "The part of a JSON text at a path such as '$.a[0].b', as text. Null where there is none.",
    params: { col: STRING, path: plain(STRING) },
    returns: STRING,
    nullable: true,
    sql: atPathSql,
  }),
  json_array_length: bytewise({
    doc: 'The number of elements of a JSON array, or null for any other text.',
    params: { col: exactly(STRING) },
    returns: INT,
    nullable: true,
    ordinary: ordinaryLength,
    js(text: string) {
      const json = parseJson(text);
      return typeof json === 'object' && json?.kind === 'array' ? json.items.length : null;
    },
  }),
  json_object_keys: bytewise({
    doc: 'The names in a JSON object, or null for any other text.',
    params: { col: exactly(STRING) },
    returns: arrayOf(STRING),
    nullable: true,
    ordinary: ordinaryKeys,
    js(text: string) {
      const json = parseJson(text);
      return typeof json === 'object' && json?.kind === 'object' ? json.entries.map(([name]) => name) : null;
    },
  }),
  from_json: custom({
    doc: 'A JSON text as a struct, an array or a map of a schema. What does not fit becomes null.',
    params: { col: exactly(STRING), schema: ANY, options: optional(ANY) },
    namesItself: true,
    resolve: fromJson,
  }),
  to_json: custom({
    doc: 'A struct, an array or a map as JSON text.',
    params: { col: ANY, options: optional(ANY) },
    display: firstArgumentOnly,
    resolve: toJson,
  }),
  schema_of_json: custom({
    doc: 'The type of a constant JSON text, in DDL.',
    params: { json: exactly(STRING), options: optional(ANY) },
    display: firstArgumentOnly,
    resolve: schemaOfJson,
  }),
};
