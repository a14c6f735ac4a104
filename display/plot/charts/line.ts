import { counted } from '../../wording.js';
import { type Channel, type ChartData, openChannels, requireNumbers, severalChannels } from '../channels.js';
import { Chart } from '../chart.js';
import type { Trace } from '../figure.js';
import { type Layer, type Series, axisOf, leftOutNote, sharedKind, splitSeries, withCategories } from '../layer.js';
import { AXES_OPTIONS, type AxesOptions, chartArguments } from '../options.js';
import { DEFAULT_MAX_POINTS, compact, groupPoints, readPoints, spanOf, valueTitle, wholeTicks } from '../points.js';
import type { Aggregate } from '../sources/source.js';
import { type Coordinate, byValue, coordinateOf } from '../values.js';

interface CurveOptions extends AxesOptions {
  /** The default is the row's position, from 0. */
  x?: Channel;
  /** With a frame, it may be several columns' names. */
  y: Channel;
  /** With more rows than this, a random sample is drawn, and the chart says so. The default is 25,000. */
  maxPoints?: number;
  /** Makes one point of the rows that share an x, over all rows. */
  aggregate?: Aggregate;
}

/** The options of `plot.line`. */
export interface LineOptions extends CurveOptions {
  /** Marks each point. */
  markers?: boolean;
  /** Draws the line in dashes. */
  dashed?: boolean;
  /** With `false`, points are joined in the rows' order, and not in the order of x. */
  sort?: boolean;
}

/** The options of `plot.area`. */
export interface AreaOptions extends CurveOptions {
  /** Puts each series on top of the last, which is the default. Rows that share an x are then summed. */
  stack?: boolean;
}

type Options = LineOptions & AreaOptions;

/** A point with a gap on both sides has no line to show it. */
function hasLonePoint(ys: readonly Coordinate[]): boolean {
  return ys.some(
    (value, index) => value !== null && (ys[index - 1] ?? null) === null && (ys[index + 1] ?? null) === null,
  );
}

function lineStyle({ color }: Series, ys: readonly Coordinate[], { markers, dashed }: Options): Trace {
  return {
    mode: (markers ?? (ys.length <= 1000 && hasLonePoint(ys))) ? 'lines+markers' : 'lines',
    line: { color, width: ys.length > 1000 ? 1 : 2, ...(dashed && { dash: 'dash' }) },
  };
}

function areaStyle(series: Series, ys: readonly Coordinate[], { stack }: Options, taken: number): Trace {
  return { ...lineStyle(series, ys, { y: [] }), ...(stack ? { stackgroup: `from ${taken}` } : { fill: 'tozeroy' }) };
}

async function drawCurves(
  name: 'Line' | 'Area',
  data: ChartData | undefined,
  options: Options,
  taken: number,
): Promise<Layer> {
  const channels = { x: [options.x], y: severalChannels(data, options.y), colorBy: [options.colorBy] };
  const { source, x, y, colorBy } = await openChannels(data, channels);
  if (options.aggregate && !x[0]) throw new TypeError('aggregate needs an x to group the rows by.');
  if (name === 'Area' && options.aggregate !== 'count') y.forEach((field) => requireNumbers(field, 'An area chart'));
  const isStacked = options.stack === true && x.length > 0 && (y.length > 1 || colorBy.length > 0);
  const aggregate = options.aggregate ?? (isStacked ? 'sum' : undefined);
  const most = options.maxPoints ?? DEFAULT_MAX_POINTS;
  // With no x all rows are read, since a sample would lose their positions.
  const { length, keys, values, notes, isMerged } = aggregate
    ? await groupPoints(source, [...x, ...colorBy], y, { aggregate, most, noun: 'point' })
    : await readPoints(source, [...x, ...colorBy], y, x[0] ? most : Infinity);
  const places = x[0] ? keys[0] : Array.from({ length }, (_, row) => row);
  const across = axisOf('x', x[0] ?? { kind: 'number' }, options);
  const up = axisOf(
    'y',
    { kind: aggregate ? 'number' : sharedKind(y), title: valueTitle(y, options.aggregate, isMerged) },
    options,
  );
  const xs = places.map((value) => coordinateOf(value, across.kind, options.logX));
  const split = colorBy[0] && { field: colorBy[0], values: keys.at(-1)! };
  const traces = splitSeries({ length, titles: y.map(({ title }) => title), colorBy: split }, options, taken).map(
    (series) => {
      const rows = series.rows.filter((row) => xs[row] !== null);
      if (options.sort !== false && across.kind !== 'category')
        rows.sort((one, other) => byValue(places[one], places[other]));
      const ys = rows.map((row) => coordinateOf(values[series.column][row], up.kind, options.logY));
      return {
        type: 'scatter',
        x: compact(rows.map((row) => xs[row])),
        y: compact(ys),
        ...(name === 'Line' ? lineStyle(series, ys, options) : areaStyle(series, ys, options, taken)),
        ...series.legend,
      };
    },
  );
  const drawn = traces.flatMap((trace) => trace.y).filter((value) => value !== null);
  return {
    traces,
    axes: [withCategories({ ...across, style: wholeTicks(xs, options.logX) }, xs), withCategories(up, drawn)],
    legendTitle: split?.field.title,
    notes: [...notes, ...leftOutNote(length * y.length - drawn.length, 'point', options.logX || options.logY)],
    name: `${name} chart`,
    summary:
      drawn.length === 0
        ? undefined
        : `${counted(drawn.length, 'point')}, ${across.label || across.title || 'x'} ${spanOf(xs)}, ${up.label || up.title || 'y'} ${spanOf(drawn)}`,
  };
}

const CURVE_OPTIONS = [...AXES_OPTIONS, 'x', 'maxPoints', 'aggregate'];

/** Points joined in the order of x. A null leaves a gap. */
export function line(data: ChartData, options: LineOptions): Chart;
export function line(options: LineOptions): Chart;
export function line(...args: unknown[]): Chart {
  const optional = [...CURVE_OPTIONS, 'markers', 'dashed', 'sort'];
  const [data, options] = chartArguments<LineOptions>('line', args, { required: ['y'], optional });
  return new Chart(options, (taken) => drawCurves('Line', data, options, taken));
}

/** Lines that are filled below. Several series are stacked. */
export function area(data: ChartData, options: AreaOptions): Chart;
export function area(options: AreaOptions): Chart;
export function area(...args: unknown[]): Chart {
  const [data, options] = chartArguments<AreaOptions>('area', args, {
    required: ['y'],
    optional: [...CURVE_OPTIONS, 'stack'],
  });
  return new Chart(options, (taken) => drawCurves('Area', data, { ...options, stack: options.stack ?? true }, taken));
}
