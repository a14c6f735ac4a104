import { type Channel, type ChartData, openChannels, severalChannels } from '../channels.js';
import { Chart } from '../chart.js';
import { plainText } from '../figure.js';
import { type Axis, type Layer, axisOf, leftOutNote, splitSeries } from '../layer.js';
import { AXES_OPTIONS, type AxesOptions, chartArguments } from '../options.js';
import { groupPoints, valueTitle, wholeTicks } from '../points.js';
import type { Aggregate, Kind } from '../sources/source.js';
import { brief, coordinateOf, distinct, listed, numberOf } from '../values.js';

/** The options of `plot.bar`. */
export interface BarOptions extends AxesOptions {
  /** What each bar stands for. If x holds numbers and y text, they change places and the bars lie flat. */
  x: Channel;
  /** The bars' lengths. With a frame, it may be several columns' names. Without it, rows are counted. */
  y?: Channel;
  /** How rows that share an x become one bar. The default is their sum. */
  aggregate?: Aggregate;
  /** Puts the series on top of each other, and not side by side. */
  stack?: boolean;
  /** Lays the bars flat, with x down the side. */
  horizontal?: boolean;
  /** Orders the bars from the longest to the shortest. */
  sort?: boolean;
}

const MOST_BARS = 5000;
const MOST_TICKED_BARS = 24;

/** Numbers and times keep their own axis unless one has no place on it, or the bars would be slivers. */
function placeKind(places: readonly unknown[], kind: Kind): Kind {
  if (kind === 'category' || places.some((place) => typeof place === 'bigint' && !Number.isSafeInteger(Number(place))))
    return 'category';
  const numbers = places.map((place) => numberOf(place) ?? NaN);
  if (!numbers.every(Number.isFinite) || numbers.length === 1) return 'category';
  const gap = numbers.slice(1).reduce((least, number, index) => Math.min(least, number - numbers[index]), Infinity);
  return (numbers.at(-1)! - numbers[0]) / gap > Math.max(50, 5 * numbers.length) ? 'category' : kind;
}

function swapped(options: BarOptions): BarOptions {
  const { xLabel, yLabel, logX, logY } = options;
  return { ...options, xLabel: yLabel, yLabel: xLabel, logX: logY, logY: logX, horizontal: options.horizontal ?? true };
}

async function drawBars(data: ChartData | undefined, given: BarOptions, taken: number): Promise<Layer> {
  const channels = { x: [given.x], y: severalChannels(data, given.y), colorBy: [given.colorBy] };
  const { source, colorBy, ...fields } = await openChannels(data, channels);
  const isSwapped =
    fields.x[0].kind === 'number' &&
    fields.y.length === 1 &&
    fields.y[0].kind === 'category' &&
    given.aggregate !== 'count';
  const [[x], y, options] = isSwapped ? [fields.y, fields.x, swapped(given)] : [fields.x, fields.y, given];
  const grouping = { aggregate: options.aggregate ?? 'sum', most: MOST_BARS, noun: 'bar' };
  const { length, keys, values, isMerged } = await groupPoints(source, [x, ...colorBy], y, grouping);
  const places = distinct(keys[0], x.kind);
  const kind = options.sort ? 'category' : options.logX ? x.kind : placeKind(places, x.kind);
  const xs = keys[0].map((place) => coordinateOf(place, kind, options.logX));
  const ys = values.map((column) => column.map((value) => coordinateOf(value, 'number', options.logY)));
  const order = places.map((place) => coordinateOf(place, kind));
  if (options.sort) {
    const totals = new Map(order.map((place) => [place, 0]));
    for (const column of ys) xs.forEach((place, row) => totals.set(place, totals.get(place)! + Number(column[row])));
    order.sort((one, other) => totals.get(other)! - totals.get(one)!);
  }
  const split = colorBy[0] && { field: colorBy[0], values: keys[1] };
  const series = splitSeries({ length, titles: ys.map((_, index) => y[index]?.title), colorBy: split }, options, taken);
  const bars = series.map((one) => ({
    ...one,
    rows: one.rows.filter((row) => xs[row] !== null && ys[one.column][row] !== null),
  }));
  const [placeSide, valueSide] = options.horizontal ? ['y', 'x'] : ['x', 'y'];
  const placeAxis: Axis = {
    ...axisOf('x', { kind, title: x.title }, options),
    categories: kind === 'category' ? (order as string[]) : [],
    style: {
      showgrid: false,
      zeroline: false,
      ...(kind === 'number' && order.length <= MOST_TICKED_BARS && { tickvals: order }),
      ...(options.horizontal && { autorange: 'reversed' }),
    },
  };
  const valueAxis: Axis = {
    ...axisOf('y', { kind: 'number', title: valueTitle(y, options.aggregate, isMerged) }, options),
    style: options.stack ? {} : wholeTicks([0, ...ys.flat()], options.logY),
  };
  const told = bars.flatMap(({ rows, column, name }) =>
    rows.map((row) => `${plainText(String(xs[row]))}${name ? ` (${name})` : ''} ${brief(ys[column][row])}`),
  );
  return {
    traces: bars.map(({ rows, column, color, legend }) => ({
      type: 'bar',
      [placeSide]: rows.map((row) => xs[row]),
      [valueSide]: rows.map((row) => ys[column][row]),
      orientation: options.horizontal ? 'h' : 'v',
      marker: { color, line: { width: 0 } },
      ...legend,
    })),
    axes: options.horizontal ? [valueAxis, placeAxis] : [placeAxis, valueAxis],
    // Series that never share a place have no need to make room for each other.
    layout: { barmode: options.stack || (ys.length === 1 && split && places.length === length) ? 'relative' : 'group' },
    legendTitle: split?.field.title,
    notes: leftOutNote(length * ys.length - told.length, 'bar', options.logX || options.logY),
    name: 'Bar chart',
    summary: told.length === 0 ? undefined : listed(told),
  };
}

/** A bar for each value of x, over all rows. */
export function bar(data: ChartData, options: BarOptions): Chart;
export function bar(options: BarOptions): Chart;
export function bar(...args: unknown[]): Chart {
  const optional = [...AXES_OPTIONS, 'y', 'aggregate', 'stack', 'horizontal', 'sort'];
  const [data, options] = chartArguments<BarOptions>('bar', args, { required: ['x'], optional });
  return new Chart(options, (taken) => drawBars(data, options, taken));
}
