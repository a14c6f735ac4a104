interface ArrayClass<Typed> {
  new (buffer: SharedArrayBuffer): Typed;
  readonly BYTES_PER_ELEMENT: number;
}

/** An array of zeros that reaches a worker thread with no copy. */
export function sharedArray<Typed>(Class: ArrayClass<Typed>, length: number): Typed {
  return new Class(new SharedArrayBuffer(length * Class.BYTES_PER_ELEMENT));
}

export function sharedDoubles(source: number | ArrayLike<number>): Float64Array {
  const array = sharedArray<Float64Array>(Float64Array, typeof source === 'number' ? source : source.length);
  if (typeof source !== 'number') array.set(source);
  return array;
}

export function sharedInts(source: number | ArrayLike<number>): Int32Array {
  const array = sharedArray<Int32Array>(Int32Array, typeof source === 'number' ? source : source.length);
  if (typeof source !== 'number') array.set(source);
  return array;
}

/** The rows from `start` up to `end`. */
export interface Block {
  readonly start: number;
  readonly end: number;
}

const BLOCK_COST = 250_000;
const MOST_BLOCKS = 32;

/**
 * Cuts rows into blocks for threads to share. The cuts depend on the data alone, so sums are added in the same order
 * on every machine. `cost` counts the operations of a pass, and `resultSize` the numbers that each block gives back.
 */
export function blocksOf(rowCount: number, cost: number, resultSize = 0): Block[] {
  const wanted = Math.min(MOST_BLOCKS, rowCount, cost / Math.max(BLOCK_COST, 20 * resultSize));
  const count = 2 ** Math.max(0, Math.floor(Math.log2(wanted)));
  const cut = (index: number): number => Math.floor((index * rowCount) / count);
  return Array.from({ length: count }, (_, index) => ({ start: cut(index), end: cut(index + 1) }));
}
