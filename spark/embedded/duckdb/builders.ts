import type { DataType } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import { CHUNK_ROWS, type DuckVector, duckdb } from './bindings.js';
import { entryType, numberLayout } from './layouts.js';
import { TEXT_PADDING, writeText } from './write-text.js';
import { copyInto, writeNulls, writeVector } from './write-vector.js';

/** Collects a vector row by row, in its own layout. */
export abstract class Builder {
  length = 0;
  readonly #nullRows: number[] = [];

  append(value: Value): void {
    if (value === null) this.#nullRows.push(this.length);
    this.appendData(value);
  }

  /** Forgets the rows from `length` on, and any row that was begun. */
  truncate(length: number): void {
    while (this.#nullRows.length > 0 && this.#nullRows.at(-1)! >= length) this.#nullRows.pop();
    this.length = length;
  }

  writeTo(vector: DuckVector): void {
    this.writeData(vector);
    writeNulls(vector, this.#nullRows, this.length);
  }

  protected abstract appendData(value: Value): void;
  protected abstract writeData(vector: DuckVector): void;
}

export class TextBuilder extends Builder {
  #bytes = Buffer.allocUnsafeSlow(CHUNK_ROWS * 32);
  #size = 0;
  #ends = new Uint32Array(CHUNK_ROWS);

  /** Adds to the row that `endRow` ends. */
  addByte(byte: number): void {
    if (this.#size === this.#bytes.length) this.#reserve(1);
    this.#bytes[this.#size++] = byte;
  }

  addBytes(source: Uint8Array, start: number, end: number): void {
    this.#reserve(end - start);
    const bytes = this.#bytes;
    let size = this.#size;
    for (let index = start; index < end; index++) bytes[size++] = source[index];
    this.#size = size;
  }

  endRow(): void {
    if (this.length === this.#ends.length) {
      const larger = new Uint32Array(this.length * 4);
      larger.set(this.#ends);
      this.#ends = larger;
    }
    this.#ends[this.length++] = this.#size;
  }

  appendBytes(source: Uint8Array, start: number, end: number): void {
    this.addBytes(source, start, end);
    this.endRow();
  }

  /** Whether a row from `first` on equals the last one. */
  repeatsSince(first: number): boolean {
    const start = this.#startOf(this.length - 1);
    for (let row = first; row < this.length - 1; row++) {
      const other = this.#startOf(row);
      if (this.#ends[row] - other !== this.#size - start) continue;
      let offset = 0;
      while (start + offset < this.#size && this.#bytes[start + offset] === this.#bytes[other + offset]) offset++;
      if (start + offset === this.#size) return true;
    }
    return false;
  }

  override truncate(length: number): void {
    super.truncate(length);
    this.#size = this.#startOf(length);
  }

  protected appendData(value: Value): void {
    if (typeof value === 'string') {
      this.#reserve(value.length * 3);
      this.#size += this.#bytes.write(value, this.#size);
    } else if (value !== null) this.addBytes(value as Uint8Array, 0, (value as Uint8Array).length);
    this.endRow();
  }

  protected writeData(vector: DuckVector): void {
    this.#reserve(TEXT_PADDING);
    writeText(vector, this.#bytes, this.#ends, this.length);
  }

  #startOf(row: number): number {
    return row === 0 ? 0 : this.#ends[row - 1];
  }

  #reserve(count: number): void {
    if (this.#size + count <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.#size + count, this.#bytes.length * 2));
    this.#bytes.copy(larger, 0, 0, this.#size);
    this.#bytes = larger;
  }
}

/** For a type that has a `numberLayout`. */
export class NumberBuilder extends Builder {
  readonly #type: DataType;
  #numbers = new Float64Array(CHUNK_ROWS);
  /** The 64-bit values that were given as such, by row. A double may not hold them. */
  readonly #bigints = new Map<number, bigint>();

  constructor(type: DataType) {
    super();
    this.#type = type;
  }

  /** For a type of 64-bit integers, it must be a safe integer. */
  appendNumber(value: number): void {
    if (this.length === this.#numbers.length) {
      const larger = new Float64Array(this.length * 2);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    this.#numbers[this.length++] = value;
  }

  override truncate(length: number): void {
    for (let row = length; row < this.length; row++) this.#bigints.delete(row);
    super.truncate(length);
  }

  protected appendData(value: Value): void {
    const number = Number(value);
    if (typeof value === 'bigint' && !Number.isSafeInteger(number)) this.#bigints.set(this.length, value);
    this.appendNumber(number);
  }

  protected writeData(vector: DuckVector): void {
    const numbers = new (numberLayout(this.#type)!)(this.length);
    if (numbers instanceof BigInt64Array) {
      const words = new Int32Array(numbers.buffer);
      for (let row = 0; row < this.length; row++) {
        words[row * 2] = this.#numbers[row];
        words[row * 2 + 1] = Math.floor(this.#numbers[row] / 2 ** 32);
      }
      for (const [row, value] of this.#bigints) numbers[row] = value;
    } else numbers.set(this.#numbers.subarray(0, this.length));
    copyInto(vector, numbers);
  }
}

/** For an array, or a map as a list of its entries. */
export class ListBuilder extends Builder {
  readonly elements: Builder;
  readonly #ends: number[] = [];

  constructor(elements: Builder) {
    super();
    this.elements = elements;
  }

  /** Makes a row of the elements since the last one. */
  endRow(): void {
    this.#ends[this.length++] = this.elements.length;
  }

  override truncate(length: number): void {
    super.truncate(length);
    this.elements.truncate(length === 0 ? 0 : this.#ends[length - 1]);
  }

  protected appendData(value: Value): void {
    if (value !== null) for (const element of value as Value[]) this.elements.append(element);
    this.endRow();
  }

  protected writeData(vector: DuckVector): void {
    const words = new Int32Array(this.length * 4);
    for (let row = 0, start = 0; row < this.length; start = this.#ends[row++]) {
      words[row * 4] = start;
      words[row * 4 + 2] = this.#ends[row] - start;
    }
    copyInto(vector, words);
    duckdb.list_vector_reserve(vector, this.elements.length);
    duckdb.list_vector_set_size(vector, this.elements.length);
    this.elements.writeTo(duckdb.list_vector_get_child(vector));
  }
}

export class StructBuilder extends Builder {
  readonly members: readonly Builder[];

  constructor(members: readonly Builder[]) {
    super();
    this.members = members;
  }

  /** Makes a row of the members' last values. One that was given none is null. */
  endRow(): void {
    for (const member of this.members) if (member.length === this.length) member.append(null);
    this.length++;
  }

  override truncate(length: number): void {
    super.truncate(length);
    for (const member of this.members) member.truncate(length);
  }

  protected appendData(value: Value): void {
    if (value !== null) this.members.forEach((member, index) => member.append((value as Value[])[index]));
    this.endRow();
  }

  protected writeData(vector: DuckVector): void {
    this.members.forEach((member, index) => member.writeTo(duckdb.struct_vector_get_child(vector, index)));
  }
}

/** For the types that have no builder of their own. */
class ValueBuilder extends Builder {
  readonly #type: DataType;
  readonly #values: Value[] = [];

  constructor(type: DataType) {
    super();
    this.#type = type;
  }

  protected appendData(value: Value): void {
    this.#values[this.length++] = value;
  }

  protected writeData(vector: DuckVector): void {
    writeVector(vector, this.#type, this.#values.slice(0, this.length));
  }
}

export function builderFor(type: DataType): Builder {
  if (type.kind === 'string' || type.kind === 'binary') return new TextBuilder();
  if (type.kind === 'array') return new ListBuilder(builderFor(type.elementType));
  if (type.kind === 'map') return new ListBuilder(builderFor(entryType(type.keyType, type.valueType)));
  if (type.kind === 'struct' && type.fields.length > 0)
    return new StructBuilder(type.fields.map(({ dataType }) => builderFor(dataType)));
  return numberLayout(type) ? new NumberBuilder(type) : new ValueBuilder(type);
}
