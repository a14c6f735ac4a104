import { counted } from '../../wording.js';
import { type Channel, type ChartData, type Field, openChannels, severalChannels } from '../channels.js';
import { Chart } from '../chart.js';
import { SEQUENTIAL, colorScale } from '../colors.js';
import { type Trace, plotlyText } from '../figure.js';
import { type Layer, axisOf, leftOutNote, sharedKind, splitSeries, withCategories } from '../layer.js';
import { AXES_OPTIONS, type AxesOptions, chartArguments } from '../options.js';
import { compact, rangeOf, readPoints, spanOf, valueTitle } from '../points.js';
import { type Coordinate, coordinateOf } from '../values.js';

/** The options of `plot.scatter`. */
export interface ScatterOptions extends AxesOptions {
  /** Each point's place across. */
  x: Channel;
  /** With a frame, it may be several columns' names. */
  y: Channel;
  /** Text to show when the pointer is on a point. */
  text?: Channel;
  /** With more rows than this, a random sample is drawn, and the chart says so. The default is 25,000. */
  maxPoints?: number;
}

/** A column of numbers with more distinct values than this is shown on a colour scale. */
const MOST_NUMBERED_SERIES = 12;

function markerFor(count: number): Trace {
  return count > 5000
    ? { size: 4, opacity: 0.5 }
    : count > 300
      ? { size: 5, opacity: 0.6 }
      : { size: 8, opacity: 0.85 };
}

function shading({ title = '' }: Field, shades: Coordinate[], colors = SEQUENTIAL): Trace {
  const [cmin, cmax] = rangeOf(shades);
  const colorbar = { title: { text: plotlyText(title) }, thickness: 14, outlinewidth: 0 };
  return { color: compact(shades), colorscale: colorScale(colors), cmin, cmax, colorbar };
}

async function drawScatter(data: ChartData | undefined, options: ScatterOptions, taken: number): Promise<Layer> {
  const channels = {
    x: [options.x],
    y: severalChannels(data, options.y),
    colorBy: [options.colorBy],
    text: [options.text],
  };
  const { source, x, y, colorBy, text } = await openChannels(data, channels);
  const { length, keys, values, notes } = await readPoints(source, [...x, ...colorBy, ...text], y, options.maxPoints);
  const axes = [axisOf('x', x[0], options), axisOf('y', { kind: sharedKind(y), title: valueTitle(y) }, options)];
  const xs = keys[0].map((value) => coordinateOf(value, axes[0].kind, options.logX));
  const ys = values.map((column) => column.map((value) => coordinateOf(value, axes[1].kind, options.logY)));
  const isShaded = colorBy[0]?.kind === 'number' && new Set(keys[1]).size > MOST_NUMBERED_SERIES;
  const split = colorBy[0] && !isShaded ? { field: colorBy[0], values: keys[1] } : undefined;
  const series = splitSeries({ length, titles: y.map(({ title }) => title), colorBy: split }, options, taken);
  const traces = series.map(({ column, rows, color, legend }) => {
    const drawn = rows.filter((row) => xs[row] !== null && ys[column][row] !== null);
    const shades = (): Coordinate[] => drawn.map((row) => coordinateOf(keys[1][row], 'number'));
    return {
      type: 'scatter',
      mode: 'markers',
      x: compact(drawn.map((row) => xs[row])),
      y: compact(drawn.map((row) => ys[column][row])),
      ...(text[0] && { text: drawn.map((row) => coordinateOf(keys.at(-1)![row], 'category')) }),
      marker: { ...markerFor(length), color, ...(isShaded && shading(colorBy[0], shades(), options.colors?.slice())) },
      ...legend,
    };
  });
  const count = traces.reduce((sum, trace) => sum + trace.x.length, 0);
  const [allX, allY] = [traces.flatMap((trace) => trace.x), traces.flatMap((trace) => trace.y)];
  return {
    traces,
    axes: [withCategories(axes[0], xs), withCategories(axes[1], ys.flat())],
    legendTitle: split?.field.title,
    notes: [...notes, ...leftOutNote(length * y.length - count, 'point', options.logX || options.logY)],
    name: 'Scatter chart',
    summary:
      count === 0
        ? undefined
        : `${counted(count, 'point')}, ${options.xLabel || x[0].title || 'x'} ${spanOf(allX)}, ${options.yLabel || axes[1].title || 'y'} ${spanOf(allY)}`,
  };
}

/** A point for each row. */
export function scatter(data: ChartData, options: ScatterOptions): Chart;
export function scatter(options: ScatterOptions): Chart;
export function scatter(...args: unknown[]): Chart {
  const optional = [...AXES_OPTIONS, 'text', 'maxPoints'];
  const [data, options] = chartArguments<ScatterOptions>('scatter', args, { required: ['x', 'y'], optional });
  return new Chart(options, (taken) => drawScatter(data, options, taken));
}
