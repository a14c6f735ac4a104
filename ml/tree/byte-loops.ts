import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { BinnedRows } from './bins.js';
import type { Targets } from './histogram.js';

/** The memory that the loops of byte-loops.wat work in, with a copy of the bins. It can be sent to another thread. */
export interface LoopMemory {
  readonly memory: WebAssembly.Memory;
  readonly byRow: Uint8Array;
  /** The stretches of columns that share a base. */
  readonly runs: readonly { readonly first: number; readonly count: number; readonly base: number }[];
  readonly columnCount: number;
  readonly byColumn: Uint8Array;
  /** Tells a loop which bins go where. */
  readonly sides: Uint8Array;
  /** A byte for each row, and zeros up to the next 16. */
  readonly marks: Uint8Array;
  /** For the caller's own arrays, one stretch for each size that it asked for. */
  readonly stretches: readonly Uint8Array[];
}

interface Loops {
  accumulate(...addresses: number[]): void;
  partition(...addresses: number[]): number;
  mark(...addresses: number[]): number;
  extract(...addresses: number[]): void;
}

const PAGE_BYTES = 65_536;
const MOST_PAGES = 32_768;
/** Threads write to neighbouring stretches, so each starts a cache line. */
const ALIGNMENT = 64;
/** Fewer bins than this are not worth a memory. */
const LEAST_BINS = 4096;

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<WebAssembly.Memory, Loops>();
/** The collector does not see how large a memory is, so one fit after another would pile them up. */
let spare: WeakRef<WebAssembly.Memory> | undefined;

function loopsIn({ memory }: LoopMemory): Loops {
  compiled ??= new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve('#built/ml/tree/byte-loops.wasm')),
  );
  if (!instances.has(memory))
    instances.set(memory, new WebAssembly.Instance(compiled, { tree: { memory } }).exports as unknown as Loops);
  return instances.get(memory)!;
}

function memoryOf(bytes: number): WebAssembly.Memory | undefined {
  const reused = spare?.deref();
  spare = undefined;
  if (reused && reused.buffer.byteLength >= bytes) return reused;
  const pages = Math.ceil(bytes / PAGE_BYTES);
  if (pages >= MOST_PAGES) return undefined;
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    // A memory reserves gigabytes of addresses, which a limit such as `ulimit -v` may refuse.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Gives nothing where the loops do not apply. The stretches may hold an earlier fit's bytes. */
export function loopMemory({ bins, rowCount }: BinnedRows, stretchBytes: readonly number[]): LoopMemory | undefined {
  if (bins.kind !== 'dense' || !(bins.byColumn instanceof Uint8Array) || bins.byRow.length < LEAST_BINS)
    return undefined;
  const sizes = [bins.byRow.byteLength, bins.byColumn.length, 256, rowCount + 16, ...stretchBytes];
  const starts = [0];
  for (const size of sizes) starts.push(starts.at(-1)! + ALIGNMENT * Math.ceil(size / ALIGNMENT));
  const memory = memoryOf(starts.at(-1)!);
  if (!memory) return undefined;
  const [byRow, byColumn, sides, marks, ...stretches] = sizes.map(
    (size, index) => new Uint8Array(memory.buffer, starts[index], size),
  );
  new Uint16Array(memory.buffer, byRow.byteOffset).set(bins.byRow);
  byColumn.set(bins.byColumn);
  const { bases } = bins;
  const runs = [...new Set(bases)].map((base) => {
    const first = bases.indexOf(base);
    return { first, count: bases.lastIndexOf(base) + 1 - first, base };
  });
  return { memory, byRow, runs, columnCount: bases.length, byColumn, sides, marks, stretches };
}

/** Lets this thread's next fit use the memory. */
export function recycle({ memory }: LoopMemory): void {
  spare = new WeakRef(memory);
}

/** Adds rows to a histogram of numbers, in every column. All the arrays must be in the memory. */
export function accumulateBytes(
  loops: LoopMemory,
  { width, values, weights }: Targets,
  { byteOffset, byteLength }: Int32Array,
  histogram: Float64Array,
): void {
  if (byteLength === 0) return;
  for (const { first, count, base } of loops.runs) {
    loopsIn(loops).accumulate(
      byteOffset,
      byteOffset + byteLength,
      loops.byRow.byteOffset + 2 * first,
      2 * loops.columnCount,
      2 * count,
      values.byteOffset,
      weights?.byteOffset ?? 0,
      histogram.byteOffset + 8 * width * base,
    );
  }
}

/** Moves the rows that go left to the front, and the others to `rights`. Gives the number of left ones. */
export function partitionBytes(
  loops: LoopMemory,
  { byteOffset, byteLength }: Int32Array,
  firstBin: number,
  goesLeft: Uint8Array,
  rights: Int32Array,
): number {
  if (byteLength === 0) return 0;
  loops.sides.set(goesLeft);
  const end = loopsIn(loops).partition(
    byteOffset,
    byteOffset + byteLength,
    loops.byColumn.byteOffset + firstBin,
    loops.sides.byteOffset,
    rights.byteOffset,
  );
  return (end - byteOffset) / 4;
}

/** Marks these rows and no others, and says whether it could: they must strictly ascend. */
export function markRows(loops: LoopMemory, { byteOffset, byteLength }: Int32Array): boolean {
  loops.marks.fill(0);
  return byteLength > 0 && loopsIn(loops).mark(byteOffset, byteOffset + byteLength, loops.marks.byteOffset) === 1;
}

/** Moves the marked rows whose bin `isWanted` to `rows`, in order. Every marked row is below `span`. */
export function extractRows(
  loops: LoopMemory,
  span: number,
  firstBin: number,
  isWanted: (bin: number) => boolean,
  rows: Int32Array,
): void {
  const { marks, byColumn, sides } = loops;
  sides.fill(0, 0, 32);
  for (let bin = 0; bin < 256; bin++) if (isWanted(bin)) sides[bin >> 3] |= 1 << (bin & 7);
  loopsIn(loops).extract(marks.byteOffset, span, byColumn.byteOffset + firstBin, sides.byteOffset, rows.byteOffset);
}
