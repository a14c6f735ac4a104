import { type Channel, type ChartData, namesOf, openChannels, requireNumbers, severalChannels } from '../channels.js';
import { Chart } from '../chart.js';
import { plotlyText } from '../figure.js';
import { type Axis, type Layer, axisOf, splitSeries } from '../layer.js';
import { AXES_OPTIONS, type AxesOptions, chartArguments } from '../options.js';
import { valueTitle } from '../points.js';
import type { Box } from '../sources/source.js';
import { brief, distinct, labelOf, listed } from '../values.js';

/** The options of `plot.box`. */
export interface BoxOptions extends AxesOptions {
  /** The values. With a frame, it may be several columns' names. */
  y: Channel;
  /** Makes a box for each of its values. */
  x?: Channel;
  /** Lays the boxes flat, with x down the side. */
  horizontal?: boolean;
}

const MOST_BOXES = 200;

async function drawBoxes(data: ChartData | undefined, options: BoxOptions, taken: number): Promise<Layer> {
  const channels = { x: [options.x], y: severalChannels(data, options.y), colorBy: [options.colorBy] };
  const {
    source,
    x: [x],
    y,
    colorBy: [colorBy],
  } = await openChannels(data, channels);
  const boxes: (Box & { column: number; place: string })[] = [];
  for (const [column, field] of y.entries()) {
    requireNumbers(field, 'A box plot');
    for (const found of await source.boxes(namesOf(x, colorBy), { ...field, log: options.logY === true }, MOST_BOXES))
      boxes.push({ ...found, column, place: x ? labelOf(found.keys[0]) : (field.title ?? options.name ?? ' ') });
  }
  if (boxes.length > MOST_BOXES)
    throw new RangeError(`This chart would have more than ${MOST_BOXES} boxes. Filter or group the rows first.`);
  if (options.logY && boxes.some(({ whiskers, outliers }) => Math.min(...whiskers, ...outliers) <= 0))
    throw new RangeError('A box plot on a log axis needs values above 0. Filter out the others first.');
  const split = colorBy && { field: colorBy, values: boxes.map(({ keys }) => keys.at(-1)) };
  const titles = x ? y.map(({ title }) => title) : [undefined];
  const [placeSide, valueSide] = options.horizontal ? ['y', 'x'] : ['x', 'y'];
  const series = splitSeries({ length: boxes.length, titles, colorBy: split }, options, taken);
  const traces = series.map(({ rows, column, color, legend }) => {
    const own = rows.map((row) => boxes[row]).filter((found) => !x || found.column === column);
    return {
      type: 'box',
      orientation: options.horizontal ? 'h' : 'v',
      [placeSide]: own.map(({ place }) => plotlyText(place)),
      // plotly.js draws nothing if the first list is empty. The median is no outlier, so it gets no point.
      [valueSide]: own.map(({ outliers, quartiles }) => [quartiles[1], ...outliers]),
      ...Object.fromEntries(
        ['q1', 'median', 'q3'].map((name, index) => [name, own.map(({ quartiles }) => quartiles[index])]),
      ),
      lowerfence: own.map(({ whiskers, quartiles }) => Math.min(whiskers[0], quartiles[0])),
      upperfence: own.map(({ whiskers, quartiles }) => Math.max(whiskers[1], quartiles[2])),
      boxpoints: 'outliers',
      marker: { color, size: 4, opacity: 0.7 },
      line: { width: 1.5 },
      ...legend,
    };
  });
  const places = x
    ? distinct(
        boxes.map(({ keys }) => keys[0]),
        x.kind,
      ).map(labelOf)
    : boxes.map(({ place }) => place);
  const placeAxis: Axis = {
    ...axisOf('x', { kind: 'category', title: x?.title }, options),
    categories: places.map(plotlyText),
    style: options.horizontal ? { autorange: 'reversed' } : {},
  };
  const valueAxis = { ...axisOf('y', { kind: 'number', title: valueTitle(y) }, options), style: { zeroline: false } };
  return {
    traces,
    axes: options.horizontal ? [valueAxis, placeAxis] : [placeAxis, valueAxis],
    layout: { boxmode: new Set(places).size < boxes.length ? 'group' : 'overlay' },
    legendTitle: colorBy?.title,
    name: 'Box plot',
    summary:
      boxes.length === 0
        ? undefined
        : listed(boxes.map(({ place, quartiles }) => `${place} quartiles ${quartiles.map(brief).join(' / ')}`.trim())),
  };
}

/** Exact quartiles over all rows, whiskers to the last values within 1.5 box lengths, and the outliers beyond. */
export function box(data: ChartData, options: BoxOptions): Chart;
export function box(options: BoxOptions): Chart;
export function box(...args: unknown[]): Chart {
  const [data, options] = chartArguments<BoxOptions>('box', args, {
    required: ['y'],
    optional: [...AXES_OPTIONS, 'x', 'horizontal'],
  });
  return new Chart(options, (taken) => drawBoxes(data, options, taken));
}
