import { counted } from '../../wording.js';
import { type Channel, type ChartData, namesOf, openChannels, requireNumbers } from '../channels.js';
import { Chart } from '../chart.js';
import { type Layer, MOST_SERIES, axisOf, leftOutNote, splitSeries, tooManySeries } from '../layer.js';
import { AXES_OPTIONS, type AxesOptions, chartArguments } from '../options.js';
import { wholeTicks } from '../points.js';
import { type Bins, EDGE_TOLERANCE, type Extent, type Measure } from '../sources/source.js';
import { type Coordinate, brief, coordinateOf } from '../values.js';

/** The options of `plot.histogram`. */
export interface HistogramOptions extends AxesOptions {
  /** Numbers or times. */
  x: Channel;
  /** Exactly so many equal bins, from the least value to the greatest. By default the edges are round numbers. */
  bins?: number;
  /** Puts the series on top of each other, which is the default. With `false` they overlap. */
  stack?: boolean;
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const TIME_STEPS = [
  ...[1, 5, 15, 30].map((count) => count * SECOND),
  ...[1, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14, 28].map((count) => count * DAY),
];

function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((multiple) => multiple * power).find((step) => step >= least)!;
}

function chooseBins({ min, max, count, isWhole }: Extent, { kind, log }: Measure, asked?: number): Bins {
  if (min === max) {
    const step = kind === 'time' ? DAY : Math.max(1, Math.abs(min) * 1e-6);
    return { start: min - step / 2, step, count: 1 };
  }
  if (asked) return { start: min, step: (max - min) / asked, count: asked };
  // Twice Rice's rule, since rounding the step up can more than halve the count.
  const least = (max - min) / Math.min(80, Math.ceil(4 * Math.cbrt(count)));
  const step =
    kind === 'time' && least > SECOND
      ? (TIME_STEPS.find((size) => size >= least) ?? roundStep(least / DAY) * DAY)
      : roundStep(least);
  if (isWhole && !log && step <= 1) return { start: min - 0.5, step: 1, count: max - min + 1 };
  const start = Math.floor(min / step + EDGE_TOLERANCE) * step;
  return { start, step, count: Math.floor((max - start) / step + EDGE_TOLERANCE) + 1 };
}

async function drawHistogram(data: ChartData | undefined, options: HistogramOptions, taken: number): Promise<Layer> {
  const {
    source,
    x: [x],
    colorBy: [colorBy],
  } = await openChannels(data, { x: [options.x], colorBy: [options.colorBy] });
  if (x.kind !== 'time') requireNumbers(x, 'A histogram');
  const across = axisOf('x', x, options);
  const measure = { name: x.name, kind: x.kind, log: options.logX === true };
  const extent = await source.extent(measure);
  const bins = chooseBins(extent, measure, options.bins);
  const most = bins.count * MOST_SERIES;
  const groups = await source.binCounts(namesOf(colorBy), measure, bins, most);
  if (groups.length > most) throw tooManySeries(colorBy);
  const edge = (index: number): number => {
    const value = bins.start + index * bins.step;
    return measure.log ? 10 ** value : Math.abs(value) < bins.step * EDGE_TOLERANCE ? 0 : value;
  };
  const at = (value: number): Coordinate => coordinateOf(value, x.kind);
  const indexes = [...Array(bins.count).keys()];
  const split = colorBy && { field: colorBy, values: groups.map(({ keys }) => keys[0]) };
  const series = splitSeries({ length: groups.length, titles: [x.title], colorBy: split }, options, taken);
  const overlaps = options.stack === false || taken > 0;
  const traces = series.map(({ rows, color, legend }) => {
    const counts = indexes.map(() => 0);
    for (const row of rows) counts[Number(groups[row].keys.at(-1))] = groups[row].rowCount;
    return {
      type: 'bar',
      x: indexes.map((index) => at((edge(index) + edge(index + 1)) / 2)),
      y: counts,
      width: indexes.map((index) => edge(index + 1) - edge(index)),
      customdata: indexes.map((index) => `${brief(at(edge(index)))} to ${brief(at(edge(index + 1)))}`),
      hovertemplate: '%{customdata}: %{y:,}',
      marker: {
        color,
        opacity: overlaps ? 0.6 : 1,
        line: { color: 'rgba(255,255,255,0.6)', width: bins.count > 150 ? 0 : 0.5 },
      },
      ...legend,
    };
  });
  const totals = indexes.map((index) => traces.reduce((sum, { y }) => sum + y[index], 0));
  const isEachWhole = extent.isWhole && bins.step === 1 && bins.count <= 12 && !measure.log;
  return {
    traces,
    axes: [
      { ...across, style: { showgrid: false, zeroline: false, ...(isEachWhole && { dtick: 1 }) } },
      { ...axisOf('y', { kind: 'number', title: 'Count' }, options), style: wholeTicks([0, ...totals], options.logY) },
    ],
    layout: { barmode: overlaps ? 'overlay' : 'stack' },
    legendTitle: colorBy?.title,
    notes: leftOutNote(extent.total - extent.count, 'value', options.logX),
    name: 'Histogram',
    summary:
      extent.count === 0
        ? undefined
        : `${counted(extent.count, 'value')} in ${counted(bins.count, 'bin')} from ${brief(at(edge(0)))} to ${brief(at(edge(bins.count)))}`,
  };
}

/** How many rows fall in each range of x, over all rows. */
export function histogram(data: ChartData, options: HistogramOptions): Chart;
export function histogram(options: HistogramOptions): Chart;
export function histogram(...args: unknown[]): Chart {
  const optional = [...AXES_OPTIONS, 'bins', 'stack'];
  const [data, options] = chartArguments<HistogramOptions>('histogram', args, { required: ['x'], optional });
  return new Chart(options, (taken) => drawHistogram(data, options, taken));
}
