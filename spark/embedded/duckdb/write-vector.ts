import { type DataType, INT, type StructType, VECTOR_LAYOUT } from '../../plan/types.js';
import type { CalendarInterval, Value } from '../../plan/values/value.js';
import type { Vector } from '../../plan/vectors.js';
import { vectorFields } from '../sql/text.js';
import { type DuckVector, duckdb } from './bindings.js';
import { type NumberArray, entryType, numberLayout } from './layouts.js';

function copyInto(vector: DuckVector, source: NumberArray | Uint32Array): void {
  if (source.length > 0)
    duckdb.copy_data_to_vector(vector, 0, source.buffer as ArrayBuffer, source.byteOffset, source.byteLength);
}

function writeValidity(vector: DuckVector, values: readonly Value[]): void {
  if (!values.includes(null)) return;
  const bits = new Uint8Array(Math.ceil(values.length / 64) * 8).fill(0xff);
  values.forEach((value, row) => {
    if (value === null) bits[row >> 3] &= ~(1 << (row & 7));
  });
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
    if (typeof value === 'bigint') halves.set([value, value >> 64n], row * 2);
    else if (value !== null) {
      const { months, days, micros } = value as CalendarInterval;
      halves.set([(BigInt(days) << 32n) | BigInt(months >>> 0), micros], row * 2);
    }
  });
  copyInto(vector, halves);
}

function writeData(vector: DuckVector, type: DataType, values: readonly Value[]): void {
  switch (type.kind) {
    case 'string':
      return values.forEach((text, row) => {
        if (text === null) return;
        if ((text as string).includes('\0'))
          duckdb.vector_assign_string_element_len(vector, row, Buffer.from(text as string));
        else duckdb.vector_assign_string_element(vector, row, text as string);
      });
    case 'binary':
      return values.forEach(
        (bytes, row) => bytes && duckdb.vector_assign_string_element_len(vector, row, bytes as Uint8Array),
      );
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
  writeValidity(vector, values);
}
