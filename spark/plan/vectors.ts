import { inspect } from 'node:util';
import { readByPosition } from './indexing.js';
import { formatDouble } from './values/numbers.js';

function listed(values: ArrayLike<number>, format: (value: number) => string): string {
  return `[${Array.from(values, format).join(',')}]`;
}

/** What dense and sparse vectors have in common. */
abstract class VectorMath {
  abstract readonly size: number;
  abstract readonly values: Float64Array;
  abstract toArray(): number[];

  /** The dot product with a vector or an array of the same size. */
  dot(other: Iterable<number>): number {
    const others = entriesOf(other, this.size);
    return this.toArray().reduce((sum, value, index) => sum + value * others[index], 0);
  }

  /** The square of the distance to a vector or an array of the same size. */
  squared_distance(other: Iterable<number>): number {
    const others = entriesOf(other, this.size);
    return this.toArray().reduce((sum, value, index) => sum + (value - others[index]) ** 2, 0);
  }

  /** The p-norm: 1 sums the magnitudes, 2 is the length, and `Infinity` the greatest magnitude. */
  norm(p: number): number {
    if (!(p >= 1)) throw new RangeError(`The p of a norm must be 1 or more, not ${p}.`);
    if (p === Infinity) return this.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return this.values.reduce((sum, value) => sum + Math.abs(value) ** p, 0) ** (1 / p);
  }

  /** The number of entries that are not zero. */
  numNonzeros(): number {
    return this.values.reduce((count, value) => count + Number(value !== 0), 0);
  }

  /** The same as `toArray`. */
  tolist(): number[] {
    return this.toArray();
  }
}

function entriesOf(other: Iterable<number>, size: number): number[] {
  const entries = Array.from(other);
  if (entries.length !== size) throw new RangeError(`The vectors have ${size} and ${entries.length} entries.`);
  return entries;
}

/** An ML vector that stores every entry. */
export class DenseVector extends VectorMath {
  readonly [position: number]: number;
  readonly values: Float64Array;

  constructor(values: ArrayLike<number>) {
    super();
    this.values = values instanceof Float64Array ? values : Float64Array.from(values);
  }

  /** The number of entries. */
  get size(): number {
    return this.values.length;
  }

  /** Every entry, as a plain array. */
  toArray(): number[] {
    const { values } = this;
    const entries: number[] = [];
    for (let index = 0; index < values.length; index++) entries.push(values[index]);
    return entries;
  }

  /** The same as `size`. */
  get length(): number {
    return this.size;
  }

  [Symbol.iterator](): Iterator<number> {
    return this.toArray().values();
  }

  override toString(): string {
    return listed(this.values, formatDouble);
  }

  toJSON(): number[] {
    return this.toArray();
  }

  [inspect.custom](): string {
    return `DenseVector(${inspect(this.toArray(), { breakLength: Infinity, compact: true })})`;
  }
}

/** An ML vector that stores the entries at `indices`, which ascend. Every other entry is zero. */
export class SparseVector extends VectorMath {
  readonly [position: number]: number;
  /** The number of entries, zeros included. */
  readonly size: number;
  readonly indices: Int32Array;
  readonly values: Float64Array;

  constructor(size: number, indices: ArrayLike<number>, values: ArrayLike<number>) {
    super();
    this.size = size;
    this.indices = indices instanceof Int32Array ? indices : Int32Array.from(indices);
    this.values = values instanceof Float64Array ? values : Float64Array.from(values);
  }

  /** Every entry, zeros included, as a plain array. */
  toArray(): number[] {
    const entries = new Array<number>(this.size).fill(0);
    const { indices, values } = this;
    for (let position = 0; position < indices.length; position++) entries[indices[position]] = values[position];
    return entries;
  }

  /** The same as `size`. */
  get length(): number {
    return this.size;
  }

  [Symbol.iterator](): Iterator<number> {
    return this.toArray().values();
  }

  override toString(): string {
    return `(${this.size},${listed(this.indices, String)},${listed(this.values, formatDouble)})`;
  }

  toJSON(): { size: number; indices: number[]; values: number[] } {
    return { size: this.size, indices: Array.from(this.indices), values: Array.from(this.values) };
  }

  [inspect.custom](): string {
    const options = { breakLength: Infinity, compact: true, maxArrayLength: 20 };
    const { indices, values } = this.toJSON();
    return `SparseVector(${this.size}, ${inspect(indices, options)}, ${inspect(values, options)})`;
  }
}

readByPosition(
  DenseVector.prototype,
  ({ size }) => size,
  ({ values }, position) => values[position],
);
readByPosition(
  SparseVector.prototype,
  ({ size }) => size,
  ({ indices, values }, position) => values[indices.indexOf(position)] ?? 0,
);

export type Vector = DenseVector | SparseVector;

export function isVector(value: unknown): value is Vector {
  return (
    (value as Vector | null)?.constructor === SparseVector ||
    value instanceof DenseVector ||
    value instanceof SparseVector
  );
}

/** An `instanceof` that fails is slow here, as it walks through the proxy of `readByPosition`. */
export function isSparse(vector: Vector): vector is SparseVector {
  return vector.constructor !== DenseVector && vector instanceof SparseVector;
}
