import { addScaled } from '../linalg/blas.js';
import { sharedDoubles, sharedInts } from '../parallel/shared-memory.js';
import type { BinnedRows } from './bins.js';
import { type Targets, accumulate, histogramSize } from './histogram.js';

/**
 * Lets other threads help with the large histograms of one tree. Rows are cut into blocks by their number alone, and the
 * grower takes every block that no helper does, so the tree is the same with any number of helpers, or none.
 */
export interface Crew {
  readonly data: BinnedRows;
  /** In shared memory. Their contents may change between trees. */
  readonly targets: Targets;
  /** The rows of the tree that is growing. */
  readonly rows: Int32Array;
  readonly partials: Float64Array;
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
export function newCrew(data: BinnedRows, targets: Targets, capacity = data.rowCount): Crew {
  const partials = sharedDoubles(blockCount(data, targets, capacity) * histogramSize(data, targets));
  return { data, targets, rows: sharedInts(capacity), partials, control: sharedInts(7) };
}

function waitWhile(control: Int32Array, place: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, place) !== value) return;
  Atomics.wait(control, place, value);
}

function takeBlocks({ data, targets, rows, partials, control }: Crew, columns: Int32Array): void {
  const size = histogramSize(data, targets);
  for (let block; (block = Atomics.sub(control, UNCLAIMED, 1) - 1) >= 0;) {
    // Read after the claim: the round cannot end while one of its blocks is out.
    const [blocks, start, length] = [control[BLOCKS], control[START], control[LENGTH]];
    const [from, to] = [block, block + 1].map((index) => start + Math.floor((index * length) / blocks));
    accumulate(
      data,
      targets,
      rows.subarray(from, to),
      columns,
      partials.subarray(block * size, (block + 1) * size).fill(0),
    );
    Atomics.add(control, FINISHED, 1);
    Atomics.notify(control, FINISHED);
  }
}

function nextRound(control: Int32Array): void {
  Atomics.add(control, ROUND, 1);
  Atomics.notify(control, ROUND);
}

/** Adds a stretch of the crew's rows to a histogram. `columns` must be all of them. */
export function accumulateTogether(
  crew: Crew,
  start: number,
  end: number,
  columns: Int32Array,
  histogram: Float64Array,
): void {
  const { data, targets, rows, partials, control } = crew;
  const blocks = blockCount(data, targets, end - start);
  if (blocks === 1) return accumulate(data, targets, rows.subarray(start, end), columns, histogram);
  control.set([0, blocks, start, end - start], FINISHED);
  Atomics.store(control, UNCLAIMED, blocks);
  nextRound(control);
  takeBlocks(crew, columns);
  for (let finished; (finished = Atomics.load(control, FINISHED)) < blocks;) waitWhile(control, FINISHED, finished);
  for (let block = 0; block < blocks; block++) addScaled(histogram, 1, partials.subarray(block * histogram.length));
}

/** Helps until `dismiss` is called. */
export function help(crew: Crew): void {
  const columns = crew.data.features.map((_, column) => column);
  for (;;) {
    const round = Atomics.load(crew.control, ROUND);
    if (Atomics.load(crew.control, DISMISSED)) return;
    takeBlocks(crew, columns);
    waitWhile(crew.control, ROUND, round);
  }
}

export function dismiss({ control }: Crew): void {
  Atomics.store(control, DISMISSED, 1);
  nextRound(control);
}
