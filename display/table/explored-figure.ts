import { colorsFor } from '../plot/colors.js';
import { AXIS_STYLE, FONT, type Figure, categoryName, plotlyText } from '../plot/figure.js';
import { foldSlices, pieTrace } from '../plot/slices.js';
import { AGGREGATE_NAMES, aggregateOf } from '../plot/sources/aggregate.js';
import type { Aggregate } from '../plot/sources/source.js';
import { shortenedTo } from '../wording.js';
import { sortedRows } from './order.js';
import type { Table } from './table.js';

export const CHART_VIEWS = ['Pie', 'Bar', 'Line', 'Area', 'Scatter'] as const;

/** What the explorer's controls are set to. Columns are given by position, since names can repeat. */
export interface Choice {
  readonly view: (typeof CHART_VIEWS)[number];
  readonly x: number;
  /** Undefined counts the rows. */
  readonly y: number | undefined;
  readonly aggregate: Aggregate | undefined;
  readonly logX: boolean;
  readonly logY: boolean;
}

type Point = readonly [x: string | null, y: number | null];

const FEW_POINTS = 60;
const MARKS = {
  Bar: { type: 'bar' },
  Line: { mode: 'lines' },
  Area: { mode: 'lines', fill: 'tozeroy' },
  Scatter: { mode: 'markers', opacity: 0.75 },
};

function pointsOf({ columns, rows }: Table, { x, y, aggregate }: Choice): Point[] {
  if (y !== undefined && !columns[y].numeric && aggregate !== 'count')
    throw new Error(`${columns[y].name} does not hold numbers. Choose another Y, or the aggregate Count.`);
  const valueOf = (text: string | null): number | null => (text === null || text === 'NaN' ? null : Number(text));
  const points = rows.map((row): Point => [row[x], y === undefined ? 1 : valueOf(row[y])]);
  if (!aggregate) return points;
  const groups = new Map<string | null, number[]>(points.map(([key]) => [key, []]));
  for (const [key, value] of points) if (value !== null) groups.get(key)!.push(value);
  return [...groups].map(([key, values]) => [key, aggregateOf(values, aggregate)]);
}

/** The chart of a table's rows, and how many points had no place on it. It throws where there is none to draw. */
export function exploredFigure(table: Table, given: Choice): { figure: Figure; leftOut: number } {
  const choice: Choice = given.y === undefined ? { ...given, aggregate: 'count' } : given;
  const { view, x, y, aggregate, logY } = choice;
  const across = table.columns[x];
  const size = { width: 760, height: 400, font: FONT, showlegend: false, margin: { t: 30, r: 30, b: 50, l: 60 } };
  if (view === 'Pie') {
    const slices = foldSlices(
      pointsOf(table, choice).map(([label, value]) => ({ label: categoryName(label), size: value ?? 0 })),
    );
    const text = slices.map(({ label }) => plotlyText(shortenedTo(label, 30)));
    const trace = {
      ...pieTrace(slices, colorsFor(slices.length)),
      text,
      texttemplate: '%{text} %{percent:.1%}',
      automargin: true,
    };
    return { figure: { data: [trace], layout: size }, leftOut: 0 };
  }
  const logX = choice.logX && across.numeric;
  // A few numbers, or ones too wide for a double, are names for bars and not places.
  const distinct = [...new Set(table.rows.map((row) => row[x] ?? ''))];
  const areNames = distinct.length <= FEW_POINTS || distinct.some((text) => /^-?\d{16,}$/.test(text));
  const isNumber = across.numeric && (logX || view !== 'Bar' || !areNames);
  const isTime = /^(date|timestamp)/.test(across.type);
  const all = pointsOf(across.numeric || isTime ? { ...table, rows: sortedRows(table, x, 1) } : table, choice);
  const fits = (value: number | null, log: boolean): boolean => Number.isFinite(value) && !(log && value! <= 0);
  const points = all.filter(([place]) =>
    isNumber || isTime ? place !== null && (isTime || fits(Number(place), logX)) : true,
  );
  const values = points.map(([, value]) => (fits(value, logY) ? value : null));
  const places = points.map(([place]) => (isNumber ? Number(place) : plotlyText(categoryName(place))));
  const name = y === undefined ? 'rows' : table.columns[y].name;
  const axis = (title: string, type: string): object => ({
    ...AXIS_STYLE,
    type,
    title: { text: plotlyText(title), standoff: 12 },
    ...(type === 'log' && { minorloglabels: 'complete', nticks: 5 }),
  });
  const labelalias =
    isNumber || isTime
      ? {}
      : Object.fromEntries(
          points.map(([place], index) => [places[index], plotlyText(shortenedTo(categoryName(place), 30))]),
        );
  const trace = {
    x: places,
    y: values,
    marker: { color: colorsFor(1)[0] },
    ...MARKS[view],
    ...(view === 'Line' && points.length <= FEW_POINTS && { mode: 'lines+markers' }),
  };
  const layout = {
    ...size,
    xaxis: { ...axis(across.name, logX ? 'log' : isNumber ? 'linear' : isTime ? 'date' : 'category'), labelalias },
    yaxis: axis(aggregate ? `${AGGREGATE_NAMES[aggregate]} of ${name}` : name, logY ? 'log' : 'linear'),
  };
  return { figure: { data: [trace], layout }, leftOut: all.length - values.filter((value) => value !== null).length };
}
