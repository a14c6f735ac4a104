import { type DataType, VECTOR_LAYOUT, childTypes, isFloating } from '../../../plan/types.js';
import { absorbWord, finishHash } from '../../../plan/values/murmur3.js';
import type { CalendarInterval, Value } from '../../../plan/values/value.js';
import type { Vector } from '../../../plan/vectors.js';
import type { Column } from '../../duckdb/column.js';
import type { NumberArray } from '../../duckdb/layouts.js';
import { vectorFields } from '../../sql/text.js';
import { wordAt, xxhash64, xxhash64Words } from './xxhash64.js';

const LONG_DECIMAL_DIGITS = 18;
const [word, doubleWord] = [Buffer.alloc(4), Buffer.alloc(8)];

/** A hash function that takes each row's hash so far as its seed. A hash is one word or two. */
export interface Hasher {
  /** Replaces a row's hash by that of some bytes. */
  ofBytes(bytes: Uint8Array, start: number, end: number, hashes: Int32Array, row: number): void;
  /** The hashes of all rows' numbers, each of `width` words. */
  ofWords(numbers: Int32Array, width: number, seeds: Int32Array): Int32Array;
}

/** Spark's MurmurHash3, which takes each byte of the tail as a word of its own. */
export const MURMUR3: Hasher = {
  ofBytes(bytes, start, end, hashes, row) {
    let hash = hashes[row];
    let position = start;
    for (; position + 4 <= end; position += 4) hash = absorbWord(hash, wordAt(bytes, position));
    for (; position < end; position++) hash = absorbWord(hash, (bytes[position] << 24) >> 24);
    hashes[row] = finishHash(hash, end - start);
  },
  ofWords(numbers, width, seeds) {
    const hashes = new Int32Array(seeds.length);
    for (let row = 0; row < seeds.length; row++) {
      const hash = absorbWord(seeds[row], numbers[row * width]);
      hashes[row] = finishHash(width === 2 ? absorbWord(hash, numbers[row * 2 + 1]) : hash, width * 4);
    }
    return hashes;
  },
};

export const XXHASH64: Hasher = { ofBytes: xxhash64, ofWords: xxhash64Words };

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
export function hashColumn(column: Column, count: number, hasher: Hasher, hashes: Int32Array): void {
  const { type } = column;
  if (type.kind === 'string' || type.kind === 'binary') {
    const cursor = column.cursor();
    for (let row = 0; row < count; row++) {
      if (!column.isValid(row)) continue;
      cursor.seek(row);
      hasher.ofBytes(cursor.bytes, cursor.start, cursor.end, hashes, row);
    }
  } else if (column.hasNumbers) {
    const { buffer, byteOffset, byteLength } = hashedNumbers(column);
    const numbers = new Int32Array(buffer, byteOffset, byteLength / 4);
    const results = hasher.ofWords(numbers, numbers.length / count, hashes);
    const shift = hashes.length === count ? 0 : 1;
    for (let at = 0; at < hashes.length; at++) if (column.isValid(at >> shift)) hashes[at] = results[at];
  } else {
    column
      .values()
      .forEach((value, row) => eachPart(value, type, (bytes) => hasher.ofBytes(bytes, 0, bytes.length, hashes, row)));
  }
}
