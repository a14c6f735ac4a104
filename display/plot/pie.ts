import { inspect } from 'node:util';
import { Chart } from './chart.js';
import { colorsFor } from './colors.js';
import { type Channel, type ChartData, isChartData, readChannels } from './data.js';
import { type ChartOptions, baseLayout, plotlyText } from './figure.js';

export interface PieOptions extends ChartOptions {
  /** The slices' names. Rows with the same name are summed. */
  labels: Channel;
  /** The slices' sizes. */
  values: Channel;
  /** CSS colours, in the order of the slices. Others follow when there are too few. */
  colors?: readonly string[];
}

const CHARACTER_PIXELS = 7.5;

function sumByLabel(labels: readonly unknown[], values: readonly unknown[]): Map<string, number> {
  const sums = new Map<string, number>();
  labels.forEach((given, index) => {
    const label =
      given instanceof Date
        ? given.toISOString().replace('T00:00:00.000Z', '')
        : String((given as string | null) ?? 'NULL');
    const value = values[index] ?? 0;
    const size = typeof value === 'bigint' ? Number(value) : value;
    if (typeof size !== 'number' || !Number.isFinite(size) || size < 0) {
      throw new RangeError(
        `A pie's values must be numbers of 0 or more, but ${JSON.stringify(label)} has ${inspect(value)}.`,
      );
    }
    sums.set(label, (sums.get(label) ?? 0) + size);
  });
  return sums;
}

/** A pie chart, with each slice's label and its share to one decimal. */
export function pie(data: ChartData, options: PieOptions): Chart;
export function pie(options: PieOptions): Chart;
export function pie(first: ChartData | PieOptions, second?: PieOptions): Chart {
  const [data, options] = isChartData(first) ? [first, second] : [undefined, first];
  if (!options) throw new TypeError('pie needs its labels and values: pie(frame, { labels, values }).');
  const base = baseLayout(options);
  return new Chart(async () => {
    const { labels, values } = await readChannels(data, { labels: options.labels, values: options.values });
    const sums = sumByLabel(labels, values);
    const total = [...sums.values()].reduce((sum, size) => sum + size, 0);
    if (total === 0)
      throw new RangeError(
        `There is no pie to draw: ${sums.size === 0 ? 'the data has no rows' : 'every value is 0'}.`,
      );
    const trace = {
      type: 'pie',
      labels: [...sums.keys()].map(plotlyText),
      values: [...sums.values()],
      marker: { colors: colorsFor(sums.size, options.colors), line: { color: '#ffffff', width: 1 } },
      sort: false,
      direction: 'clockwise',
      rotation: 90,
      textposition: 'outside',
      texttemplate: '%{label} %{percent:.1%}',
      hovertemplate: '%{label}<br>%{value:,} (%{percent:.1%})<extra></extra>',
    };
    const shares = [...sums].map(([label, size]) => `${label} ${((100 * size) / total).toFixed(1)}%`);
    // plotly.js can fit margins to labels only in a browser, and the still image is drawn without one.
    const longest = shares.reduce((most, share) => Math.max(most, share.length), 0);
    const side = Math.min(longest * CHARACTER_PIXELS, base.width / 3);
    const layout = { ...base, showlegend: false, margin: { ...base.margin, l: side, r: side } };
    return {
      figure: { data: [trace], layout },
      summary: `Pie chart${options.title ? ` "${options.title}"` : ''}: ${shares.join(', ')}`,
    };
  });
}
