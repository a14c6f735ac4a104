import { jsonText, parseJson } from '../../../plan/values/json/syntax.js';
import type { TextBuilder } from '../../duckdb/builders.js';

const [QUOTE, COMMA, COLON, MINUS, PLUS, POINT, ZERO, NINE] = Buffer.from('",:-+.09');
export const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('{}[]');
const [TRUE, FALSE, NULL] = ['true', 'false', 'null'].map((word) => Buffer.from(word));
const ESCAPE = /^(?:["\\/bfnrt]|u[\da-fA-F]{4})/;
const MAX_DEPTH = 100;
/** A double holds this many digits, and a power of ten of as many, exactly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Walks strictly standard JSON in its UTF-8 bytes, making no object. A method gives false at anything else, which is
 * then left to `JsonScanner` and its dialects.
 */
export class JsonBytes {
  bytes: Buffer = Buffer.alloc(0);
  position = 0;
  /** The last name that was passed, without its quotes. */
  nameStart = 0;
  nameEnd = 0;
  /** The last number that was passed, or NaN where it has an exponent or too many digits. */
  number = 0;
  isWhole = false;
  /** Cleared by whatever Spark would print otherwise than it is written: a space, an escape, 1.50. */
  isCanonical = true;
  #end = 0;

  reset(bytes: Buffer, start: number, end: number): void {
    this.bytes = bytes;
    this.position = start;
    this.#end = end;
  }

  /** The next byte that is no space, or -1 at the end. */
  peek(): number {
    for (; this.position < this.#end; this.position++) {
      const byte = this.bytes[this.position];
      if (byte > 0x20 || (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09)) return byte;
      this.isCanonical = false;
    }
    return -1;
  }

  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.position++;
    return true;
  }

  acceptComma(): boolean {
    return this.accept(COMMA);
  }

  acceptNull(): boolean {
    return this.peek() === NULL[0] && this.#word(NULL);
  }

  /** Passes a name that has no escape, and its colon. */
  name(): boolean {
    if (this.peek() !== QUOTE) return false;
    this.nameStart = this.position + 1;
    if (!this.#string(false)) return false;
    this.nameEnd = this.position - 1;
    return this.accept(COLON);
  }

  isNamed(name: Uint8Array): boolean {
    return this.nameEnd - this.nameStart === name.length && this.#holds(name, this.nameStart);
  }

  /** Passes any value. */
  skip(depth = 0): boolean {
    const next = this.peek();
    if (next === QUOTE) return this.#string(true);
    if (next === OPEN_OBJECT || next === OPEN_ARRAY) {
      const close = next === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
      this.position++;
      if (this.accept(close)) return true;
      do {
        if (depth > MAX_DEPTH || (next === OPEN_OBJECT && !this.name()) || !this.skip(depth + 1)) return false;
      } while (this.accept(COMMA));
      return this.accept(close);
    }
    if (next <= NINE) return this.acceptNumber();
    return this.#word(next === TRUE[0] ? TRUE : next === FALSE[0] ? FALSE : NULL);
  }

  /** Passes any value, and appends it as `jsonText` gives it. */
  appendText(output: TextBuilder): boolean {
    const quotes = this.peek() === QUOTE ? 1 : 0;
    const start = this.position;
    this.isCanonical = true;
    if (!this.skip()) return false;
    if (this.isCanonical) output.appendBytes(this.bytes, start + quotes, this.position - quotes);
    else output.append(jsonText(parseJson(this.bytes.toString('utf8', start, this.position))!));
    return true;
  }

  /** Passes a number that starts at the position. */
  acceptNumber(): boolean {
    const isNegative = this.#at(this.position) === MINUS;
    const first = this.position + (isNegative ? 1 : 0);
    let position = first;
    let digits = 0;
    for (; this.#isDigit(position); position++) digits = digits * 10 + this.bytes[position] - ZERO;
    const wholeCount = position - first;
    if (wholeCount === 0 || (wholeCount > 1 && this.bytes[first] === ZERO)) return false;
    let places = 0;
    if (this.#at(position) === POINT) {
      for (position++; this.#isDigit(position); places++) digits = digits * 10 + this.bytes[position++] - ZERO;
      if (places === 0) return false;
    }
    const hasExponent = (this.#at(position) | 0x20) === 0x65;
    if (hasExponent) {
      position += this.#at(position + 1) === MINUS || this.#at(position + 1) === PLUS ? 2 : 1;
      if (!this.#isDigit(position)) return false;
      while (this.#isDigit(position)) position++;
    }
    const size = hasExponent || wholeCount + places > EXACT_DIGITS ? NaN : digits / POWERS_OF_TEN[places];
    this.position = position;
    this.number = isNegative ? -size : size;
    this.isWhole = places === 0 && !hasExponent;
    const isPrinted = this.isWhole
      ? !isNegative || digits > 0
      : size >= 1e-3 && size < 1e7 && (places === 1 || this.bytes[position - 1] !== ZERO);
    if (!isPrinted) this.isCanonical = false;
    return true;
  }

  #at(position: number): number {
    return position < this.#end ? this.bytes[position] : -1;
  }

  #isDigit(position: number): boolean {
    const byte = this.#at(position);
    return byte >= ZERO && byte <= NINE;
  }

  #holds(wanted: Uint8Array, start: number): boolean {
    for (let index = 0; index < wanted.length; index++) if (this.bytes[start + index] !== wanted[index]) return false;
    return true;
  }

  #word(word: Uint8Array): boolean {
    if (this.position + word.length > this.#end || !this.#holds(word, this.position)) return false;
    this.position += word.length;
    return true;
  }

  #string(allowsEscapes: boolean): boolean {
    const { bytes } = this;
    const end = this.#end;
    for (let position = this.position + 1; position < end; position++) {
      const byte = bytes[position];
      if (byte === 0x22) {
        this.position = position + 1;
        return true;
      }
      if (byte < 0x20) return false;
      if (byte !== 0x5c) continue;
      position++;
      if (!allowsEscapes || !ESCAPE.test(bytes.toString('latin1', position, Math.min(position + 5, end)))) return false;
      this.isCanonical = false;
    }
    return false;
  }
}
