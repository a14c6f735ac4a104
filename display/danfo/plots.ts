import type * as Danfo from '#danfo';
import { toBundle } from '../bundle.js';
import { output } from '../output.js';
import { plotlyText } from '../plot/figure.js';
import type * as Plot from '../plot/index.js';

type Frame = Danfo.DataFrame | Danfo.Series;

interface Config {
  readonly x?: string;
  readonly y?: string;
  readonly columns?: string[];
  readonly labels?: string;
  readonly values?: string;
}

interface Column {
  readonly name: string;
  readonly values: unknown[];
}

/** What a call asks to draw: the places along x, and a column for each series. */
interface Picked {
  readonly places: Column;
  readonly series: readonly Column[];
}

function columnOf(frame: Frame, name: string): Column {
  const index = frame.columns.indexOf(name);
  if (index < 0)
    throw new Error(`The frame has no column ${JSON.stringify(name)}. It has ${frame.columns.join(', ')}.`);
  return { name, values: frame.$isSeries ? frame.values : (frame.values as unknown[][]).map((row) => row[index]) };
}

/** By default, as in Danfo, every column of numbers is drawn against the index. */
function pick(frame: Frame, { x, y, columns, labels = x, values = y }: Config, isSpread: boolean): Picked {
  const numeric = frame.columns.filter(
    (name, index) => frame.$isSeries || (name !== labels && /32$/.test(frame.dtypes[index])),
  );
  const lone = values ?? (isSpread ? labels : undefined);
  const names = lone === undefined ? (columns ?? numeric) : [lone];
  if (names.length === 0)
    throw new Error('The frame has no column of numbers to draw. Name one: { config: { x, y } }.');
  return {
    places: labels === undefined ? { name: '', values: frame.index } : columnOf(frame, labels),
    series: names.map((name) => ({ ...columnOf(frame, name), ...(frame.$isSeries && name === '0' && { name: '' }) })),
  };
}

/** A layer for each series. One series names the axis, and several name themselves in a legend. */
function layered(
  { series }: Picked,
  draw: (values: unknown[], names: { name?: string; label?: string }) => Plot.Chart,
): Plot.Chart {
  const [first, ...rest] = series.map(({ name, values }) =>
    draw(values, series.length > 1 ? { name } : { label: name }),
  );
  return first.add(...rest);
}

type Draw = (plot: typeof Plot, picked: Picked, config: Config) => Plot.Chart;

const against =
  (chart: 'line' | 'bar' | 'scatter'): Draw =>
  (plot, picked) =>
    layered(picked, (y, { name, label }) =>
      (plot[chart] as (options: Plot.ScatterOptions) => Plot.Chart)({
        x: picked.places.values,
        y,
        xLabel: picked.places.name,
        yLabel: label,
        name,
      }),
    );

const CHARTS: Readonly<Record<string, Draw>> = {
  line: against('line'),
  bar: against('bar'),
  scatter: against('scatter'),
  hist: (plot, picked) =>
    layered(picked, (x, { name, label }) => plot.histogram({ x, xLabel: label, name, stack: !name })),
  box: (plot, picked, { x, y }) =>
    layered(picked, (values, { name, label }) =>
      plot.box({ y: values, yLabel: label, name, ...(x && y && { x: picked.places.values, xLabel: x }) }),
    ),
  pie(plot, { places, series }) {
    if (series.length > 1) throw new Error('A pie shows one column. Name it: pie({ config: { labels, values } }).');
    return plot.pie({ labels: places.values, values: series[0].values });
  },
  violin: (plot, { places, series }, { x, y }) =>
    plot.figure({
      data: series.map(({ name, values }) => ({
        type: 'violin',
        name: plotlyText(name || ' '),
        y: values,
        ...(x && y && { x: places.values.map((place) => plotlyText(String(place))) }),
      })),
      layout: { showlegend: false },
    }),
};

/** What `frame.plot()` gives: Danfo's chart methods, each of which shows its chart in the cell. */
export function danfoPlots(frame: Frame): object {
  const methods = Object.entries(CHARTS).map(([name, draw]) => [
    name,
    ({ config = {}, layout = {}, ...unknown }: { config?: Config; layout?: object } = {}): void => {
      if (Object.keys(unknown).length > 0)
        throw new TypeError(`Danfo's ${name} takes { config, layout }, as in ${name}({ config: { x, y } }).`);
      const picked = pick(frame, config, ['hist', 'box', 'violin'].includes(name));
      const chart = import('../plot/index.js').then((plot) =>
        draw(plot, picked, config).add(plot.figure({ data: [], layout })),
      );
      output().show(chart.then(toBundle));
    },
  ]);
  return { ...Object.fromEntries(methods), table: () => output().show(toBundle(frame)) };
}
