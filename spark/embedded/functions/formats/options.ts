import { parseDataType } from '../../../parser/data-types.js';
import { SparkError, unsupported } from '../../../plan/errors.js';
import { FileOptions } from '../../../plan/files.js';
import { type TypeJson, typeFromJson } from '../../../plan/schema-json.js';
import { type DataType, type StructType, arrayOf, field, mapOf, structOf } from '../../../plan/types.js';
import { parseJson } from '../../../plan/values/json/syntax.js';
import type { Value } from '../../../plan/values/value.js';
import { describe } from '../../resolved/describe.js';
import { type Resolved, isFoldable } from '../../resolved/expression.js';
import { typeMismatch } from '../../types/coercion.js';
import type { CallSite } from '../define.js';

export function firstArgumentOnly([value]: readonly string[], name: string): string {
  return `${name}(${value})`;
}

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

function allNullable(type: DataType): DataType {
  if (type.kind === 'array') return arrayOf(allNullable(type.elementType));
  if (type.kind === 'map') return mapOf(allNullable(type.keyType), allNullable(type.valueType));
  return type.kind === 'struct'
    ? structOf(type.fields.map(({ name, dataType }) => field(name, allNullable(dataType))))
    : type;
}

/** The type that an argument gives, in DDL or in Spark's JSON form. */
export function schemaOf(schema: Resolved, site: CallSite): DataType {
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

/** How malformed text is treated. */
export interface Recovery {
  /** The type without the field that holds malformed text. */
  readonly readType: DataType;
  /** The result for one text, from what could be read of it. */
  finish(text: string, value: Value | undefined, isMalformed: boolean): Value;
}

export function recovery(type: DataType, options: FileOptions, site: CallSite): Recovery {
  const mode = options.text('mode')?.toUpperCase();
  if (mode === 'DROPMALFORMED')
    throw new SparkError('PARSE_MODE_UNSUPPORTED', `${site.name} takes the mode PERMISSIVE or FAILFAST.`);
  const name = options.text('columnNameOfCorruptRecord') ?? '_corrupt_record';
  const fields: StructType['fields'] = type.kind === 'struct' ? type.fields : [];
  const position = fields.findIndex((member) => member.name === name);
  if (position >= 0 && fields[position].dataType.kind !== 'string')
    throw new SparkError(
      'INVALID_CORRUPT_RECORD_TYPE',
      `The field ${name} takes malformed text, so it must be STRING.`,
    );
  const readFields = fields.filter((_, index) => index !== position);
  return {
    readType: type.kind === 'struct' ? structOf(readFields) : type,
    finish(text, value, isMalformed) {
      if (isMalformed && mode === 'FAILFAST') {
        const message = `${site.name} cannot read '${text.slice(0, 200)}' by its schema. The mode PERMISSIVE gives nulls there.`;
        throw new SparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message);
      }
      if (type.kind !== 'struct') return value ?? null;
      const values = (value as Value[] | undefined) ?? readFields.map(() => null);
      return position < 0 ? values : values.toSpliced(position, 0, isMalformed ? text : null);
    },
  };
}
