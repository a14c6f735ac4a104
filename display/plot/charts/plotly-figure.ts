import { counted } from '../../wording.js';
import { Chart } from '../chart.js';
import { colorsFor } from '../colors.js';
import { AXIS_STYLE, type Trace } from '../figure.js';
import { CHART_OPTIONS, type ChartOptions, checkOptions } from '../options.js';
import { isLocalSeries } from '../../danfo/danfo.js';
import { labelOf } from '../values.js';

/** A figure in plotly.js's own terms. Its text may hold plotly's tags, such as `<b>` and `<br>`. */
export interface PlotlyFigure {
  /** The traces. */
  data: readonly object[];
  /** Titles, axes and sizes. */
  layout?: object;
}

/** The traces of plotly.js's cartesian bundle. It would draw any other as an empty scatter. */
const TRACE_TYPES = [
  'bar',
  'box',
  'contour',
  'heatmap',
  'histogram',
  'histogram2d',
  'histogram2dcontour',
  'image',
  'pie',
  'scatter',
  'scatterternary',
  'violin',
];

function toJson(this: Record<string, unknown>, name: string, value: unknown): unknown {
  if (this[name] instanceof Date) return labelOf(this[name]);
  if (isLocalSeries(this[name])) return this[name].values;
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  return typeof value === 'bigint' ? Number(value) : value;
}

function checkedTrace(trace: Trace): Trace {
  const type = trace.type === 'scattergl' ? 'scatter' : ((trace.type as string | undefined) ?? 'scatter');
  if (!TRACE_TYPES.includes(type))
    throw new RangeError(
      `A trace of type ${JSON.stringify(type)} cannot be drawn. The types are ${TRACE_TYPES.join(', ')}.`,
    );
  return { ...trace, type };
}

/** Any figure that plotly.js's cartesian bundle can draw. */
export function figure(plotly: PlotlyFigure, options: ChartOptions = {}): Chart {
  if (!Array.isArray(plotly?.data)) throw new TypeError('figure needs a list of traces: figure({ data, layout }).');
  const copy = JSON.parse(JSON.stringify(plotly, toJson)) as { data: Trace[]; layout?: Record<string, unknown> };
  const traces = copy.data.map(checkedTrace);
  const { width, height, ...layout } = copy.layout ?? {};
  // plotly.js 3 dropped titles that are plain text, and most examples still have them.
  for (const holder of [layout, ...Object.values(layout)] as ({ title?: unknown } | null)[])
    if (typeof holder?.title === 'string') holder.title = { text: holder.title };
  const settings = { width, height, ...options } as ChartOptions;
  checkOptions('figure', settings, CHART_OPTIONS);
  const template = { layout: { colorway: colorsFor(10), xaxis: AXIS_STYLE, yaxis: AXIS_STYLE } };
  return new Chart(settings, async () => ({
    traces,
    layout: { template, ...(layout.title !== undefined && { margin: { t: 64 } }), ...layout },
    name: 'Figure',
    summary:
      traces.length === 0
        ? undefined
        : `${counted(traces.length, 'trace')} (${[...new Set(traces.map(({ type }) => type))].join(', ')})`,
  }));
}
