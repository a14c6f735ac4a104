/** What an axis makes of a column's values. */
export type Kind = 'number' | 'time' | 'category';

/** How rows that share a place on a chart become one value. */
export type Aggregate = 'sum' | 'avg' | 'min' | 'max' | 'count';

export interface Group {
  readonly keys: readonly unknown[];
  readonly values: readonly (number | null)[];
  readonly rowCount: number;
}

/** A column as numbers: a time in milliseconds, and with `log` the logarithm to base 10. */
export interface Measure {
  readonly name: string;
  readonly kind: Kind;
  readonly log: boolean;
}

export interface Extent {
  readonly min: number;
  readonly max: number;
  /** How many rows have a finite value. */
  readonly count: number;
  readonly total: number;
  readonly isWhole: boolean;
}

/** Equal bins. Each holds its lower edge, and the last its upper edge too. */
export interface Bins {
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

export interface Box {
  readonly keys: readonly unknown[];
  readonly quartiles: readonly number[];
  /** The farthest values within `WHISKER_REACH` times the box's length of the box. */
  readonly whiskers: readonly number[];
  /** Values beyond the whiskers, in order. Of those that share one of `OUTLIER_CELLS`, it has the farthest. */
  readonly outliers: readonly number[];
}

export const WHISKER_REACH = 1.5;
/** Into how many cells a box's whole range is cut. A cell is about a pixel, so one point can stand for all in it. */
export const OUTLIER_CELLS = 300;

/** In bins. It keeps 0.3 / 0.1, which is just under 3 in floating point, in the bin that starts at 0.3. */
export const EDGE_TOLERANCE = 1e-9;

/**
 * What a chart asks of its data. Groups come in the order of their first rows. Where there are more than `most`, one
 * more than that is enough to show it.
 */
export interface ChartSource {
  kinds(names: readonly string[]): Promise<Kind[]>;
  /** All rows, or a repeatable random sample of at most `most`. */
  rows(names: readonly string[], most: number): Promise<{ columns: (readonly unknown[])[]; total: number }>;
  /** With no `values`, a group's one value is its number of rows. */
  groups(keys: readonly string[], values: readonly string[], aggregate: Aggregate, most: number): Promise<Group[]>;
  extent(measure: Measure): Promise<Extent>;
  /** A group's last key is the index of its bin. */
  binCounts(keys: readonly string[], measure: Measure, bins: Bins, most: number): Promise<Group[]>;
  /** Quartiles are of the values themselves: `log` bears only on the outliers' cells. */
  boxes(keys: readonly string[], measure: Measure, most: number): Promise<Box[]>;
}

export const CHART_SOURCE: unique symbol = Symbol('chartSource');

/** A frame that answers a chart's questions itself. Display code knows DataFrames through this alone. */
export interface EngineFrame {
  [CHART_SOURCE](): ChartSource;
}
