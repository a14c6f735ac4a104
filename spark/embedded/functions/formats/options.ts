import { parseDataType } from '../../../parser/data-types.js';
import { SparkError, unsupported } from '../../../plan/errors.js';
import { FileOptions } from '../../../plan/files.js';
import { type TypeJson, typeFromJson } from '../../../plan/schema-json.js';
import { type DataType, allNullable } from '../../../plan/types.js';
import { parseJson } from '../../../plan/values/json/syntax.js';
import { describe } from '../../resolved/describe.js';
import { type Resolved, isFoldable } from '../../resolved/expression.js';
import { typeMismatch } from '../../types/coercion.js';
import type { CallSite } from '../define.js';

/** The options of a JSON or CSV function, from its last argument. */
export function optionsOf(map: Resolved | undefined, site: CallSite): FileOptions {
  if (!map) return new FileOptions();
  const { type } = map;
  if (type.kind !== 'map' || !isFoldable(map))
    throw new SparkError('INVALID_OPTIONS.NON_MAP_FUNCTION', `${site.name} takes its options as map('name', 'value').`);
  const entries = (site.constant(map, 'options') ?? []) as [string, string][];
  if (entries.length > 0 && (type.keyType.kind !== 'string' || type.valueType.kind !== 'string'))
    throw new SparkError('INVALID_OPTIONS.NON_STRING_TYPE', `The options of ${site.name} must all be strings.`);
  const options = new FileOptions(entries);
  const locale = options.text('locale');
  if (locale !== undefined && !/^en(-US)?$/i.test(locale)) throw unsupported(`the locale ${locale} in ${site.name}`);
  return options;
}

/** The type that an argument gives, in DDL or in Spark's JSON form. */
export function givenSchema(schema: Resolved, site: CallSite): DataType {
  const text = schema.type.kind === 'string' && isFoldable(schema) ? site.constant(schema, 'schema') : null;
  if (typeof text !== 'string')
    throw new SparkError(
      'INVALID_SCHEMA.NON_STRING_LITERAL',
      `A schema must be constant text, not ${describe(schema)}.`,
    );
  const isJson = /^\s*[{"]/.test(text) && parseJson(text, {}) !== undefined;
  try {
    return allNullable(isJson ? typeFromJson(JSON.parse(text) as TypeJson, parseDataType) : parseDataType(text));
  } catch (cause) {
    if (!(cause instanceof SparkError) || cause.condition !== 'UNSUPPORTED_DATATYPE') throw cause;
    throw new SparkError('PARSE_SYNTAX_ERROR', cause.message.replace(/^\S+ /, ''), { cause });
  }
}

/** The constant text from which a schema is to be inferred. */
export function sampleOf(sample: Resolved, site: CallSite): string {
  const text = site.constant(sample, 'sample');
  if (text === null) throw typeMismatch('UNEXPECTED_NULL', `The argument of ${site.name} cannot be null.`);
  return text as string;
}
