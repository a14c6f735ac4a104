import { DOUBLE, type DataType, INT, type StructType, TINYINT } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import { DenseVector, SparseVector } from '../../plan/vectors.js';
import { type DuckVector, duckdb } from './bindings.js';
import { type NumberArray, type Validity, WIDE, entryType, isValid, numberLayout } from './layouts.js';
import { TextCursor } from './text-cursor.js';

export function readValidity(vector: DuckVector, count: number): Validity {
  return duckdb.vector_get_validity(vector, Math.ceil(count / 64) * 8);
}

export function readNumbers(vector: DuckVector, type: DataType, count: number): NumberArray {
  const Layout = numberLayout(type)!;
  if (count === 0) return new Layout(0);
  const bytes = duckdb.vector_get_data(vector, count * Layout.BYTES_PER_ELEMENT);
  return new Layout(bytes.buffer, bytes.byteOffset, count);
}

/** Four 32-bit words for each row. */
function readWords(vector: DuckVector, count: number): Uint32Array {
  const bytes = duckdb.vector_get_data(vector, count * WIDE);
  return new Uint32Array(bytes.buffer, bytes.byteOffset, count * 4);
}

function eachValid(count: number, validity: Validity, read: (row: number) => Value): Value[] {
  const values = new Array<Value>(count);
  for (let row = 0; row < count; row++) values[row] = isValid(validity, row) ? read(row) : null;
  return values;
}

function readStrings(vector: DuckVector, count: number, validity: Validity, binary: boolean): Value[] {
  const cursor = new TextCursor(vector, count, validity);
  const values = new Array<Value>(count).fill(null);
  for (let row = 0; row < count; row++) {
    if (!isValid(validity, row)) continue;
    cursor.seek(row);
    values[row] = binary ? new Uint8Array(cursor.bytes.subarray(cursor.start, cursor.end)) : cursor.text();
  }
  return values;
}

/** Reads a list's elements in bulk, and gives each row's stretch of them. */
function listReader<Elements extends { slice(start: number, end: number): Elements }>(
  vector: DuckVector,
  count: number,
  readElements: (child: DuckVector, size: number) => Elements,
): (row: number) => Elements {
  const words = readWords(vector, count);
  const elements = readElements(duckdb.list_vector_get_child(vector), duckdb.list_vector_get_size(vector));
  return (row) => elements.slice(words[row * 4], words[row * 4] + words[row * 4 + 2]);
}

function structReader(vector: DuckVector, type: StructType, count: number): (row: number) => Value {
  const members = type.fields.map(({ dataType }, index) =>
    readVector(duckdb.struct_vector_get_child(vector, index), dataType, count),
  );
  return (row) => members.map((member) => member[row]);
}

function mlVectorReader(vector: DuckVector, count: number): (row: number) => Value {
  const member = (index: number): DuckVector => duckdb.struct_vector_get_child(vector, index);
  const dense = readNumbers(member(0), TINYINT, count);
  const sizes = readNumbers(member(1), INT, count) as Int32Array;
  const indices = listReader<Int32Array>(
    member(2),
    count,
    (child, size) => readNumbers(child, INT, size) as Int32Array,
  );
  const values = listReader<Float64Array>(
    member(3),
    count,
    (child, size) => readNumbers(child, DOUBLE, size) as Float64Array,
  );
  return (row) => (dense[row] ? new DenseVector(values(row)) : new SparseVector(sizes[row], indices(row), values(row)));
}

function rowReader(vector: DuckVector, type: DataType, count: number): (row: number) => Value {
  if (numberLayout(type)) {
    const numbers = readNumbers(vector, type, count);
    if (type.kind === 'boolean') return (row) => numbers[row] !== 0;
    return type.kind === 'decimal' ? (row) => BigInt(numbers[row]) : (row) => numbers[row];
  }
  if (type.kind === 'struct') return structReader(vector, type, count);
  if (type.kind === 'vector') return mlVectorReader(vector, count);
  if (type.kind === 'array' || type.kind === 'map') {
    const elementType = type.kind === 'array' ? type.elementType : entryType(type.keyType, type.valueType);
    return listReader<Value[]>(vector, count, (child, size) => readVector(child, elementType, size));
  }
  const words = readWords(vector, count);
  const halves = new BigInt64Array(words.buffer, words.byteOffset, count * 2);
  if (type.kind === 'decimal') {
    const isNarrow = (row: number): boolean =>
      words[row * 4 + 2] === words[row * 4 + 3] && (words[row * 4 + 2] | 0) === words[row * 4 + 1] >> 31;
    return (row) =>
      isNarrow(row) ? halves[row * 2] : (halves[row * 2 + 1] << 64n) + BigInt.asUintN(64, halves[row * 2]);
  }
  return (row) => ({ months: words[row * 4] | 0, days: words[row * 4 + 1] | 0, micros: halves[row * 2 + 1] });
}

/** The exact values of a flat DuckDB vector. */
export function readVector(vector: DuckVector, type: DataType, count: number): Value[] {
  if (count === 0) return [];
  const validity = readValidity(vector, count);
  if (type.kind === 'string' || type.kind === 'binary')
    return readStrings(vector, count, validity, type.kind === 'binary');
  return eachValid(count, validity, rowReader(vector, type, count));
}
