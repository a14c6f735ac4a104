import type { DataType } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import type { DuckVector } from './bindings.js';
import { type NumberArray, type Validity, isValid, numberLayout } from './layouts.js';
import { readNumbers, readValidity, readVector } from './read-vector.js';
import { TextCursor } from './text-cursor.js';

/** One chunk of a callback's argument, in DuckDB's own memory. It is valid until the callback returns. */
export class Column {
  readonly type: DataType;
  readonly #vector: DuckVector;
  readonly #count: number;
  readonly #validity: Validity;

  constructor(vector: DuckVector, type: DataType, count: number) {
    this.type = type;
    this.#vector = vector;
    this.#count = count;
    this.#validity = readValidity(vector, count);
  }

  isValid(row: number): boolean {
    return isValid(this.#validity, row);
  }

  get hasNumbers(): boolean {
    return numberLayout(this.type) !== undefined;
  }

  /** For a column that `hasNumbers`. */
  numbers(): NumberArray {
    return readNumbers(this.#vector, this.type, this.#count);
  }

  /** For a type of 32 or 64 bits: those bits, with the low word first. */
  words(): Int32Array {
    const { buffer, byteOffset, byteLength } = this.numbers();
    return new Int32Array(buffer, byteOffset, byteLength / 4);
  }

  /** For text and binary. */
  cursor(): TextCursor {
    return new TextCursor(this.#vector, this.#count, this.#validity);
  }

  values(): Value[] {
    return readVector(this.#vector, this.type, this.#count);
  }
}
