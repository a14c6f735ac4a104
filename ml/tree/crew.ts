import { addScaled } from '../linalg/number-arrays.js';
import { sharedInts } from '../parallel/shared-memory.js';
import type { BinnedRows } from './bins.js';
import { type LoopMemory, accumulateBytes, loopMemory, recycle } from './byte-loops.js';
import { type Targets, accumulate, histogramSize } from './histogram.js';

/**
 * Lets other threads help with the large histograms of one tree. Rows are cut into blocks by their number alone, and the
 * grower takes every block that no helper does, so the tree is the same with any number of helpers, or none.
 */
export interface Crew {
  readonly data: BinnedRows;
  /** The number of every column. */
  readonly columns: Int32Array;
  /** The crew's own copy. Its numbers may change between trees. */
  readonly targets: Targets;
  /** The rows of the tree that is growing. */
  readonly rows: Int32Array;
  /** As long as `rows`. */
  readonly scratch: Int32Array;
  /** A histogram for each block. */
  readonly partials: Float64Array;
  /** With this, the arrays above are in its memory. */
  readonly loops: LoopMemory | undefined;
  readonly control: Int32Array;
}

// The places in `control`.
const [ROUND, UNCLAIMED, FINISHED, BLOCKS, START, LENGTH, DISMISSED] = [0, 1, 2, 3, 4, 5, 6];

const MOST_BLOCKS = 8;
const LEAST_BLOCK_COST = 30_000;
/** Rounds follow each other faster than a sleeping thread wakes. */
const SPINS = 20_000;

function costPerRow({ bins, features, rowCount }: BinnedRows): number {
  return bins.kind === 'dense' ? features.length : bins.slots.length / rowCount;
}

function blockCount(data: BinnedRows, targets: Targets, rowCount: number): number {
  const wanted = (rowCount * costPerRow(data)) / Math.max(LEAST_BLOCK_COST, 8 * histogramSize(data, targets));
  return 2 ** Math.max(0, Math.floor(Math.log2(Math.min(MOST_BLOCKS, wanted))));
}

/** `capacity` is the most rows that a tree will have. */
export function newCrew(data: BinnedRows, given: Targets, capacity = data.rowCount): Crew {
  const doubleCounts = [
    given.values.length,
    given.weights?.length ?? 0,
    blockCount(data, given, capacity) * histogramSize(data, given),
  ];
  const sizes = [4 * capacity, 4 * capacity, ...doubleCounts.map((count) => 8 * count)];
  const loops = loopMemory(data, sizes);
  const stretches = loops?.stretches ?? sizes.map((size) => new Uint8Array(new SharedArrayBuffer(size)));
  const [rows, scratch] = stretches
    .slice(0, 2)
    .map(({ buffer, byteOffset }) => new Int32Array(buffer, byteOffset, capacity));
  const [values, weights, partials] = stretches
    .slice(2)
    .map(({ buffer, byteOffset, length }) => new Float64Array(buffer, byteOffset, length / 8));
  values.set(given.values);
  weights.set(given.weights ?? []);
  const targets = { ...given, values, weights: given.weights && weights };
  const columns = data.features.map((_, column) => column);
  return { data, columns, targets, rows, scratch, partials, loops, control: sharedInts(7) };
}

/** Gives up the crew's memory, once no thread works in it. */
export function disband({ loops }: Crew): void {
  if (loops) recycle(loops);
}

function waitWhile(control: Int32Array, place: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, place) !== value) return;
  Atomics.wait(control, place, value);
}

function sumBlock(crew: Crew, block: number, start: number, end: number): Float64Array {
  const { data, columns, targets, loops } = crew;
  const size = histogramSize(data, targets);
  const [rows, partial] = [crew.rows.subarray(start, end), crew.partials.subarray(block * size, (block + 1) * size)];
  if (loops && !targets.classes) accumulateBytes(loops, targets, rows, partial.fill(0));
  else accumulate(data, targets, rows, columns, partial.fill(0));
  return partial;
}

function takeBlocks(crew: Crew): void {
  const { control } = crew;
  for (let block; (block = Atomics.sub(control, UNCLAIMED, 1) - 1) >= 0;) {
    // Read after the claim: the round cannot end while one of its blocks is out.
    const [blocks, start, length] = [control[BLOCKS], control[START], control[LENGTH]];
    const [from, to] = [block, block + 1].map((index) => start + Math.floor((index * length) / blocks));
    sumBlock(crew, block, from, to);
    Atomics.add(control, FINISHED, 1);
    Atomics.notify(control, FINISHED);
  }
}

function nextRound(control: Int32Array): void {
  Atomics.add(control, ROUND, 1);
  Atomics.notify(control, ROUND);
}

/** Sets a histogram to the sums of a stretch of the crew's rows. */
export function sumTogether(crew: Crew, start: number, end: number, histogram: Float64Array): void {
  const { data, targets, partials, control } = crew;
  const blocks = blockCount(data, targets, end - start);
  if (blocks === 1) return histogram.set(sumBlock(crew, 0, start, end));
  control.set([0, blocks, start, end - start], FINISHED);
  Atomics.store(control, UNCLAIMED, blocks);
  nextRound(control);
  takeBlocks(crew);
  for (let finished; (finished = Atomics.load(control, FINISHED)) < blocks;) waitWhile(control, FINISHED, finished);
  histogram.set(partials.subarray(0, histogram.length));
  for (let block = 1; block < blocks; block++) addScaled(histogram, 1, partials.subarray(block * histogram.length));
}

/** Helps until `dismiss` is called. */
export function help(crew: Crew): void {
  for (;;) {
    const round = Atomics.load(crew.control, ROUND);
    if (Atomics.load(crew.control, DISMISSED)) return;
    takeBlocks(crew);
    waitWhile(crew.control, ROUND, round);
  }
}

export function dismiss({ control }: Crew): void {
  Atomics.store(control, DISMISSED, 1);
  nextRound(control);
}
