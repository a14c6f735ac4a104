import { type DataType, VECTOR_LAYOUT, childTypes } from '../../../plan/types.js';
import { absorbWord, finishHash } from '../../../plan/values/murmur3.js';
import type { CalendarInterval, Value } from '../../../plan/values/value.js';
import type { Vector } from '../../../plan/vectors.js';
import { vectorFields } from '../../sql/text.js';

const LONG_DECIMAL_DIGITS = 18;
const [word, doubleWord] = [Buffer.alloc(4), Buffer.alloc(8)];

/** Spark's MurmurHash3, which takes each byte of the tail as a word of its own. */
export function sparkMurmur3(bytes: Buffer, seed: number): number {
  let [hash, position] = [seed, 0];
  for (; position + 4 <= bytes.length; position += 4) hash = absorbWord(hash, bytes.readInt32LE(position));
  for (; position < bytes.length; position++) hash = absorbWord(hash, bytes.readInt8(position));
  return finishHash(hash, bytes.length);
}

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

/** Hashes a value's parts in order, each with the hash so far as its seed. A null changes nothing. */
export function hashValue<Hash>(
  value: Value,
  type: DataType,
  seed: Hash,
  hash: (bytes: Buffer, seed: Hash) => Hash,
): Hash {
  if (value === null) return seed;
  if (type.kind === 'vector') return hashValue(vectorFields(value as Vector) as Value[], VECTOR_LAYOUT, seed, hash);
  if (type.kind === 'interval') {
    const { months, days, micros } = value as CalendarInterval;
    return [micros, days, months].reduce((sofar, part) => hash(bytesOf(part, type), sofar), seed);
  }
  if (type.kind !== 'array' && type.kind !== 'struct') return hash(bytesOf(value, type), seed);
  const types = childTypes(type);
  return Array.from(value as Value[]).reduce<Hash>(
    (sofar, part, index) => hashValue(part, types[index] ?? types[0], sofar, hash),
    seed,
  );
}
