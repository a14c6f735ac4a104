import { Random } from '../../spark/plan/random.js';
import { lowerBound, sum } from '../linalg/number-arrays.js';
import { sharedArray, sharedDoubles, sharedInts } from '../parallel/shared-memory.js';

/** One feature's values. NaN is a missing value. */
export interface FeatureColumn {
  /** The feature's index, as a tree will name it. */
  readonly feature: number;
  readonly values: Float64Array;
  /** The row of each value, ascending, when the other rows hold 0. */
  readonly rows?: Int32Array;
  /** For a categorical feature, whose values count from 0. */
  readonly categoryCount?: number;
  /** Ascending, in place of Spark's cuts. */
  readonly cuts?: readonly number[];
}

type Bins = Uint8Array | Uint16Array;

/** Every row's bin in every column, twice: histograms read along rows, and splits along a column. */
interface DenseBins {
  readonly kind: 'dense';
  /** Slots, each counted from its column's base. Neighbouring columns share a base for as long as 16 bits last. */
  readonly byRow: Uint16Array;
  readonly bases: Int32Array;
  readonly byColumn: Bins;
}

/** For each row, the slots that are not their column's slot for zero, ascending. */
interface SparseBins {
  readonly kind: 'sparse';
  readonly starts: Int32Array;
  readonly slots: Int32Array;
  readonly zeroSlots: Int32Array;
}

/**
 * Rows with each value replaced by its bin, in shared memory. The bins of all columns are numbered in one run, as
 * slots. A column's last slot is for missing values. A feature that cannot be split has no column.
 */
export interface BinnedRows {
  readonly rowCount: number;
  /** The feature of each column. */
  readonly features: Int32Array;
  readonly isCategorical: Uint8Array;
  /** Column `c` has the slots from `offsets[c]` up to `offsets[c + 1]`. */
  readonly offsets: Int32Array;
  /** The greatest value of each slot. */
  readonly edges: Float64Array;
  readonly bins: DenseBins | SparseBins;
}

/** Bins are cut from at most about this many rows. */
const SAMPLE_ROWS = 50_000;
const MOST_BINS = 65_535;

/** A column's distinct values in order, and the weight of each. */
function valueWeights(
  { values, rows }: FeatureColumn,
  weights: Float64Array,
  total: number,
): [Float64Array, Float64Array] {
  const weightAt = (entry: number): number => weights[rows ? rows[entry] : entry];
  const kept = new Float64Array(values.length + 1);
  let count = 0;
  let zeros = total;
  for (let entry = 0; entry < values.length; entry++) {
    zeros -= weightAt(entry);
    if (weightAt(entry) > 0 && !Number.isNaN(values[entry])) kept[count++] = values[entry];
  }
  const hasZeros = rows !== undefined && zeros > 1e-9 * total;
  const distinct = kept
    .subarray(0, count + Number(hasZeros))
    .sort()
    .filter((value, index, all) => index === 0 || value !== all[index - 1]);
  const tallies = new Float64Array(distinct.length);
  if (hasZeros) tallies[lowerBound(distinct, 0)] = zeros;
  for (let entry = 0; entry < values.length; entry++)
    if (weightAt(entry) > 0 && !Number.isNaN(values[entry]))
      tallies[lowerBound(distinct, values[entry])] += weightAt(entry);
  return [distinct, tallies];
}

/** Spark's cuts: midway between neighbours, at about equal steps of weight. */
function cutsOf(distinct: Float64Array, tallies: Float64Array, maxBins: number): number[] {
  const cuts: number[] = [];
  const stride = sum(tallies) / maxBins;
  for (let index = 1, reached = tallies[0], target = stride; index < distinct.length; reached += tallies[index++]) {
    if (distinct.length > maxBins && !(Math.abs(reached - target) < Math.abs(reached + tallies[index] - target)))
      continue;
    cuts.push((distinct[index - 1] + distinct[index]) / 2);
    target += stride;
  }
  return cuts.slice(0, maxBins - 1);
}

type Layout = Omit<BinnedRows, 'bins'>;

function slotFinder({ offsets, edges }: Layout, column: number): (value: number) => number {
  const [first, missing] = [offsets[column], offsets[column + 1] - 1];
  return (value) => (Number.isNaN(value) ? missing : lowerBound(edges, value, first, missing));
}

function denseBins(layout: Layout, columns: readonly FeatureColumn[]): DenseBins {
  const { rowCount, offsets } = layout;
  const isWide = columns.some((_, column) => offsets[column + 1] - offsets[column] > 256);
  const byRow = sharedArray<Uint16Array>(Uint16Array, rowCount * columns.length);
  const byColumn = sharedArray<Bins>(isWide ? Uint16Array : Uint8Array, byRow.length);
  const bases = sharedInts(columns.length);
  let base = 0;
  columns.forEach(({ values, rows }, column) => {
    const [slotOf, first] = [slotFinder(layout, column), offsets[column]];
    const own = byColumn.subarray(column * rowCount, (column + 1) * rowCount).fill(slotOf(0) - first);
    for (let entry = 0; entry < values.length; entry++) own[rows ? rows[entry] : entry] = slotOf(values[entry]) - first;
    if (offsets[column + 1] - base > 2 ** 16) base = first;
    bases[column] = base;
    const shift = first - base;
    for (let row = 0; row < rowCount; row++) byRow[row * columns.length + column] = own[row] + shift;
  });
  return { kind: 'dense', byRow, bases, byColumn };
}

function sparseBins(layout: Layout, columns: readonly FeatureColumn[]): SparseBins {
  const zeroSlots = sharedInts(columns.map((_, column) => slotFinder(layout, column)(0)));
  const eachEntry = (visit: (row: number, slot: number) => void): void =>
    columns.forEach(({ values, rows }, column) => {
      const slotOf = slotFinder(layout, column);
      for (let entry = 0; entry < values.length; entry++) {
        const slot = slotOf(values[entry]);
        if (slot !== zeroSlots[column]) visit(rows ? rows[entry] : entry, slot);
      }
    });
  const starts = sharedInts(layout.rowCount + 1);
  eachEntry((row) => starts[row + 1]++);
  for (let row = 0; row < layout.rowCount; row++) starts[row + 1] += starts[row];
  const [slots, next] = [sharedInts(starts[layout.rowCount]), starts.slice()];
  eachEntry((row, slot) => (slots[next[row]++] = slot));
  return { kind: 'sparse', starts, slots, zeroSlots };
}

/** Bins every row. Rows of weight 0 have no say in where the cuts go. A category out of range counts as missing. */
export function binColumns(
  given: readonly FeatureColumn[],
  rowCount: number,
  maxBins: number,
  weights?: Float64Array,
): BinnedRows {
  const random = new Random(rowCount);
  const sampled = new Float64Array(rowCount).map((_, row) =>
    random.next() * rowCount < SAMPLE_ROWS ? (weights ? weights[row] : 1) : 0,
  );
  const total = sum(sampled);
  const [columns, offsets, edges] = [[] as FeatureColumn[], [0], [] as number[]];
  for (const column of given) {
    const { categoryCount } = column;
    const uppers =
      categoryCount === undefined
        ? [...(column.cuts ?? cutsOf(...valueWeights(column, sampled, total), Math.min(maxBins, MOST_BINS))), Infinity]
        : Array.from({ length: categoryCount }, (_, category) => category);
    if (uppers.length < 2 && !column.values.some(Number.isNaN)) continue;
    columns.push(column);
    for (const upper of [...uppers, NaN]) edges.push(upper);
    offsets.push(edges.length);
  }
  const layout = {
    rowCount,
    features: sharedInts(columns.map(({ feature }) => feature)),
    isCategorical: Uint8Array.from(columns, ({ categoryCount }) => Number(categoryCount !== undefined)),
    offsets: sharedInts(offsets),
    edges: sharedDoubles(edges),
  };
  const isSparse = 5 * sum(columns.map(({ values }) => values.length)) < rowCount * columns.length;
  return { ...layout, bins: (isSparse ? sparseBins : denseBins)(layout, columns) };
}

/** A row's bin in a column, counted from the column's first slot. */
export function binAt({ bins, rowCount, offsets }: BinnedRows, row: number, column: number): number {
  if (bins.kind === 'dense') return bins.byColumn[column * rowCount + row];
  const end = bins.starts[row + 1];
  const entry = lowerBound(bins.slots, offsets[column], bins.starts[row], end);
  return (
    (entry < end && bins.slots[entry] < offsets[column + 1] ? bins.slots[entry] : bins.zeroSlots[column]) -
    offsets[column]
  );
}
