import { counted } from '../../wording.js';
import { type Channel, type ChartData, openChannels, valuesOf } from '../channels.js';
import { Chart } from '../chart.js';
import { BLUES, DIVERGING, colorScale } from '../colors.js';
import { plotlyText } from '../figure.js';
import type { Axis, Layer } from '../layer.js';
import { CHART_OPTIONS, type ChartOptions, chartArguments } from '../options.js';
import { groupPoints, rangeOf, spanOf, valueTitle } from '../points.js';
import type { Aggregate } from '../sources/source.js';
import { coordinateOf, distinct, labelOf, numberOf } from '../values.js';

/** The options of `plot.heatmap`. */
export interface HeatmapOptions extends ChartOptions {
  /** Each row's place across, or the names of a matrix's columns. */
  x?: Channel;
  /** Each row's place down, or the names of a matrix's rows. */
  y?: Channel;
  /** Each row's value, or a whole matrix by rows. Without it, rows are counted. */
  values?: Channel | { toArray(): readonly ArrayLike<number>[] };
  /** Another name for `values`, as in plotly. */
  z?: HeatmapOptions['values'];
  /** How rows that share a cell become one value. The default is their sum. */
  aggregate?: Aggregate;
  /** The title of x's axis. The default is the column's name. */
  xLabel?: string;
  /** The title of y's axis. The default is the column's name. */
  yLabel?: string;
  /** CSS colours, from the lowest value's to the highest's. */
  colors?: readonly string[];
  /** Writes each value in its cell. The default is to do so where they fit. */
  showValues?: boolean;
}

interface Grid {
  readonly columns: readonly string[];
  readonly rows: readonly string[];
  readonly cells: readonly (readonly (number | null)[])[];
  readonly titles: { readonly x?: string; readonly y?: string; readonly values?: string };
}

const MOST_CELLS = 250_000;

const cellOf = (value: unknown): number | null => coordinateOf(value, 'number') as number | null;

function checkSize(rows: number, columns: number): void {
  if (rows * columns > MOST_CELLS)
    throw new RangeError(
      `A heatmap of ${rows} by ${columns} has more than ${counted(MOST_CELLS, 'cell')}. Round or group x and y first.`,
    );
}

function matrixGrid(matrix: readonly unknown[], options: HeatmapOptions): Grid {
  const given = matrix.map((row) => valuesOf(row, 'A row of values'));
  const width = given[0]?.length ?? 0;
  if (given.some(({ length }) => length !== width)) throw new RangeError("A heatmap's rows must be equally long.");
  if (given.some((row) => row.some((value) => value !== null && value !== undefined && numberOf(value) === null)))
    throw new TypeError("A heatmap's values must be numbers.");
  checkSize(given.length, width);
  const labels = (side: 'x' | 'y', count: number): string[] => {
    const names = (options[side] === undefined ? [...Array(count).keys()] : valuesOf(options[side], side)).map(labelOf);
    if (names.length !== count)
      throw new RangeError(
        `${side} has ${counted(names.length, 'name')}, but the matrix has ${counted(count, side === 'x' ? 'column' : 'row')}.`,
      );
    if (new Set(names).size < count) throw new RangeError(`The names in ${side} must all differ.`);
    return names;
  };
  return {
    columns: labels('x', width),
    rows: labels('y', given.length),
    cells: given.map((row) => row.map(cellOf)),
    titles: {},
  };
}

async function groupedGrid(data: ChartData | undefined, options: HeatmapOptions): Promise<Grid> {
  if (options.x === undefined || options.y === undefined)
    throw new TypeError('heatmap needs a matrix, heatmap({ values }), or columns: heatmap(frame, { x, y, values }).');
  const {
    source,
    x: [x],
    y: [y],
    values,
  } = await openChannels(data, { x: [options.x], y: [options.y], values: [options.values as Channel] });
  const points = await groupPoints(source, [x, y], values, {
    aggregate: options.aggregate ?? 'sum',
    most: MOST_CELLS,
    noun: 'cell',
  });
  const [columns, rows] = [x, y].map(({ kind }, side) => distinct(points.keys[side], kind).map(labelOf));
  checkSize(rows.length, columns.length);
  const [across, down] = [columns, rows].map((labels) => new Map(labels.map((label, index) => [label, index])));
  const cells = rows.map(() => columns.map((): number | null => (values.length === 0 ? 0 : null)));
  points.values[0].forEach((value, index) => {
    cells[down.get(labelOf(points.keys[1][index]))!][across.get(labelOf(points.keys[0][index]))!] = cellOf(value);
  });
  return {
    columns,
    rows,
    cells,
    titles: { x: x.title, y: y.title, values: valueTitle(values, options.aggregate, points.isMerged) },
  };
}

function readGrid(data: ChartData | undefined, options: HeatmapOptions): Grid | Promise<Grid> {
  const values =
    options.values === undefined || typeof options.values === 'string' ? undefined : valuesOf(options.values, 'values');
  const isMatrix =
    values &&
    (values.length === 0 ? options.x === undefined : Array.isArray(values[0]) || ArrayBuffer.isView(values[0]));
  return isMatrix ? matrixGrid(values, options) : groupedGrid(data, options);
}

function cellText(value: number | null): string {
  if (value === null) return '';
  const digits =
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: Math.abs(value) < 1 ? 2 : 3 };
  return value.toLocaleString('en-US', digits);
}

async function drawHeatmap(data: ChartData | undefined, options: HeatmapOptions): Promise<Layer> {
  const { columns, rows, cells, titles } = await readGrid(data, options);
  const [min, max] = rangeOf(cells.flat()) as (number | null)[];
  const hasBothSigns = Number(min) < 0 && Number(max) > 0;
  const longest =
    cells.length > 30
      ? Infinity
      : cells.flat().reduce<number>((most, value) => Math.max(most, cellText(value).length), 0);
  const showValues = options.showValues ?? columns.length * (7 * longest + 6) <= (options.width ?? 680) - 220;
  const axis = (labels: readonly string[], title?: string, label?: string, style?: object): Axis => ({
    kind: 'category',
    categories: labels.map(plotlyText),
    title,
    label,
    style: { showline: false, ticks: '', ticklabelstandoff: 4, ...style },
  });
  const gap = Math.max(columns.length, rows.length) <= 60 ? 1 : 0;
  const trace = {
    type: 'heatmap',
    x: columns.map(plotlyText),
    y: rows.map(plotlyText),
    z: cells,
    colorscale: colorScale(options.colors?.length ? options.colors : hasBothSigns ? DIVERGING : BLUES),
    ...(hasBothSigns && { zmid: 0 }),
    xgap: gap,
    ygap: gap,
    colorbar: { thickness: 14, outlinewidth: 0, title: { text: plotlyText(titles.values ?? ''), side: 'right' } },
    ...(showValues && { text: cells.map((row) => row.map(cellText)), texttemplate: '%{text}', textfont: { size: 12 } }),
    hovertemplate: '%{x}, %{y}: %{z:,}<extra></extra>',
    hoverongaps: false,
    showlegend: false,
  };
  return {
    traces: [trace],
    axes: [axis(columns, titles.x, options.xLabel), axis(rows, titles.y, options.yLabel, { autorange: 'reversed' })],
    name: 'Heatmap',
    summary:
      min === null
        ? undefined
        : `${counted(rows.length, 'row')} by ${counted(columns.length, 'column')}, ${spanOf([min, max])}`,
  };
}

/** A grid of coloured cells: of a matrix, or of all rows grouped by x and y. */
export function heatmap(data: ChartData, options: HeatmapOptions): Chart;
export function heatmap(options: HeatmapOptions): Chart;
export function heatmap(...args: unknown[]): Chart {
  const optional = [...CHART_OPTIONS, 'x', 'y', 'values', 'z', 'aggregate', 'xLabel', 'yLabel', 'colors', 'showValues'];
  const [data, options] = chartArguments<HeatmapOptions>('heatmap', args, { required: [], optional });
  return new Chart(options, () => drawHeatmap(data, { ...options, values: options.values ?? options.z }));
}
