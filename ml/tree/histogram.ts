import type { BinnedRows } from './bins.js';

/**
 * What a tree is fitted to, by row. A histogram sums `width` numbers for each slot, of which the first counts rows.
 *
 * - For a number: then the sum of `values`, and with `weights` their sum. A value is already multiplied by its weight.
 *   For Newton boosting, `values` are the negative gradients and `weights` the Hessians.
 * - For a class: then for each class the sum of `values`, which are the rows' weights.
 */
export interface Targets {
  readonly width: number;
  readonly values: Float64Array;
  readonly weights?: Float64Array;
  readonly classes?: Int32Array;
  /** Set where every row of a class has the weight 1. */
  readonly isUnweighted?: boolean;
}

export function numberTargets(values: Float64Array, weights?: Float64Array): Targets {
  return { width: weights ? 3 : 2, values, weights, classes: undefined, isUnweighted: false };
}

export function classTargets(classes: Int32Array, classCount: number, weights: Float64Array): Targets {
  return {
    width: 1 + classCount,
    values: weights,
    weights: undefined,
    classes,
    isUnweighted: weights.every((weight) => weight === 1),
  };
}

export function histogramSize({ edges }: BinnedRows, { width }: Targets): number {
  return edges.length * width;
}

/** The sums of some rows, laid out as one slot's. */
export function totalsOf({ width, values, weights, classes }: Targets, rows: Int32Array): Float64Array {
  const totals = new Float64Array(width);
  totals[0] = rows.length;
  if (width === 2 && !classes) {
    let total = 0;
    for (let place = 0; place < rows.length; place++) total += values[rows[place]];
    totals[1] = total;
    return totals;
  }
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    totals[classes ? 1 + classes[row] : 1] += values[row];
    if (weights) totals[2] += weights[row];
  }
  return totals;
}

/** The sums of the rows in a histogram of dense bins, which each column has in full. */
export function totalsIn(histogram: Float64Array, { offsets }: BinnedRows, { width }: Targets): Float64Array {
  const totals = new Float64Array(width);
  for (let at = 0; at < offsets[1] * width; at++) totals[at % width] += histogram[at];
  return totals;
}

export function weightOf(totals: Float64Array, { classes, weights }: Targets): number {
  return classes ? totals.reduce((weight, part, index) => (index > 0 ? weight + part : 0), 0) : totals[weights ? 2 : 0];
}

/** For fewer rows, a pass over every slot costs more than it spares. */
const LEAST_COUNTED_ROWS = 256;

/** Counts rows by class. A slot's count of rows is then the sum of those, which spares half of the additions. */
function countByClass(
  { offsets, rowCount }: BinnedRows,
  byColumn: Uint8Array | Uint16Array,
  { width, classes }: Targets,
  rows: Int32Array,
  columns: Int32Array,
  histogram: Float64Array,
): void {
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index];
    const bins = byColumn.subarray(column * rowCount, (column + 1) * rowCount);
    const own = histogram.subarray(offsets[column] * width, offsets[column + 1] * width);
    for (let place = 0; place < rows.length; place++) {
      const row = rows[place];
      own[bins[row] * width + 1 + classes![row]]++;
    }
    for (let at = 0; at < own.length; at += width) {
      let count = 0;
      for (let channel = 1; channel < width; channel++) count += own[at + channel];
      own[at] = count;
    }
  }
}

/**
 * Adds rows to a histogram. Dense bins are read in `columns` alone. Sparse ones are read in every column, and leave the
 * slots for zero as they are.
 */
export function accumulate(
  data: BinnedRows,
  targets: Targets,
  rows: Int32Array,
  columns: Int32Array,
  histogram: Float64Array,
): void {
  const { bins, features } = data;
  const { width, values, weights, classes } = targets;
  if (bins.kind === 'sparse') {
    const { starts, slots } = bins;
    for (let place = 0; place < rows.length; place++) {
      const row = rows[place];
      const value = values[row];
      const channel = classes ? 1 + classes[row] : 1;
      for (let entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
        const at = slots[entry] * width;
        histogram[at]++;
        histogram[at + channel] += value;
        if (weights) histogram[at + 2] += weights[row];
      }
    }
    return;
  }
  if (targets.isUnweighted && rows.length >= LEAST_COUNTED_ROWS)
    return countByClass(data, bins.byColumn, targets, rows, columns, histogram);
  const { byRow } = bins;
  const firsts = columns.map((column) => bins.bases[column] * width);
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    const value = values[row];
    const channel = classes ? 1 + classes[row] : 1;
    const weight = weights ? weights[row] : 0;
    const base = row * features.length;
    for (let index = 0; index < columns.length; index++) {
      const at = firsts[index] + byRow[base + columns[index]] * width;
      histogram[at]++;
      histogram[at + channel] += value;
      if (weights) histogram[at + 2] += weight;
    }
  }
}
