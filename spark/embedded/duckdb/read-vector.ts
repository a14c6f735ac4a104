import { isAscii } from 'node:buffer';
import { DOUBLE, type DataType, INT, type StructType, TINYINT } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import { DenseVector, SparseVector } from '../../plan/vectors.js';
import { type DuckVector, duckdb } from './bindings.js';
import { type NumberArray, entryType, numberLayout } from './layouts.js';

/** Strings, lists, intervals and wide decimals all take this many bytes a row. */
const WIDE = 16;
/** A string up to this long lies in its row's own bytes; a longer one is behind a pointer. */
const INLINE_BYTES = 12;

type Validity = Uint8Array | null;

function isValid(validity: Validity, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

function readNumbers(vector: DuckVector, type: DataType, count: number): NumberArray {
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

/** Long strings that lie end to end are fetched in one call, which is most of the cost of reading them. */
function readStrings(vector: DuckVector, count: number, validity: Validity, binary: boolean): Value[] {
  const words = readWords(vector, count);
  const inline = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  const address = (row: number): number => words[row * 4 + 2] + words[row * 4 + 3] * 2 ** 32;
  let run = inline;
  let runAddress = -1;
  let runIsAscii = false;

  const fetchRun = (first: number): void => {
    runAddress = address(first);
    let length = 0;
    for (let row = first; row < count && length < 2 ** 24; row++) {
      if (!isValid(validity, row) || words[row * 4] <= INLINE_BYTES) continue;
      if (address(row) !== runAddress + length) break;
      length += words[row * 4];
    }
    const bytes = duckdb.get_data_from_pointer(
      words.buffer as ArrayBuffer,
      words.byteOffset + first * WIDE + 8,
      length,
    );
    run = Buffer.from(bytes.buffer, bytes.byteOffset, length);
    runIsAscii = !binary && isAscii(run);
  };

  return eachValid(count, validity, (row) => {
    const length = words[row * 4];
    if (length <= INLINE_BYTES) {
      const start = row * WIDE + 4;
      return binary
        ? new Uint8Array(inline.subarray(start, start + length))
        : inline.toString('utf8', start, start + length);
    }
    if (runAddress < 0 || address(row) < runAddress || address(row) + length > runAddress + run.length) fetchRun(row);
    const start = address(row) - runAddress;
    return binary
      ? new Uint8Array(run.subarray(start, start + length))
      : run.toString(runIsAscii ? 'latin1' : 'utf8', start, start + length);
  });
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
  if (type.kind === 'decimal') return (row) => (halves[row * 2 + 1] << 64n) + BigInt.asUintN(64, halves[row * 2]);
  return (row) => ({ months: words[row * 4] | 0, days: words[row * 4 + 1] | 0, micros: halves[row * 2 + 1] });
}

/** The exact values of a flat DuckDB vector. */
export function readVector(vector: DuckVector, type: DataType, count: number): Value[] {
  if (count === 0) return [];
  const validity = duckdb.vector_get_validity(vector, Math.ceil(count / 64) * 8) as Validity;
  if (type.kind === 'string' || type.kind === 'binary')
    return readStrings(vector, count, validity, type.kind === 'binary');
  return eachValid(count, validity, rowReader(vector, type, count));
}
