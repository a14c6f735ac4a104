import { counted } from '../wording.js';
import type { Field } from './channels.js';
import { colorsFor } from './colors.js';
import { type Trace, plotlyText } from './figure.js';
import type { AxesOptions } from './options.js';
import type { Kind } from './sources/source.js';
import { type Coordinate, distinct, labelOf } from './values.js';

export interface Axis {
  readonly kind: Kind;
  /** The title that was asked for. */
  readonly label?: string;
  /** The title to use when no layer asks for one. */
  readonly title?: string;
  readonly log?: boolean;
  /** Categories in their order, as plotly.js text. */
  readonly categories?: readonly string[];
  /** More of plotly.js's axis attributes. */
  readonly style?: Record<string, unknown>;
}

/** What one call of a chart function draws. */
export interface Layer {
  readonly traces: readonly Trace[];
  /** Horizontal, then vertical. */
  readonly axes?: readonly [Axis, Axis];
  readonly layout?: Record<string, unknown>;
  readonly legendTitle?: string;
  /** What the reader must know of the data: that it is a sample, or that some was left out. */
  readonly notes?: readonly string[];
  /** The kind of chart. */
  readonly name: string;
  /** What it shows, for plain text and screen readers. Undefined when there was nothing to draw. */
  readonly summary: string | undefined;
}

export function axisOf(side: 'x' | 'y', field: Pick<Field, 'kind' | 'title'>, options: AxesOptions): Axis {
  const [label, log] = side === 'x' ? [options.xLabel, options.logX] : [options.yLabel, options.logY];
  if (log && field.kind !== 'number') throw new TypeError(`log${side.toUpperCase()} needs numbers on that axis.`);
  return { kind: field.kind, title: field.title, label, log };
}

export function withCategories(axis: Axis, coordinates: readonly Coordinate[]): Axis {
  return axis.kind === 'category' ? { ...axis, categories: [...new Set(coordinates as string[])] } : axis;
}

export function sharedKind(fields: readonly Field[]): Kind {
  const other = fields.find(({ kind }) => kind !== fields[0].kind);
  if (other)
    throw new TypeError(
      `The columns "${fields[0].title}" and "${other.title}" hold different kinds of values, so they cannot share an axis.`,
    );
  return fields[0].kind;
}

export const NO_DATA = 'There is no data to draw';

export const MOST_SERIES = 50;

/** The rows that share a colour. */
export interface Series {
  /** Which of the chart's value columns it shows. */
  readonly column: number;
  readonly rows: readonly number[];
  readonly color: string;
  readonly name: string | undefined;
  /** The trace's attributes for the legend. */
  readonly legend: Trace;
}

interface SeriesInput {
  readonly length: number;
  /** The names of the value columns. */
  readonly titles: readonly (string | undefined)[];
  readonly colorBy?: { readonly field: Field; readonly values: readonly unknown[] };
}

export function tooManySeries({ title }: Field): Error {
  return new RangeError(
    `colorBy${title === undefined ? '' : ` ${JSON.stringify(title)}`} has more than ${MOST_SERIES} values, too many to tell apart. Filter or group them first.`,
  );
}

const CALENDAR = [
  ...'monday tuesday wednesday thursday friday saturday sunday'.split(' '),
  ...'january february march april may june july august september october november december'.split(' '),
];

const calendarPlace = (label: string): number =>
  CALENDAR.findIndex((name) => [name, name.slice(0, 3)].includes(label.toLowerCase()));

/** In order, so that a value has the same colour in every chart of a column. */
function seriesLabels(values: readonly unknown[], kind: Kind): string[] {
  const labels = distinct(values, kind).map(labelOf);
  if (kind !== 'category') return labels;
  if (labels.every((label) => calendarPlace(label) >= 0))
    return labels.sort((one, other) => calendarPlace(one) - calendarPlace(other));
  return labels.sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** A series for each value column and each value of `colorBy`. `taken` colours went to earlier layers. */
export function splitSeries({ length, titles, colorBy }: SeriesInput, options: AxesOptions, taken: number): Series[] {
  const labels = colorBy ? seriesLabels(colorBy.values, colorBy.field.kind) : [undefined];
  if (labels.length > MOST_SERIES) throw tooManySeries(colorBy!.field);
  const rows = new Map(labels.map((label) => [label, [] as number[]]));
  for (let row = 0; row < length; row++) rows.get(colorBy && labelOf(colorBy.values[row]))!.push(row);
  const count = titles.length * labels.length;
  const colors = options.colors ? colorsFor(count, options.colors) : colorsFor(taken + count).slice(taken);
  return titles.flatMap((title, column) =>
    labels.map((label, index): Series => {
      const parts = [options.name, titles.length > 1 ? title : undefined, label].filter((part) => part !== undefined);
      const name = parts.length > 0 ? parts.join(', ') : undefined;
      return {
        column,
        rows: rows.get(label)!,
        color: options.color ?? colors[column * labels.length + index],
        name,
        legend: { name: plotlyText(name ?? ''), showlegend: name !== undefined },
      };
    }),
  );
}

export function leftOutNote(count: number, noun: string, hasLog: boolean | undefined): string[] {
  const reason = hasLog ? 'null, not finite, or not above 0 on a log axis' : 'null or not finite';
  return count > 0 ? [`${counted(count, noun)} left out: ${reason}`] : [];
}
