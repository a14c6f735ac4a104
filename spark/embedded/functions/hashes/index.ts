import { createHash, createHmac } from 'node:crypto';
import { SparkError } from '../../../plan/errors.js';
import { BIGINT, BINARY, type DataType, INT, STRING, containsType } from '../../../plan/types.js';
import type { Value } from '../../../plan/values/value.js';
import type { NumberBuilder } from '../../duckdb/builders.js';
import type { Kernel } from '../../duckdb/callbacks.js';
import { ANY } from '../../types/accepted.js';
import { typeMismatch } from '../../types/coercion.js';
import { bytewise } from '../bytewise.js';
import { type FunctionDefinition, type FunctionTable, optional, rest, scalar } from '../define.js';
import { hybrid } from '../hybrid.js';
import { type Hasher, MURMUR3, XXHASH64, hashColumn } from './values.js';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

const SEED = 42;

function crc32(bytes: Buffer, start: number, end: number, output: NumberBuilder): boolean {
  let crc = -1;
  for (let index = start; index < end; index++) crc = CRC_TABLE[(crc ^ bytes[index]) & 0xff] ^ (crc >>> 8);
  output.appendNumber(~crc >>> 0);
  return true;
}

function rowHash(doc: string, type: DataType, hasher: Hasher): FunctionDefinition {
  const hashRows: Kernel = (columns, count) => {
    const seeds = type === INT ? new Int32Array(count).fill(SEED) : new BigInt64Array(count).fill(BigInt(SEED));
    const hashes = new Int32Array(seeds.buffer);
    for (const column of columns) hashColumn(column, count, hasher, hashes);
    return hashes;
  };
  return scalar({
    doc,
    params: { first: ANY, others: rest(ANY) },
    returns(args, { name }) {
      if (args.some((arg) => containsType(arg.type, ({ kind }) => kind === 'map')))
        throw typeMismatch('HASH_MAP_TYPE', `${name} cannot take a map, whose entries have no order.`);
      return type;
    },
    nullable: false,
    sql: (args, emit) => emit.kernel(hashRows, args, type),
  });
}

function hmac(key: Uint8Array, message: Uint8Array, algorithm: string): Value {
  if (!/^(md5|sha-?(1|224|256|384|512))$/i.test(algorithm)) {
    const text = `hmac takes SHA-224, SHA-256, SHA-384, SHA-512, SHA-1 or MD5, not '${algorithm}'.`;
    throw new SparkError('INVALID_PARAMETER_VALUE.HMAC_ALGORITHM', text);
  }
  if (key.length === 0) throw new SparkError('INVALID_PARAMETER_VALUE.HMAC_CRYPTO_ERROR', 'The key of hmac is empty.');
  return createHmac(algorithm.replace('-', ''), key).update(message).digest();
}

export const hashFunctions: FunctionTable = {
  hash: rowHash("Spark's 32-bit Murmur3 hash of the values.", INT, MURMUR3),
  xxhash64: rowHash("Spark's 64-bit xxHash of the values.", BIGINT, XXHASH64),
  crc32: bytewise({ doc: 'The CRC-32 checksum.', params: { col: BINARY }, returns: BIGINT, ordinary: crc32 }),
  md5: scalar({
    doc: 'The MD5 digest, in hexadecimal.',
    params: { col: BINARY },
    returns: STRING,
    sql: ([bytes]) => `md5(${bytes})`,
  }),
  sha1: scalar({
    doc: 'The SHA-1 digest, in hexadecimal.',
    aliases: ['sha'],
    params: { col: BINARY },
    returns: STRING,
    sql: ([bytes]) => `sha1(${bytes})`,
  }),
  sha2: hybrid({
    doc: 'The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 stands for 256.',
    params: { col: BINARY, numBits: INT },
    returns: STRING,
    nullable: true,
    native: ([bytes, { constant }]) => (constant === 256 || constant === 0 ? { sql: `sha256(${bytes})` } : undefined),
    js: (bytes: Uint8Array, bits: number) =>
      [0, 224, 256, 384, 512].includes(bits)
        ? createHash(`sha${bits || 256}`)
            .update(bytes)
            .digest('hex')
        : null,
  }),
  hmac: scalar({
    doc: 'The keyed hash of a message, as bytes.',
    params: { key: BINARY, message: BINARY, algorithm: optional(STRING, 'SHA-256') },
    returns: BINARY,
    nullable: true,
    js: hmac,
  }),
};
