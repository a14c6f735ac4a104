import { isAscii } from 'node:buffer';
import { type DuckVector, duckdb } from './bindings.js';
import { INLINE_BYTES, type Validity, WIDE, isValid } from './layouts.js';

/** Memory is mapped in pages of at least this size, so all of a page that holds a string can be read. */
const PAGE_BYTES = 4096;
const MAX_RUN_BYTES = 2 ** 24;

/** A stretch of DuckDB's memory. Decoding it once and slicing is several times as quick as decoding each string. */
class Run {
  readonly bytes: Buffer;
  #latin1: string | undefined;
  #isAscii = false;

  constructor(view: ArrayBufferView) {
    this.bytes = Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  }

  text(start: number, end: number): string {
    const { bytes } = this;
    if (end - start === bytes.length) return bytes.toString();
    if (this.#latin1 === undefined) {
      this.#latin1 = bytes.toString('latin1');
      this.#isAscii = isAscii(bytes);
    }
    if (!this.#isAscii) {
      for (let index = start; index < end; index++) if (bytes[index] > 0x7f) return bytes.toString('utf8', start, end);
    }
    return this.#latin1.slice(start, end);
  }
}

/**
 * Reads a vector of text or binary in place. After `seek`, a row's value is `bytes` from `start` to `end`.
 *
 * A call into DuckDB costs more than most functions do, so strings that lie near each other are fetched in one.
 */
export class TextCursor {
  bytes: Buffer;
  start = 0;
  end = 0;
  readonly #words: Uint32Array;
  readonly #count: number;
  readonly #validity: Validity;
  readonly #inline: Run;
  #current: Run;
  #run: Run | undefined;
  #runAddress = 0;
  #runLength = 0;

  constructor(vector: DuckVector, count: number, validity: Validity) {
    const data = duckdb.vector_get_data(vector, count * WIDE);
    this.#words = new Uint32Array(data.buffer, data.byteOffset, count * 4);
    this.#count = count;
    this.#validity = validity;
    this.#current = this.#inline = new Run(data);
    this.bytes = this.#inline.bytes;
  }

  /** Moves to a row that is not null. */
  seek(row: number): void {
    const length = this.#words[row * 4];
    if (length <= INLINE_BYTES) {
      this.#current = this.#inline;
      this.start = row * WIDE + 4;
    } else {
      const address = this.#address(row);
      if (address < this.#runAddress || address + length > this.#runAddress + this.#runLength) this.#fetch(row);
      this.#current = this.#run!;
      this.start = (address - this.#runAddress) | 0;
    }
    this.bytes = this.#current.bytes;
    this.end = this.start + length;
  }

  text(): string {
    return this.#current.text(this.start, this.end);
  }

  #address(row: number): number {
    return this.#words[row * 4 + 2] + this.#words[row * 4 + 3] * 2 ** 32;
  }

  #isLong(row: number): boolean {
    return this.#words[row * 4] > INLINE_BYTES && isValid(this.#validity, row);
  }

  #fetch(row: number): void {
    const { first, end } = (this.#run ? undefined : this.#wholeSpan()) ?? this.#risingSpan(row);
    const { buffer, byteOffset } = this.#words;
    this.#runAddress = this.#address(first);
    this.#runLength = end - this.#runAddress;
    this.#run = new Run(
      duckdb.get_data_from_pointer(buffer as ArrayBuffer, byteOffset + first * WIDE + 8, this.#runLength),
    );
  }

  /** The span of all the strings, where each of its pages holds one. Those of a dictionary lie so, in no order. */
  #wholeSpan(): { first: number; end: number } | undefined {
    let first = -1;
    let end = 0;
    for (let row = 0; row < this.#count; row++) {
      if (!this.#isLong(row)) continue;
      if (first < 0 || this.#address(row) < this.#address(first)) first = row;
      end = Math.max(end, this.#address(row) + this.#words[row * 4]);
    }
    if (end - this.#address(first) > MAX_RUN_BYTES) return undefined;
    const firstPage = Math.floor(this.#address(first) / PAGE_BYTES);
    const isHeld = new Uint8Array(Math.ceil(end / PAGE_BYTES) - firstPage);
    for (let row = 0; row < this.#count; row++) {
      if (!this.#isLong(row)) continue;
      const offset = this.#address(row) - firstPage * PAGE_BYTES;
      const lastPage = ((offset + this.#words[row * 4] - 1) / PAGE_BYTES) | 0;
      for (let page = (offset / PAGE_BYTES) | 0; page <= lastPage; page++) isHeld[page] = 1;
    }
    return isHeld.includes(0) ? undefined : { first, end };
  }

  /** The span of a row's string and those that follow it in memory, each less than a page on. */
  #risingSpan(first: number): { first: number; end: number } {
    const start = this.#address(first);
    let end = start + this.#words[first * 4];
    for (let row = first + 1; row < this.#count; row++) {
      if (!this.#isLong(row)) continue;
      const address = this.#address(row);
      const next = address + this.#words[row * 4];
      if (address < start || address >= end + PAGE_BYTES || next - start > MAX_RUN_BYTES) break;
      end = Math.max(end, next);
    }
    return { first, end };
  }
}
