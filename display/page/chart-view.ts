import { AGGREGATE_NAMES } from '../plot/sources/aggregate.js';
import type { Aggregate } from '../plot/sources/source.js';
import { type Choice, exploredFigure } from '../table/explored-figure.js';
import type { Table } from '../table/table.js';
import { grouped, shortenedTo } from '../wording.js';
import { checkbox, element, picker, row, setShown } from './elements.js';
import { drawFigure, loadPlotly } from './plotly.js';

const AGGREGATES = [undefined, ...(Object.keys(AGGREGATE_NAMES) as Aggregate[])];

/** The pickers, and the chart that they choose. */
export function chartView(
  table: Table,
  plotlyPath: string,
): { view: HTMLElement; show(view: Choice['view'], rows: Table['rows']): void } {
  const { columns } = table;
  const names = columns.map(({ name, type }) => shortenedTo(name || type, 40));
  let current: { view: Choice['view']; rows: Table['rows'] };
  let pickedAggregate: number | undefined;
  let drawing = Promise.resolve();
  const [xLabel, x] = picker('X', names, redraw);
  const [yLabel, y] = picker('Y', [...names, '(number of rows)'], redraw);
  const [aggregateLabel, aggregate] = picker('Aggregate', ['None', ...Object.values(AGGREGATE_NAMES)], () => {
    pickedAggregate = aggregate.selectedIndex;
    redraw();
  });
  const [logXLabel, logX] = checkbox('Log X', redraw);
  const [logYLabel, logY] = checkbox('Log Y', redraw);
  const holder = element('div', '');
  const message = Object.assign(element('div', 'margin:4px 0'), { role: 'status' });

  x.selectedIndex = Math.max(
    0,
    columns.findIndex(({ numeric }) => !numeric),
  );
  const measure = columns.findLastIndex(({ numeric }, index) => numeric && index !== x.selectedIndex);
  y.selectedIndex = measure < 0 ? columns.length : measure;

  /** Reads the controls, and turns off those that do not apply. */
  function choose(): Choice {
    const { view } = current;
    const countsRows = y.selectedIndex === columns.length;
    // A slice or a bar stands for all the rows of its X.
    const needsAggregate = view === 'Pie' || view === 'Bar';
    const wanted = pickedAggregate ?? Number(view !== 'Scatter');
    aggregate.selectedIndex = countsRows ? AGGREGATES.indexOf('count') : wanted || Number(needsAggregate);
    aggregate.options[0].disabled = needsAggregate;
    aggregate.disabled = countsRows;
    setShown(logXLabel, view !== 'Pie' && columns[x.selectedIndex].numeric);
    setShown(logYLabel, view !== 'Pie');
    return {
      view,
      x: x.selectedIndex,
      y: countsRows ? undefined : y.selectedIndex,
      aggregate: AGGREGATES[aggregate.selectedIndex],
      logX: logX.checked,
      logY: logY.checked,
    };
  }

  async function draw(choice: Choice): Promise<void> {
    const plotly = await loadPlotly(plotlyPath);
    if (!plotly) throw new Error('plotly.js could not be loaded. Run "typespark install", and reload the page.');
    if (holder.firstElementChild) plotly.purge(holder.firstElementChild);
    holder.replaceChildren();
    const { figure, leftOut } = exploredFigure({ ...table, rows: current.rows }, choice);
    message.textContent = leftOut > 0 ? `Points left out, having no place on these axes: ${grouped(leftOut)}` : '';
    await drawFigure(plotly, holder, figure);
  }

  function redraw(): void {
    const choice = choose();
    drawing = drawing.then(() => draw(choice)).catch((error: Error) => void (message.textContent = error.message));
  }

  return {
    view: element('div', '', row(xLabel, yLabel, aggregateLabel, logXLabel, logYLabel), holder, message),
    show(view, rows) {
      current = { view, rows };
      redraw();
    },
  };
}
