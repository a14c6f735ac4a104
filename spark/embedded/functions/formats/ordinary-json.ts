// The JSON functions on standard text whose values have the expected types. See `bytewiseSql` for the other rows.
import { type DataType, type StructType, integralBits, isFloating, isIntegral } from '../../../plan/types.js';
import type { JsonReader } from '../../../plan/values/json/reader.js';
import { parseJson } from '../../../plan/values/json/syntax.js';
import type { Builder, ListBuilder, NumberBuilder, StructBuilder, TextBuilder } from '../../duckdb/builders.js';
import type { ByteFunction } from '../bytewise.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, JsonBytes, OPEN_ARRAY, OPEN_OBJECT } from './json-bytes.js';

/** Passes one value and appends what it makes of it. */
type Reader = (json: JsonBytes, output: Builder) => boolean;

/** Looking for a repeated key takes quadratic time. */
const MAX_MAP_ENTRIES = 256;

/** Only an object or an array is read, since what may follow a bare value depends on its kind. */
function ofDocument(read: Reader): ByteFunction<Builder> {
  const json = new JsonBytes();
  return (bytes, start, end, output) => {
    json.reset(bytes, start, end);
    return (json.peek() === OPEN_OBJECT || json.peek() === OPEN_ARRAY) && read(json, output);
  };
}

function orNull(read: Reader): Reader {
  return (json, output) => {
    if (!json.acceptNull()) return read(json, output);
    output.append(null);
    return true;
  };
}

const readText: Reader = (json, output) => json.appendText(output as TextBuilder);

/** Hands one value to the exact reader. */
function leafReader(read: JsonReader): Reader {
  return (json, output) => {
    const start = json.position;
    if (!json.skip()) return false;
    const damage = { found: false };
    const value = read(parseJson(json.bytes.toString('utf8', start, json.position))!, damage);
    if (value === undefined || damage.found) return false;
    output.append(value);
    return true;
  };
}

function numberReader(type: DataType, exact: Reader): Reader {
  const takesFractions = isFloating(type);
  const limit = takesFractions ? Infinity : 2 ** (integralBits(type) - 1);
  return (json, output) => {
    const start = json.position;
    if (json.acceptNumber() && (takesFractions || json.isWhole) && Math.abs(json.number) < limit) {
      (output as NumberBuilder).appendNumber(json.number);
      return true;
    }
    json.position = start;
    return exact(json, output);
  };
}

function structReader(names: readonly string[], readers: readonly Reader[]): Reader {
  const encoded = names.map((name) => Buffer.from(name));
  return (json, output) => {
    const { members, length: row } = output as StructBuilder;
    if (!json.accept(OPEN_OBJECT)) return false;
    if (json.peek() !== CLOSE_OBJECT) {
      do {
        if (!json.name()) return false;
        let index = encoded.length - 1;
        while (index >= 0 && !json.isNamed(encoded[index])) index--;
        if (index < 0 ? !json.skip() : members[index].length > row || !readers[index](json, members[index]))
          return false;
      } while (json.acceptComma());
    }
    (output as StructBuilder).endRow();
    return json.accept(CLOSE_OBJECT);
  };
}

/** An array's elements or an object's members, as one list. `read` is told where that list starts. */
function listReader(open: number, read: (json: JsonBytes, elements: Builder, first: number) => boolean): Reader {
  const close = open === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
  return (json, output) => {
    const { elements } = output as ListBuilder;
    const first = elements.length;
    if (!json.accept(open)) return false;
    if (json.peek() !== close) {
      do if (!read(json, elements, first)) return false;
      while (json.acceptComma());
    }
    (output as ListBuilder).endRow();
    return json.accept(close);
  };
}

function mapReader(readValue: Reader): Reader {
  return listReader(OPEN_OBJECT, (json, entries, first) => {
    const { members } = entries as StructBuilder;
    const keys = members[0] as TextBuilder;
    if (entries.length - first > MAX_MAP_ENTRIES || !json.name()) return false;
    keys.appendBytes(json.bytes, json.nameStart, json.nameEnd);
    if (keys.repeatsSince(first) || !readValue(json, members[1])) return false;
    (entries as StructBuilder).endRow();
    return true;
  });
}

const hasPlainFields = ({ fields }: StructType): boolean =>
  fields.length > 0 && new Set(fields.map(({ name }) => name)).size === fields.length;

function presentReader(type: DataType, exactReader: (type: DataType) => JsonReader): Reader {
  const part = (partType: DataType): Reader => orNull(presentReader(partType, exactReader));
  if (type.kind === 'string') return readText;
  if (type.kind === 'array') return listReader(OPEN_ARRAY, part(type.elementType));
  if (type.kind === 'map') return mapReader(part(type.valueType));
  if (type.kind === 'struct' && hasPlainFields(type))
    return structReader(
      type.fields.map(({ name }) => name),
      type.fields.map(({ dataType }) => part(dataType)),
    );
  const exact = leafReader(exactReader(type));
  return isIntegral(type) || isFloating(type) ? numberReader(type, exact) : exact;
}

/** `from_json`. Dates, decimals and the like go one by one through their `exactReader`. */
export function ordinaryValue(type: DataType, exactReader: (type: DataType) => JsonReader): ByteFunction<Builder> {
  return ofDocument(presentReader(type, exactReader));
}

/** `json_tuple`, for different names: a list of one struct. */
export function ordinaryTuple(names: readonly string[]): ByteFunction<Builder> {
  const read = structReader(
    names,
    names.map(() => orNull(readText)),
  );
  return ofDocument((json, output) => {
    if (!read(json, (output as ListBuilder).elements)) return false;
    (output as ListBuilder).endRow();
    return true;
  });
}

/** `get_json_object`, for a path of names and indices. The first match counts, but all the text must be valid. */
export function ordinaryPath(path: readonly (string | number)[]): ByteFunction<Builder> {
  const steps = path.map((step) => (typeof step === 'string' ? Buffer.from(step) : step));
  const follow = (json: JsonBytes, depth: number, output: Builder, row: number): boolean => {
    if (depth === steps.length) return readText(json, output);
    const step = steps[depth];
    const isIndex = typeof step === 'number';
    if (!json.accept(isIndex ? OPEN_ARRAY : OPEN_OBJECT)) return json.skip();
    const close = isIndex ? CLOSE_ARRAY : CLOSE_OBJECT;
    if (json.accept(close)) return true;
    let index = 0;
    do {
      if (!isIndex && !json.name()) return false;
      if (!isIndex && json.acceptNull()) continue;
      const matches = output.length === row && (isIndex ? index++ === step : json.isNamed(step));
      if (!(matches ? follow(json, depth + 1, output, row) : json.skip())) return false;
    } while (json.acceptComma());
    return json.accept(close);
  };
  return ofDocument((json, output) => {
    const row = output.length;
    if (!follow(json, 0, output, row)) return false;
    if (output.length === row) output.append(null);
    return true;
  });
}

/** `json_array_length`. */
export const ordinaryLength = ofDocument((json, output) => {
  let count = 0;
  if (!json.accept(OPEN_ARRAY)) return false;
  if (json.peek() !== CLOSE_ARRAY) {
    do {
      if (!json.skip()) return false;
      count++;
    } while (json.acceptComma());
  }
  (output as NumberBuilder).appendNumber(count);
  return json.accept(CLOSE_ARRAY);
});

/** `json_object_keys`. */
export const ordinaryKeys = ofDocument(
  listReader(OPEN_OBJECT, (json, keys) => {
    if (!json.name()) return false;
    (keys as TextBuilder).appendBytes(json.bytes, json.nameStart, json.nameEnd);
    return json.skip();
  }),
);
