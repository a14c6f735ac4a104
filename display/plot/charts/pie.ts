import { counted, shortenedTo } from '../../wording.js';
import { type Channel, type ChartData, openChannels, requireNumbers } from '../channels.js';
import { Chart } from '../chart.js';
import { colorsFor } from '../colors.js';
import { plotlyText } from '../figure.js';
import type { Layer } from '../layer.js';
import { widest } from '../layout.js';
import { CHART_OPTIONS, type ChartOptions, chartArguments } from '../options.js';
import { MOST_SLICES, type Slice, foldSlices, pieTrace } from '../slices.js';
import { labelOf, listed } from '../values.js';

/** The options of `plot.pie`. */
export interface PieOptions extends ChartOptions {
  /** The slices' names. Rows with the same name are summed. */
  labels: Channel;
  /** The slices' sizes. Without it, rows are counted. */
  values?: Channel;
  /** CSS colours, in the order of the slices. Others follow when there are too few. */
  colors?: readonly string[];
  /** With more slices than this, the smallest become one, "Other". By default a pie of over 30 keeps 12. */
  maxSlices?: number;
}

const MOST_LABELS = 100_000;

async function readSlices(data: ChartData | undefined, options: PieOptions): Promise<Slice[]> {
  const { source, labels, values } = await openChannels(data, { labels: [options.labels], values: [options.values] });
  values.forEach((field) => requireNumbers(field, 'A pie'));
  const groups = await source.groups(
    [labels[0].name],
    values.map(({ name }) => name),
    'sum',
    MOST_LABELS,
  );
  if (groups.length > MOST_LABELS)
    throw new RangeError(`A pie cannot have more than ${counted(MOST_LABELS, 'label')}. Group them first.`);
  return groups.map(({ keys, values }) => ({ label: labelOf(keys[0]), size: values[0] ?? 0 }));
}

async function drawPie(data: ChartData | undefined, options: PieOptions): Promise<Layer> {
  const slices = foldSlices(await readSlices(data, options), options.maxSlices);
  const total = slices.reduce((sum, { size }) => sum + size, 0);
  const shareOf = ({ size }: Slice): string => `${((100 * size) / total).toFixed(1)}%`;
  const { width = 680 } = options;
  const texts = slices.map(({ label }) => shortenedTo(label, Math.max(8, Math.floor(width / 26))));
  // plotly.js can fit margins to a pie's labels only in a browser, and the still image is drawn without one.
  const side = Math.min(widest(texts) + 55, width / 3);
  const isCrowded = slices.length > MOST_SLICES;
  return {
    traces: [
      {
        ...pieTrace(slices, colorsFor(slices.length, options.colors)),
        text: texts.map(plotlyText),
        texttemplate: '%{text} %{percent:.1%}',
        ...(isCrowded && { textposition: slices.map(({ size }) => (size / total < 0.02 ? 'none' : 'outside')) }),
      },
    ],
    layout: { showlegend: false, margin: { l: side, r: side, b: 40 } },
    name: 'Pie chart',
    summary: listed(slices.map((slice) => `${slice.label} ${shareOf(slice)}`)),
  };
}

/** A pie chart, with each slice's label and its share to one decimal. */
export function pie(data: ChartData, options: PieOptions): Chart;
export function pie(options: PieOptions): Chart;
export function pie(...args: unknown[]): Chart {
  const optional = [...CHART_OPTIONS, 'values', 'colors', 'maxSlices'];
  const [data, options] = chartArguments<PieOptions>('pie', args, { required: ['labels'], optional });
  return new Chart(options, () => drawPie(data, options));
}
