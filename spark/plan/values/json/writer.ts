import type { FileOptions } from '../../files.js';
import { type DataType, isDatetime, isFloating, isNumeric } from '../../types.js';
import { type Vector, SparseVector } from '../../vectors.js';
import { datetimeWriter } from '../datetime-patterns/options.js';
import { formatScientific } from '../decimals.js';
import { formatInternal, formatValue } from '../format.js';
import { formatDouble } from '../numbers.js';
import type { TimeZone } from '../time-zone.js';
import type { Value } from '../value.js';
import { quoteJson } from './syntax.js';

/** `indent` is that of the line on which the value starts, for the option `pretty`. */
export type JsonWriter = (value: Value, indent?: string) => string;

type Member = readonly [quotedName: string, write: JsonWriter, value: Value];

function byName(left: Member, right: Member): number {
  const [first, second] = [left, right].map(([name]) => JSON.parse(name) as string);
  return first < second ? -1 : +(first > second);
}

function vectorJson(vector: Vector): string {
  const values = `"values":[${Array.from(vector.values, formatDouble).join()}]`;
  if (!(vector instanceof SparseVector)) return `{"type":1,${values}}`;
  return `{"type":0,"size":${vector.size},"indices":[${vector.indices.join()}],${values}}`;
}

function presentWriter(type: DataType, options: FileOptions, zone: TimeZone): JsonWriter {
  const isPretty = options.flag('pretty') ?? false;
  const sortsKeys = options.flag('sortKeys') ?? false;
  const object = (given: readonly Member[], indent = ''): string => {
    const members = sortsKeys ? given.toSorted(byName) : given;
    if (!isPretty) return `{${members.map(([name, write, value]) => `${name}:${write(value)}`).join()}}`;
    const lines = members.map(([name, write, value]) => `\n${indent}  ${name} : ${write(value, `${indent}  `)}`);
    return lines.length === 0 ? '{ }' : `{${lines.join()}\n${indent}}`;
  };
  const text = (value: Value): string => formatValue(value, type, zone);
  if (type.kind === 'decimal') return (value) => formatScientific(value as bigint, type.scale);
  if (isFloating(type)) return (value) => (Number.isFinite(value) ? text(value) : `"${text(value)}"`);
  if (isNumeric(type) || type.kind === 'boolean') return text;
  if (isDatetime(type)) {
    const write = datetimeWriter(type, options, zone);
    return (value) => quoteJson(write(value));
  }
  switch (type.kind) {
    case 'binary':
      return (value) => `"${Buffer.from(value as Uint8Array).toString('base64')}"`;
    case 'vector':
      return (value) => vectorJson(value as Vector);
    case 'array': {
      const element = jsonWriter(type.elementType, options, zone);
      return (value, indent) => {
        const items = (value as Value[]).map((item) => element(item, indent));
        return isPretty ? `[${items.map((item) => ` ${item}`).join()} ]` : `[${items.join()}]`;
      };
    }
    case 'map': {
      const item = jsonWriter(type.valueType, options, zone);
      const name = (key: Value): string => quoteJson(formatInternal(key, type.keyType, zone));
      return (value, indent) =>
        object(
          (value as Value[][]).map(([key, member]) => [name(key), item, member]),
          indent,
        );
    }
    case 'struct': {
      const keepsNulls = options.flag('ignoreNullFields') === false;
      const fields = type.fields.map(
        ({ name, dataType }) => [quoteJson(name), jsonWriter(dataType, options, zone)] as const,
      );
      return (value, indent) => {
        const members = fields.map(([name, write], index) => [name, write, (value as Value[])[index]] as const);
        return object(keepsNulls ? members : members.filter(([, , member]) => member !== null), indent);
      };
    }
    default:
      return (value) => quoteJson(text(value));
  }
}

/** Writes exact values of a type, by the rules and options of Spark's JSON source. */
export function jsonWriter(type: DataType, options: FileOptions, zone: TimeZone): JsonWriter {
  const write = presentWriter(type, options, zone);
  return (value, indent) => (value === null ? 'null' : write(value, indent));
}
