// V8 keeps a bigint in a register, and allocates nothing, where each step is cut to 64 bits and the result goes straight
// into a typed array. So the hash lives in one, and each step below is a whole function.
const PRIMES = BigUint64Array.of(
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
);

/** Four lanes, the hash, the word that is being taken in, and a spare. */
const state = new BigUint64Array(7);
const halves = new Int32Array(state.buffer);
const [HASH, WORD, SPARE] = [4, 5, 6];

function multiply(slot: number, prime: number): void {
  state[slot] = BigInt.asUintN(64, state[slot] * PRIMES[prime]);
}

function add(slot: number, other: number): void {
  state[slot] = BigInt.asUintN(64, state[slot] + state[other]);
}

function addPrime(slot: number, prime: number): void {
  state[slot] = BigInt.asUintN(64, state[slot] + PRIMES[prime]);
}

function set(slot: number, low: number, high: number): void {
  halves[slot * 2] = low;
  halves[slot * 2 + 1] = high;
}

/** By 1 to 31 bits. */
function rotate(slot: number, bits: number): void {
  const low = halves[slot * 2];
  const high = halves[slot * 2 + 1];
  set(slot, (low << bits) | (high >>> (32 - bits)), (high << bits) | (low >>> (32 - bits)));
}

function xorHash(low: number, high: number): void {
  halves[HASH * 2] ^= low;
  halves[HASH * 2 + 1] ^= high;
}

function xorWord(): void {
  xorHash(halves[WORD * 2], halves[WORD * 2 + 1]);
}

/** The round of a lane that holds zero. */
function scrambleWord(): void {
  multiply(WORD, 1);
  rotate(WORD, 31);
  multiply(WORD, 0);
}

export function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** Takes in the whole stripes of 32 bytes, with the hash as their seed, and gives where they end. */
function absorbStripes(bytes: Uint8Array, start: number, end: number): number {
  state.fill(state[HASH], 0, 4);
  addPrime(0, 0);
  addPrime(0, 1);
  addPrime(1, 1);
  state[3] = BigInt.asUintN(64, state[3] - PRIMES[0]);
  let position = start;
  while (position + 32 <= end) {
    for (let lane = 0; lane < 4; lane++, position += 8) {
      set(WORD, wordAt(bytes, position), wordAt(bytes, position + 4));
      multiply(WORD, 1);
      add(lane, WORD);
      rotate(lane, 31);
      multiply(lane, 0);
    }
  }
  set(HASH, 0, 0);
  [1, 7, 12, 18].forEach((bits, lane) => {
    state[SPARE] = state[lane];
    rotate(SPARE, bits);
    add(HASH, SPARE);
  });
  for (let lane = 0; lane < 4; lane++) {
    state[WORD] = state[lane];
    scrambleWord();
    xorWord();
    multiply(HASH, 0);
    addPrime(HASH, 3);
  }
  return position;
}

/** Replaces the 64 bits of `hashes` at a row by the XXH64 of some bytes, with those bits as its seed. */
export function xxhash64(bytes: Uint8Array, start: number, end: number, hashes: Int32Array, row: number): void {
  set(HASH, hashes[row * 2], hashes[row * 2 + 1]);
  let position = start;
  if (end - start >= 32) position = absorbStripes(bytes, start, end);
  else addPrime(HASH, 4);
  set(WORD, end - start, 0);
  add(HASH, WORD);
  for (; position + 8 <= end; position += 8) {
    set(WORD, wordAt(bytes, position), wordAt(bytes, position + 4));
    scrambleWord();
    xorWord();
    rotate(HASH, 27);
    multiply(HASH, 0);
    addPrime(HASH, 3);
  }
  for (; position + 4 <= end; position += 4) {
    set(WORD, wordAt(bytes, position), 0);
    multiply(WORD, 0);
    xorWord();
    rotate(HASH, 23);
    multiply(HASH, 1);
    addPrime(HASH, 2);
  }
  for (; position < end; position++) {
    set(WORD, bytes[position], 0);
    multiply(WORD, 4);
    xorWord();
    rotate(HASH, 11);
    multiply(HASH, 0);
  }
  // The avalanche shifts the hash right by 33, 29 and 32 bits.
  xorHash(halves[HASH * 2 + 1] >>> 1, 0);
  multiply(HASH, 1);
  xorHash((halves[HASH * 2] >>> 29) | (halves[HASH * 2 + 1] << 3), halves[HASH * 2 + 1] >>> 29);
  multiply(HASH, 2);
  hashes[row * 2] = halves[HASH * 2] ^ halves[HASH * 2 + 1];
  hashes[row * 2 + 1] = halves[HASH * 2 + 1];
}

function multiplyAll(values: BigUint64Array, prime: number): void {
  for (let row = 0; row < values.length; row++) values[row] = BigInt.asUintN(64, values[row] * PRIMES[prime]);
}

function addToAll(values: BigUint64Array, term: BigUint64Array): void {
  for (let row = 0; row < values.length; row++) values[row] = BigInt.asUintN(64, values[row] + term[0]);
}

/** By 1 to 31 bits. */
function rotateAll(words: Int32Array, bits: number): void {
  for (let at = 0; at < words.length; at += 2) {
    const low = words[at];
    const high = words[at + 1];
    words[at] = (low << bits) | (high >>> (32 - bits));
    words[at + 1] = (high << bits) | (low >>> (32 - bits));
  }
}

/** As `xxhash64`, for a number of one or two words in each row. Each step goes over all rows, which is far quicker. */
export function xxhash64Words(numbers: Int32Array, width: number, seeds: Int32Array): Int32Array {
  const words = width === 2 ? numbers.slice() : new Int32Array(seeds.length);
  if (width === 1) for (let row = 0; row < numbers.length; row++) words[row * 2] = numbers[row];
  const inputs = new BigUint64Array(words.buffer);
  if (width === 2) {
    multiplyAll(inputs, 1);
    rotateAll(words, 31);
  }
  multiplyAll(inputs, 0);

  const results = seeds.slice();
  const hashes = new BigUint64Array(results.buffer);
  addToAll(hashes, BigUint64Array.of(PRIMES[4] + BigInt(width * 4)));
  for (let at = 0; at < results.length; at++) results[at] ^= words[at];
  rotateAll(results, width === 2 ? 27 : 23);
  multiplyAll(hashes, width === 2 ? 0 : 1);
  addToAll(hashes, PRIMES.subarray(width === 2 ? 3 : 2));

  for (let at = 0; at < results.length; at += 2) results[at] ^= results[at + 1] >>> 1;
  multiplyAll(hashes, 1);
  for (let at = 0; at < results.length; at += 2) {
    results[at] ^= (results[at] >>> 29) | (results[at + 1] << 3);
    results[at + 1] ^= results[at + 1] >>> 29;
  }
  multiplyAll(hashes, 2);
  for (let at = 0; at < results.length; at += 2) results[at] ^= results[at + 1];
  return results;
}
