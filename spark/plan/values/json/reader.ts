import { SparkError } from '../../errors.js';
import type { FileOptions } from '../../files.js';
import {
  type DataType,
  type StructType,
  VECTOR_LAYOUT,
  integralBits,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  sqlString,
} from '../../types.js';
import { DenseVector, SparseVector } from '../../vectors.js';
import { datetimeReader } from '../datetime-patterns/options.js';
import { fitsPrecision, parseDecimal, rescale } from '../decimals.js';
import { parseAnsiInterval, parseCalendarInterval } from '../intervals.js';
import { fitsBits } from '../numbers.js';
import type { TimeZone } from '../time-zone.js';
import type { Value } from '../value.js';
import { type Json, type JsonNumber, jsonText } from './syntax.js';

/** Marked when a part of a value did not fit its type, and became null. */
export interface Damage {
  found: boolean;
}

/** Gives undefined where the value as a whole does not fit the type. */
export type JsonReader = (json: Json, damage: Damage) => Value | undefined;

const SPECIAL_NUMBERS = new Map([
  ['NaN', NaN],
  ...['Infinity', '+Infinity', '+INF'].map((text) => [text, Infinity] as const),
  ...['-Infinity', '-INF'].map((text) => [text, -Infinity] as const),
]);

function asNumber(json: Json): JsonNumber | undefined {
  return typeof json === 'object' && (json?.kind === 'whole' || json?.kind === 'fractional') ? json : undefined;
}

function wholeReader(type: DataType): JsonReader {
  const bits = integralBits(type);
  return (json) => {
    const number = asNumber(json);
    if (number?.kind !== 'whole') return undefined;
    const whole = BigInt(number.text);
    // Jackson takes a byte up to 255.
    if (bits === 8 && whole > 127n && whole < 256n) return Number(whole) - 256;
    if (!fitsBits(whole, bits)) return undefined;
    return bits === 64 ? whole : Number(whole);
  };
}

function structReader({ fields }: StructType, options: FileOptions, zone: TimeZone): JsonReader {
  const readers = fields.map(({ dataType }) => jsonReader(dataType, options, zone));
  const positions = new Map(fields.map(({ name }, index) => [name, index]));
  return (json, damage) => {
    if (typeof json !== 'object' || json?.kind !== 'object') return undefined;
    const values = new Array<Value>(fields.length).fill(null);
    for (const [name, member] of json.entries) {
      const index = positions.get(name);
      if (index === undefined) continue;
      const value = readers[index](member, damage);
      if (value === undefined) damage.found = true;
      else values[index] = value;
    }
    return values;
  };
}

function presentReader(type: DataType, options: FileOptions, zone: TimeZone): JsonReader {
  const ofText =
    (read: (text: string) => Value): JsonReader =>
    (json) =>
      typeof json === 'string' ? (read(json) ?? undefined) : undefined;
  if (isIntegral(type)) return wholeReader(type);
  if (isAnsiInterval(type)) return ofText((text) => parseAnsiInterval(text, type));
  if (isFloating(type)) {
    const specials = (options.flag('allowNonNumericNumbers') ?? true) ? SPECIAL_NUMBERS : undefined;
    return (json) => {
      const value = typeof json === 'string' ? specials?.get(json) : asNumber(json) && Number(asNumber(json)!.text);
      return value && type.kind === 'float' ? Math.fround(value) : value;
    };
  }
  if (isDatetime(type)) {
    const read = ofText(datetimeReader(type, options, zone));
    return (json, damage) => {
      const number = asNumber(json);
      if (type.kind !== 'timestamp' || number?.kind !== 'whole') return read(json, damage);
      const micros = BigInt(number.text) * 1_000_000n;
      return fitsBits(micros, 64) ? micros : undefined;
    };
  }
  switch (type.kind) {
    case 'void':
      return () => null;
    case 'string':
      return jsonText;
    case 'boolean':
      return (json) => (typeof json === 'boolean' ? json : undefined);
    case 'binary':
      return ofText((text) =>
        /^(\s*[A-Za-z\d+/]{4})*\s*([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/.test(text)
          ? new Uint8Array(Buffer.from(text, 'base64'))
          : null,
      );
    case 'interval':
      return ofText(parseCalendarInterval);
    case 'decimal':
      return (json) => {
        const parsed = parseDecimal(typeof json === 'string' ? json.replaceAll(',', '') : (asNumber(json)?.text ?? ''));
        const unscaled = parsed && rescale(parsed, type.scale);
        return unscaled !== null && fitsPrecision(unscaled, type.precision) ? unscaled : undefined;
      };
    case 'array': {
      const element = jsonReader(type.elementType, options, zone);
      return (json, damage) => {
        const items =
          typeof json === 'object' && json?.kind === 'array' && json.items.map((item) => element(item, damage));
        return items && !items.includes(undefined) ? (items as Value[]) : undefined;
      };
    }
    case 'map': {
      const item = jsonReader(type.valueType, options, zone);
      return (json, damage) => {
        if (typeof json !== 'object' || json?.kind !== 'object') return undefined;
        // Spark keeps a name that comes twice, which a map here cannot. A lookup there finds the first.
        const values = new Map<string, Value | undefined>();
        for (const [name, member] of json.entries) if (!values.has(name)) values.set(name, item(member, damage));
        return [...values.values()].includes(undefined) ? undefined : ([...values] as Value[]);
      };
    }
    case 'vector': {
      const layout = structReader(VECTOR_LAYOUT, options, zone);
      return (json, damage) => {
        const [isDense, size, indices, values] = (layout(json, damage) ?? []) as [number, number, number[], number[]];
        if (!values || !(isDense || indices)) return undefined;
        return isDense ? new DenseVector(values) : new SparseVector(size, indices, values);
      };
    }
    case 'struct':
      return structReader(type, options, zone);
    default:
      throw new SparkError('UNSUPPORTED_DATATYPE', `JSON cannot be read as ${sqlString(type)}.`);
  }
}

/** Turns parsed JSON into exact values of a type, by the rules and options of Spark's JSON source. */
export function jsonReader(type: DataType, options: FileOptions, zone: TimeZone): JsonReader {
  const read = presentReader(type, options, zone);
  return (json, damage) => (json === null ? null : read(json, damage));
}
