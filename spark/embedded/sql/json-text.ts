import type { FileOptions } from '../../plan/files.js';
import { type DataType, STRING, isDatetime, isIntegral } from '../../plan/types.js';
import { quoteJson } from '../../plan/values/json/syntax.js';
import { jsonWriter } from '../../plan/values/json/writer.js';
import type { Value } from '../../plan/values/value.js';
import { type Emitter, type Operand, operand } from './emitter.js';
import { fastOr } from './fast-path.js';
import { castSql, memberSql, quote, unlessNull } from './text.js';
import { valueText } from './value-text.js';

const quoted = (text: string | Operand): string => castSql(`to_json(${text})`, STRING);

/** Whether DuckDB's own JSON is Spark's: for text, and for arrays and maps of text or whole numbers. */
function isWrittenAlike(type: DataType): boolean {
  if (type.kind === 'array') return isWrittenAlike(type.elementType) || isIntegral(type.elementType);
  if (type.kind !== 'map') return type.kind === 'string';
  return type.keyType.kind === 'string' && (isWrittenAlike(type.valueType) || isIntegral(type.valueType));
}

/** A value as Spark writes it in JSON. A null gives SQL's null. */
export function jsonTextSql(value: Operand, options: FileOptions, emit: Emitter): string {
  const { type } = value;
  const write = jsonWriter(type, options, emit.zone);
  const exact = (input: Value): string => write(input);
  if (options.flag('pretty') || options.flag('sortKeys')) return emit.js(exact, [value], STRING);
  const part = (sql: string, partType: DataType): string => jsonTextSql(operand(sql, partType), options, emit);
  const orNull = (sql: string): string => `coalesce(${sql}, 'null')`;
  const joined = (list: string | Operand, item: (name: string) => string): string =>
    `coalesce(array_to_string(list_transform(${list}, ${emit.lambda(item)}), ','), '')`;
  if (isWrittenAlike(type)) return quoted(value);
  if (type.kind === 'array')
    return unlessNull([value], `concat('[', ${joined(value, (item) => orNull(part(item, type.elementType)))}, ']')`);
  if (type.kind === 'map' && type.keyType.kind === 'string') {
    const entry = (pair: string): string =>
      `concat(${quoted(`${pair}.key`)}, ':', ${orNull(part(`${pair}.value`, type.valueType))})`;
    return unlessNull([value], `concat('{', ${joined(`map_entries(${value})`, entry)}, '}')`);
  }
  if (type.kind === 'struct') {
    const members = type.fields.map(
      ({ name, dataType }, index) => [name, operand(memberSql(value, index), dataType)] as const,
    );
    return unlessNull([value], jsonObjectSql(members, options, emit));
  }
  const fast = valueText(value, options, emit);
  return fastOr(fast && isDatetime(type) ? { ...fast, sql: quoted(fast.sql) } : fast, exact, [value], STRING, emit);
}

/** The object that has these members, in their order. */
export function jsonObjectSql(
  members: readonly (readonly [name: string, value: Operand])[],
  options: FileOptions,
  emit: Emitter,
): string {
  const keepsNulls = options.flag('ignoreNullFields') === false;
  const texts = members.map(([name, value]) => {
    const text = jsonTextSql(value, options, emit);
    return `${quote(`${quoteJson(name)}:`)} || ${keepsNulls ? `coalesce(${text}, 'null')` : text}`;
  });
  return texts.length === 0 ? "'{}'" : `concat('{', concat_ws(',', ${texts.join(', ')}), '}')`;
}
