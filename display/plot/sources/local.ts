import { labelOf, numberOf } from '../values.js';
import {
  type Aggregate,
  type Bins,
  type Box,
  type ChartSource,
  EDGE_TOLERANCE,
  type Extent,
  type Group,
  type Kind,
  type Measure,
  OUTLIER_CELLS,
  WHISKER_REACH,
} from './source.js';
import { aggregateOf } from './aggregate.js';

function kindOf(values: readonly unknown[]): Kind {
  const present = values.filter((value) => value !== null && value !== undefined && !Number.isNaN(value));
  if (present.every((value) => typeof value === 'number' || typeof value === 'bigint')) return 'number';
  return present.every((value) => value instanceof Date) ? 'time' : 'category';
}

/** The rows of each combination of keys. */
function partition(
  keys: readonly (readonly unknown[])[],
  rows: Iterable<number>,
): { keys: unknown[]; rows: number[] }[] {
  const parts = new Map<string, { keys: unknown[]; rows: number[] }>();
  for (const row of rows) {
    const values = keys.map((column) => column[row] ?? null);
    const id = JSON.stringify(values.map((value) => (value === null ? null : labelOf(value))));
    (parts.get(id) ?? parts.set(id, { keys: values, rows: [] }).get(id)!).rows.push(row);
  }
  return [...parts.values()];
}

/** Interpolates between neighbours, as Spark's `percentile` does. */
function quantile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

function boxOf(keys: readonly unknown[], sorted: Float64Array, log: boolean): Box {
  const quartiles = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const [low, median, high] = quartiles;
  const reach = WHISKER_REACH * (high - low);
  const isInside = (value: number): boolean => value >= low - reach && value <= high + reach;
  const scaled = (value: number): number => (log ? Math.log10(value) : value);
  const cellSize = (scaled(sorted.at(-1)!) - scaled(sorted[0])) / OUTLIER_CELLS;
  const cells = new Map<string, number>();
  for (const value of sorted.filter((candidate) => !isInside(candidate))) {
    const cell = `${value > median} ${Math.floor((scaled(value) - scaled(sorted[0])) / cellSize)}`;
    if (value > median || !cells.has(cell)) cells.set(cell, value);
  }
  return {
    keys,
    quartiles,
    whiskers: [sorted.find(isInside)!, sorted.findLast(isInside)!],
    outliers: [...cells.values()],
  };
}

/** `count` of `total` positions, in order, each as likely as any other (Knuth's selection sampling). */
function samplePositions(total: number, count: number): number[] {
  const chosen: number[] = [];
  let state = 1;
  for (let position = 0; chosen.length < count; position++) {
    state = (state * 48_271) % 2_147_483_647;
    if ((state / 2_147_483_647) * (total - position) < count - chosen.length) chosen.push(position);
  }
  return chosen;
}

const finitePositions = (numbers: readonly (number | null)[]): number[] =>
  [...numbers.keys()].filter((row) => Number.isFinite(numbers[row]));

/** Columns that are in memory, all of one length. */
export class LocalSource implements ChartSource {
  readonly #columns: ReadonlyMap<string, readonly unknown[]>;

  constructor(columns: ReadonlyMap<string, readonly unknown[]>) {
    this.#columns = columns;
  }

  #read(names: readonly string[]): (readonly unknown[])[] {
    return names.map((name) => this.#columns.get(name)!);
  }

  #measured({ name, log }: Omit<Measure, 'kind'>): number[] {
    return this.#columns
      .get(name)!
      .map((value) => (log ? Math.log10(numberOf(value) ?? NaN) : (numberOf(value) ?? NaN)));
  }

  async kinds(names: readonly string[]): Promise<Kind[]> {
    return this.#read(names).map(kindOf);
  }

  async rows(names: readonly string[], most: number): ReturnType<ChartSource['rows']> {
    const columns = this.#read(names);
    const total = columns[0].length;
    if (total <= most) return { columns, total };
    const positions = samplePositions(total, most);
    return { columns: columns.map((values) => positions.map((row) => values[row])), total };
  }

  async groups(keys: readonly string[], values: readonly string[], aggregate: Aggregate): Promise<Group[]> {
    const keyColumns = this.#read(keys);
    const valueOf = (column: readonly unknown[], rows: readonly number[]): number | null => {
      const present = rows
        .map((row) => column[row])
        .filter((value) => value !== null && value !== undefined && !Number.isNaN(value));
      return aggregateOf(
        present.map((value) => numberOf(value) ?? NaN),
        aggregate,
      );
    };
    return partition(keyColumns, keyColumns[0].keys()).map((part) => ({
      keys: part.keys,
      values: values.length === 0 ? [part.rows.length] : this.#read(values).map((column) => valueOf(column, part.rows)),
      rowCount: part.rows.length,
    }));
  }

  async extent(measure: Measure): Promise<Extent> {
    const all = this.#measured(measure);
    const finite = all.filter(Number.isFinite);
    return {
      min: aggregateOf(finite, 'min') ?? 0,
      max: aggregateOf(finite, 'max') ?? 0,
      count: finite.length,
      total: all.length,
      isWhole: finite.every(Number.isInteger),
    };
  }

  async binCounts(keys: readonly string[], measure: Measure, { start, step, count }: Bins): Promise<Group[]> {
    const numbers = this.#measured(measure);
    const bins = numbers.map((value) => Math.min(Math.floor((value - start) / step + EDGE_TOLERANCE), count - 1));
    return partition([...this.#read(keys), bins], finitePositions(numbers)).map((part) => ({
      keys: part.keys,
      values: [],
      rowCount: part.rows.length,
    }));
  }

  async boxes(keys: readonly string[], { name, log }: Measure): Promise<Box[]> {
    const numbers = this.#measured({ name, log: false });
    return partition(this.#read(keys), finitePositions(numbers)).map((part) =>
      boxOf(part.keys, Float64Array.from(part.rows, (row) => numbers[row]).sort(), log),
    );
  }
}
