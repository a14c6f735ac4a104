import { type DataType, VECTOR_LAYOUT, childTypes, isFloating } from '../../../plan/types.js';
import { absorbWord, finishHash } from '../../../plan/values/murmur3.js';
import type { CalendarInterval, Value } from '../../../plan/values/value.js';
import type { Vector } from '../../../plan/vectors.js';
import type { Column } from '../../duckdb/column.js';
import type { NumberArray } from '../../duckdb/layouts.js';
import { vectorFields } from '../../sql/text.js';
import { wordAt } from './xxhash64.js';

const LONG_DECIMAL_DIGITS = 18;
const [word, doubleWord] = [Buffer.alloc(4), Buffer.alloc(8)];

/** Replaces a row's hash by that of some bytes, with the hash so far as its seed. */
export type Absorb = (bytes: Uint8Array, start: number, end: number, hashes: Int32Array, row: number) => void;

/** Spark's MurmurHash3, which takes each byte of the tail as a word of its own. */
export const sparkMurmur3: Absorb = (bytes, start, end, hashes, row) => {
  let hash = hashes[row];
  let position = start;
  for (; position + 4 <= end; position += 4) hash = absorbWord(hash, wordAt(bytes, position));
  for (; position < end; position++) hash = absorbWord(hash, (bytes[position] << 24) >> 24);
  hashes[row] = finishHash(hash, end - start);
};

/** The shortest two's complement, with the high byte first. */
function bigIntegerBytes(value: bigint): Buffer {
  let size = 1;
  while (BigInt.asIntN(8 * size, value) !== value) size++;
  return Buffer.from(
    BigInt.asUintN(8 * size, value)
      .toString(16)
      .padStart(2 * size, '0'),
    'hex',
  );
}

/** The bytes that Spark hashes for a value. They are valid until the next call. */
function bytesOf(value: Value, type: DataType): Buffer {
  if (typeof value === 'string' || value instanceof Uint8Array) return Buffer.from(value);
  if (type.kind === 'decimal' && type.precision > LONG_DECIMAL_DIGITS) return bigIntegerBytes(value as bigint);
  // All zeros hash alike, and so do all NaNs.
  const canonical = Number.isNaN(value) ? NaN : (value as number) || 0;
  if (typeof value === 'bigint') doubleWord.writeBigInt64LE(value);
  else if (type.kind === 'double') doubleWord.writeDoubleLE(canonical);
  else if (type.kind === 'float') word.writeFloatLE(canonical);
  else word.writeInt32LE(Number(value));
  return typeof value === 'bigint' || type.kind === 'double' ? doubleWord : word;
}

/** Gives `take` the bytes of a value's parts, in order. A null has none. */
function eachPart(value: Value, type: DataType, take: (bytes: Buffer) => void): void {
  if (value === null) return;
  if (type.kind === 'vector') return eachPart(vectorFields(value as Vector) as Value[], VECTOR_LAYOUT, take);
  if (type.kind === 'interval') {
    const { months, days, micros } = value as CalendarInterval;
    return [micros, days, months].forEach((part) => take(bytesOf(part, type)));
  }
  if (type.kind !== 'array' && type.kind !== 'struct') return take(bytesOf(value, type));
  const types = childTypes(type);
  (value as Value[]).forEach((part, index) => eachPart(part, types[index] ?? types[0], take));
}

/** A column's numbers as Spark hashes them, in 4 or 8 bytes each. */
function hashedNumbers(column: Column): NumberArray {
  const numbers = column.numbers();
  if (numbers instanceof BigInt64Array) return numbers;
  if (column.type.kind === 'decimal') {
    const words = new Int32Array(numbers.length * 2);
    for (let row = 0; row < numbers.length; row++) {
      words[row * 2] = numbers[row];
      words[row * 2 + 1] = numbers[row] >> 31;
    }
    return new BigInt64Array(words.buffer);
  }
  if (!isFloating(column.type)) return new Int32Array(numbers);
  const canonical = numbers.slice();
  for (let row = 0; row < canonical.length; row++) {
    if (canonical[row] === 0) canonical[row] = 0;
    else if (Number.isNaN(canonical[row])) canonical[row] = NaN;
  }
  return canonical;
}

/** Takes each value of a column into its row's hash. A null changes nothing. */
export function hashColumn(column: Column, count: number, absorb: Absorb, hashes: Int32Array): void {
  const { type } = column;
  if (type.kind === 'string' || type.kind === 'binary') {
    const cursor = column.cursor();
    for (let row = 0; row < count; row++) {
      if (!column.isValid(row)) continue;
      cursor.seek(row);
      absorb(cursor.bytes, cursor.start, cursor.end, hashes, row);
    }
  } else if (column.hasNumbers) {
    const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: size } = hashedNumbers(column);
    const bytes = Buffer.from(buffer, byteOffset, byteLength);
    for (let row = 0; row < count; row++)
      if (column.isValid(row)) absorb(bytes, row * size, (row + 1) * size, hashes, row);
  } else {
    column
      .values()
      .forEach((value, row) => eachPart(value, type, (bytes) => absorb(bytes, 0, bytes.length, hashes, row)));
  }
}
