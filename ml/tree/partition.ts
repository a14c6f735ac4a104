import { binAt } from './bins.js';
import { extractRows, markRows, partitionBytes } from './byte-loops.js';
import type { Crew } from './crew.js';
import type { Split } from './splits.js';

function partitionAny({ data, scratch }: Crew, rows: Int32Array, { column, goesLeft }: Split): number {
  let lefts = 0;
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    // Writing to both sides is faster than a branch that cannot be predicted.
    rows[lefts] = scratch[place - lefts] = row;
    lefts += goesLeft[binAt(data, row, column)];
  }
  return lefts;
}

/** Scanning the marks of all rows is quicker than moving those of a node that has at least this share of them. */
const LEAST_MARKED_SHARE = 1 / 8;

/**
 * Keeps each node's rows together among the crew's, in their order, so that they are read from low addresses to high.
 *
 * Boosting often splits a few rows off most of them, again and again. So the rows of the largest node may be kept as
 * marks, and each split then writes out only its smaller side. `settle` writes out the rest.
 */
export class Partitioner {
  readonly #crew: Crew;
  /** Where the marked rows belong, and the row past the last of them. */
  #marked: { start: number; end: number; span: number } | undefined;

  constructor(crew: Crew) {
    this.#crew = crew;
  }

  /** For a tree that will read no rows of a split's larger side, or of the right one if they are equal, until it settles. */
  markRoot(rowCount: number): void {
    const { loops, rows } = this.#crew;
    const isMarked = loops && markRows(loops, rows.subarray(0, rowCount));
    this.#marked = isMarked ? { start: 0, end: rowCount, span: rows[rowCount - 1] + 1 } : undefined;
  }

  /** Puts first the rows of a stretch that go left, and gives their end. */
  split(start: number, end: number, split: Split): number {
    const { data, loops, scratch } = this.#crew;
    const marked = this.#marked;
    if (marked?.start === start && end - start >= LEAST_MARKED_SHARE * marked.span) return this.#splitMarked(split);
    if (marked?.start === start) this.settle();
    const rows = this.#crew.rows.subarray(start, end);
    const lefts = loops
      ? partitionBytes(loops, rows, split.column * data.rowCount, split.goesLeft, scratch)
      : partitionAny(this.#crew, rows, split);
    rows.set(scratch.subarray(0, rows.length - lefts), lefts);
    return start + lefts;
  }

  settle(): void {
    const { loops, rows } = this.#crew;
    if (this.#marked) extractRows(loops!, this.#marked.span, 0, () => true, rows.subarray(this.#marked.start));
    this.#marked = undefined;
  }

  #splitMarked({ column, goesLeft, leftTotals }: Split): number {
    const { data, loops, rows } = this.#crew;
    const { start, end, span } = this.#marked!;
    const middle = start + leftTotals[0];
    const takesLeft = middle - start <= end - middle;
    const isTaken = (bin: number): boolean => goesLeft[bin] === Number(takesLeft);
    extractRows(loops!, span, column * data.rowCount, isTaken, rows.subarray(takesLeft ? start : middle));
    this.#marked = takesLeft ? { start: middle, end, span } : { start, end: middle, span };
    return middle;
  }
}
