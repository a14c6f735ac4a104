import { type DuckVector, duckdb } from './bindings.js';
import { INLINE_BYTES, WIDE } from './layouts.js';

/** For each length of an inline string, the bits of its three words that it fills. DuckDB needs the rest to be zero. */
const MASKS = new Int32Array(
  Uint8Array.from({ length: (INLINE_BYTES + 1) * INLINE_BYTES }, (_, index) =>
    index % INLINE_BYTES < Math.floor(index / INLINE_BYTES) ? 0xff : 0,
  ).buffer,
);

/** So many bytes after the last string must be readable. */
export const TEXT_PADDING = INLINE_BYTES;

/** Copies bytes into a vector as its first row, and gives the four words of that row. */
function stored(vector: DuckVector, bytes: Uint8Array): Uint32Array {
  if (bytes.length <= INLINE_BYTES) return new Uint32Array(4);
  duckdb.vector_assign_string_element_len(vector, 0, bytes);
  const { buffer, byteOffset } = duckdb.vector_get_data(vector, WIDE);
  const words = new Uint32Array(buffer, byteOffset, 4);
  if (words[0] !== bytes.length) throw new Error('DuckDB did not take the text of a vector.');
  return words;
}

/**
 * Fills a vector with strings that lie end to end in `bytes`, and stop at `ends`.
 *
 * A call for each string would cost more than making it. So all go into the vector's heap as one string, and each row
 * then points at its own part of that.
 */
export function writeText(vector: DuckVector, bytes: Uint8Array, ends: Uint32Array, count: number): void {
  if (count === 0) return;
  const heap = stored(vector, bytes.subarray(0, ends[count - 1]));
  const low = heap[2];
  const high = heap[3];
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const words = new Int32Array(count * 4);
  for (let row = 0, start = 0; row < count; start = ends[row++]) {
    const length = ends[row] - start;
    const at = row * 4;
    words[at] = length;
    if (length > INLINE_BYTES) {
      // A long string's row holds its first four bytes and its address.
      words[at + 1] = source.getInt32(start, true);
      words[at + 2] = low + start;
      words[at + 3] = low + start > 0xffffffff ? high + 1 : high;
    } else {
      words[at + 1] = source.getInt32(start, true) & MASKS[length * 3];
      words[at + 2] = source.getInt32(start + 4, true) & MASKS[length * 3 + 1];
      words[at + 3] = source.getInt32(start + 8, true) & MASKS[length * 3 + 2];
    }
  }
  duckdb.copy_data_to_vector(vector, 0, words.buffer, 0, words.byteLength);
}
