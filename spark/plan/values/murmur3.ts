export function mixWord(word: number): number {
  const scaled = Math.imul(word, 0xcc9e2d51);
  return Math.imul((scaled << 15) | (scaled >>> 17), 0x1b873593);
}

export function absorbWord(hash: number, word: number): number {
  const mixed = hash ^ mixWord(word);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + 0xe6546b64) | 0;
}

export function finishHash(state: number, byteCount: number): number {
  let hash = state ^ byteCount;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** MurmurHash3 x86-32 of a text's UTF-8 bytes, as a signed integer. ASCII text is hashed with no copy. */
export function murmur3Text(text: string, seed: number, isBytes = false): number {
  let hash = seed;
  let word = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f && !isBytes) return murmur3Text(Buffer.from(text).toString('latin1'), seed, true);
    word |= code << (8 * (index & 3));
    if ((index & 3) === 3) {
      hash = absorbWord(hash, word);
      word = 0;
    }
  }
  return finishHash(hash ^ mixWord(word), text.length);
}
