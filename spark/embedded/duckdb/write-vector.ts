import { type DataType, INT, type StructType, VECTOR_LAYOUT } from '../../plan/types.js';
import type { CalendarInterval, Value } from '../../plan/values/value.js';
import type { Vector } from '../../plan/vectors.js';
import { vectorFields } from '../sql/text.js';
import { type DuckVector, duckdb } from './bindings.js';
import { type NumberArray, entryType, numberLayout } from './layouts.js';
import { TEXT_PADDING, writeText } from './write-text.js';

/** Longer text is written string by string, which then costs little and needs no second copy. */
const MAX_JOINED_LENGTH = 2 ** 24;

export function copyInto(vector: DuckVector, source: NumberArray | Uint32Array): void {
  if (source.length > 0)
    duckdb.copy_data_to_vector(vector, 0, source.buffer as ArrayBuffer, source.byteOffset, source.byteLength);
}

export function writeNulls(vector: DuckVector, rows: readonly number[], count: number): void {
  if (rows.length === 0) return;
  const bits = new Uint8Array(Math.ceil(count / 64) * 8).fill(0xff);
  for (const row of rows) bits[row >> 3] &= ~(1 << (row & 7));
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, bits.buffer, 0, bits.length);
}

function writeNumbers(vector: DuckVector, type: DataType, values: readonly Value[]): void {
  const numbers = new (numberLayout(type)!)(values.length);
  const wide = numbers instanceof BigInt64Array;
  for (let row = 0; row < values.length; row++) {
    if (values[row] !== null) numbers[row] = wide ? (values[row] as bigint) : Number(values[row]);
  }
  copyInto(vector, numbers);
}

function writeList(vector: DuckVector, elementType: DataType, lists: readonly (ArrayLike<Value> | null)[]): void {
  const words = new Uint32Array(lists.length * 4);
  let total = 0;
  lists.forEach((list, row) => {
    words[row * 4] = total;
    total += words[row * 4 + 2] = list?.length ?? 0;
  });
  copyInto(vector, words);
  duckdb.list_vector_reserve(vector, total);
  duckdb.list_vector_set_size(vector, total);
  const child = duckdb.list_vector_get_child(vector);
  if (lists.some((list) => ArrayBuffer.isView(list))) {
    const numbers = new (numberLayout(elementType)!)(total) as Float64Array;
    lists.forEach((list, row) => list && numbers.set(list as Float64Array, words[row * 4]));
    copyInto(child, numbers);
    return;
  }
  const elements = new Array<Value>(total);
  lists.forEach((list, row) => {
    for (let index = 0; list && index < list.length; index++) elements[words[row * 4] + index] = list[index];
  });
  writeVector(child, elementType, elements);
}

function writeStruct(vector: DuckVector, type: StructType, rows: readonly Value[]): void {
  if (type.fields.length === 0)
    writeVector(
      duckdb.struct_vector_get_child(vector, 0),
      INT,
      rows.map((row) => row && 0),
    );
  type.fields.forEach(({ dataType }, index) => {
    writeVector(
      duckdb.struct_vector_get_child(vector, index),
      dataType,
      rows.map((row) => row && (row as Value[])[index]),
    );
  });
}

/** Writes intervals and wide decimals, which are two 64-bit halves. */
function writeHalves(vector: DuckVector, values: readonly Value[]): void {
  const halves = new BigInt64Array(values.length * 2);
  values.forEach((value, row) => {
    if (typeof value === 'bigint') {
      halves[row * 2] = value;
      halves[row * 2 + 1] = value >> 64n;
    } else if (value !== null) {
      const { months, days, micros } = value as CalendarInterval;
      halves.set([(BigInt(days) << 32n) | BigInt(months >>> 0), micros], row * 2);
    }
  });
  copyInto(vector, halves);
}

function writeStrings(vector: DuckVector, values: readonly (string | Uint8Array | null)[], binary: boolean): void {
  const ends = new Uint32Array(values.length);
  let total = 0;
  for (let row = 0; row < values.length; row++) ends[row] = total += values[row]?.length ?? 0;
  if (total > MAX_JOINED_LENGTH) {
    return values.forEach((value, row) => {
      if (value === null) return;
      duckdb.vector_assign_string_element_len(vector, row, typeof value === 'string' ? Buffer.from(value) : value);
    });
  }
  if (binary) {
    const parts = values.filter((value) => value !== null) as Uint8Array[];
    return writeText(vector, Buffer.concat([...parts, new Uint8Array(TEXT_PADDING)]), ends, values.length);
  }
  const joined = values.join('');
  // Only in ASCII does each character take one byte.
  const isAscii = Buffer.byteLength(joined) === total;
  const bytes = Buffer.allocUnsafe((isAscii ? total : total * 3) + TEXT_PADDING);
  if (isAscii) bytes.write(joined, 'latin1');
  else {
    for (let row = 0, size = 0; row < values.length; row++)
      ends[row] = size += values[row] ? bytes.write(values[row] as string, size) : 0;
  }
  writeText(vector, bytes, ends, values.length);
}

function writeData(vector: DuckVector, type: DataType, values: readonly Value[]): void {
  switch (type.kind) {
    case 'string':
    case 'binary':
      return writeStrings(vector, values as (string | Uint8Array | null)[], type.kind === 'binary');
    case 'array':
      return writeList(vector, type.elementType, values as Value[][]);
    case 'map':
      return writeList(vector, entryType(type.keyType, type.valueType), values as Value[][]);
    case 'struct':
      return writeStruct(vector, type, values);
    case 'vector':
      return writeStruct(
        vector,
        VECTOR_LAYOUT,
        values.map((value) => value && (vectorFields(value as Vector) as Value[])),
      );
    default:
      return numberLayout(type) ? writeNumbers(vector, type, values) : writeHalves(vector, values);
  }
}

/** Fills a DuckDB vector with exact values. */
export function writeVector(vector: DuckVector, type: DataType, values: readonly Value[]): void {
  writeData(vector, type, values);
  const nullRows: number[] = [];
  for (let row = 0; row < values.length; row++) if (values[row] === null) nullRows.push(row);
  writeNulls(vector, nullRows, values.length);
}
