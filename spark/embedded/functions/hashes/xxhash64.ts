const [PRIME_1, PRIME_2, PRIME_3, PRIME_4, PRIME_5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];

function wrap(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}

function rotate(value: bigint, bits: bigint): bigint {
  const word = wrap(value);
  return wrap(word << bits) | (word >> (64n - bits));
}

function round(lane: bigint, word: bigint): bigint {
  return wrap(rotate(lane + word * PRIME_2, 31n) * PRIME_1);
}

/** XXH64, as a signed integer. */
export function xxhash64(bytes: Buffer, seed: bigint): bigint {
  let position = 0;
  let hash = seed + PRIME_5;
  if (bytes.length >= 32) {
    let lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1];
    for (; position + 32 <= bytes.length; position += 32)
      lanes = lanes.map((lane, index) => round(lane, bytes.readBigUInt64LE(position + 8 * index)));
    hash = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
    for (const lane of lanes) hash = wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4);
  }
  hash += BigInt(bytes.length);
  for (; position + 8 <= bytes.length; position += 8)
    hash = rotate(hash ^ round(0n, bytes.readBigUInt64LE(position)), 27n) * PRIME_1 + PRIME_4;
  for (; position + 4 <= bytes.length; position += 4)
    hash = rotate(hash ^ (BigInt(bytes.readUInt32LE(position)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
  for (; position < bytes.length; position++) hash = rotate(hash ^ (BigInt(bytes[position]) * PRIME_5), 11n) * PRIME_1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return BigInt.asIntN(64, hash ^ (hash >> 32n));
}
