import { counted, grouped } from '../wording.js';
import { type Field, namesOf, requireNumbers } from './channels.js';
import { AGGREGATE_NAMES } from './sources/aggregate.js';
import type { Aggregate, ChartSource } from './sources/source.js';
import { type Coordinate, brief } from './values.js';

export const DEFAULT_MAX_POINTS = 25_000;
const MOST_EXACT_POINTS = 2000;

/** Rows to draw, by column. */
export interface Points {
  readonly length: number;
  readonly keys: readonly (readonly unknown[])[];
  readonly values: readonly (readonly unknown[])[];
  readonly notes: readonly string[];
  /** Whether some point stands for several rows. */
  readonly isMerged?: boolean;
}

function losesDigits(values: readonly unknown[]): boolean {
  const wide = new Set(values.filter((value) => typeof value === 'bigint'));
  return new Set([...wide].map(Number)).size < wide.size;
}

/** The rows themselves, or a sample of them with a note that says so. */
export async function readPoints(
  source: ChartSource,
  keys: readonly Field[],
  values: readonly Field[],
  most = DEFAULT_MAX_POINTS,
): Promise<Points> {
  const { columns, total } = await source.rows(namesOf(...keys, ...values), most);
  const { length } = columns[0];
  const notes = [
    ...(length < total ? [`A random sample of ${grouped(length)} of ${counted(total, 'row')}`] : []),
    ...(columns.some(losesDigits) ? ['Integers that differ only after 16 digits are drawn in one place'] : []),
  ];
  return { length, keys: columns.slice(0, keys.length), values: columns.slice(keys.length), notes };
}

/** A point for each combination of keys, over all rows. With no values, it is their count. */
export async function groupPoints(
  source: ChartSource,
  keys: readonly Field[],
  values: readonly Field[],
  { aggregate, most, noun }: { aggregate: Aggregate; most: number; noun: string },
): Promise<Points> {
  if (aggregate !== 'count') values.forEach((field) => requireNumbers(field, `A ${noun}`));
  const groups = await source.groups(namesOf(...keys), namesOf(...values), aggregate, most);
  if (groups.length > most)
    throw new RangeError(
      `This chart would have more than ${counted(most, noun)}. Filter or group the rows first, or use a histogram.`,
    );
  return {
    length: groups.length,
    keys: keys.map((_, index) => groups.map((group) => group.keys[index])),
    values: Array.from({ length: values.length || 1 }, (_, index) => groups.map((group) => group.values[index])),
    notes: [],
    isMerged: groups.some(({ rowCount }) => rowCount > 1),
  };
}

/** The default title of the axis of values. It names a sum that was not asked for, where rows were added up. */
export function valueTitle(values: readonly Field[], asked?: Aggregate, isMerged = false): string | undefined {
  const aggregate = asked ?? (isMerged ? 'sum' : undefined);
  if (values.length === 0) return 'Count';
  const title = values.length === 1 ? values[0].title : undefined;
  return aggregate ? `${AGGREGATE_NAMES[aggregate]}${title === undefined ? '' : ` of ${title}`}` : title;
}

export function rangeOf(coordinates: readonly Coordinate[]): [Coordinate, Coordinate] {
  const present = coordinates.filter((value) => value !== null);
  if (present.length === 0) return [null, null];
  return [
    present.reduce((one, other) => (other < one ? other : one)),
    present.reduce((one, other) => (other > one ? other : one)),
  ];
}

/** Over a short span plotly.js would put ticks at halves, though the values are all whole. */
export function wholeTicks(coordinates: readonly Coordinate[], log: boolean | undefined): { dtick?: number } {
  const [first, last] = rangeOf(coordinates);
  return !log && coordinates.every(Number.isInteger) && Number(last) - Number(first) <= 6 ? { dtick: 1 } : {};
}

export const spanOf = (coordinates: readonly Coordinate[]): string =>
  `from ${rangeOf(coordinates).map(brief).join(' to ')}`;

/** Rounds a long list to seven digits of its spread. That halves a saved notebook, and moves no point visibly. */
export function compact(coordinates: Coordinate[]): Coordinate[] {
  if (coordinates.length <= MOST_EXACT_POINTS) return coordinates;
  const [min, max] = rangeOf(coordinates);
  if (typeof min !== 'number' || typeof max !== 'number' || min === max) return coordinates;
  const digits = 7 + Math.max(0, Math.floor(Math.log10(Math.max(-min, max) / (max - min))));
  return coordinates.map((value) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(Math.min(digits, 17))) : value,
  );
}
