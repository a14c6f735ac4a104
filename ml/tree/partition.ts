import { binAt } from './bins.js';
import { partitionBytes } from './byte-loops.js';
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

/**
 * Puts first the rows of a stretch that go left, and gives their end. Each side keeps its order, so that rows are read
 * from low addresses to high.
 */
export function partition(crew: Crew, start: number, end: number, split: Split): number {
  const { data, loops, scratch } = crew;
  const rows = crew.rows.subarray(start, end);
  const lefts = loops
    ? partitionBytes(loops, rows, split.column * data.rowCount, split.goesLeft, scratch)
    : partitionAny(crew, rows, split);
  rows.set(scratch.subarray(0, rows.length - lefts), lefts);
  return start + lefts;
}
