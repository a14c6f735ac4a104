import { isWhole, totalOf } from '../table/caption.js';
import { spreadsheetCsv } from '../table/csv.js';
import { CHART_VIEWS, type Choice } from '../table/explored-figure.js';
import type { Table } from '../table/table.js';
import { grouped } from '../wording.js';
import { chartView } from './chart-view.js';
import { FAINT, button, element, row, setShown } from './elements.js';
import { canLoadPlotly } from './plotly.js';
import { tableView } from './table-view.js';

type View = 'Table' | Choice['view'];

function download(name: string, csv: string): void {
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv' }));
  Object.assign(element('a', ''), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Replaces a still table with an explorer. Its controls are made here, so a page that runs no scripts has no dead ones. */
export function start(root: HTMLElement, table: Table, plotlyPath: string): void {
  const { length } = table.rows;
  const isAll = isWhole(table, length);
  const grid = tableView(table);
  const charts = chartView(table, plotlyPath);
  const views: View[] = canLoadPlotly() ? ['Table', ...CHART_VIEWS] : [];
  const switches = views.map((view) => button(view, () => show(view)));
  const save = button('Download CSV', () =>
    download(isAll ? 'result.csv' : `result-first-${length}-rows.csv`, spreadsheetCsv({ ...table, rows: grid.rows() })),
  );
  if (views.length > 0) save.style.marginLeft = '12px';

  function show(view: View): void {
    switches.forEach((control, index) => {
      control.ariaPressed = String(views[index] === view);
      control.style.background = views[index] === view ? '#4c78a855' : 'none';
    });
    setShown(grid.view, view === 'Table', 'block');
    setShown(charts.view, view !== 'Table', 'block');
    if (view !== 'Table') charts.show(view, grid.rows());
  }

  const cut = `The result has ${totalOf(table)}. Sorting, charts and the CSV cover only the first ${grouped(length)}.`;
  const explorer = element(
    'div',
    '',
    row(...switches, save),
    grid.view,
    charts.view,
    isAll ? '' : row(element('span', FAINT, cut)),
  );
  Object.assign(explorer, { role: 'group', ariaLabel: 'Result explorer' });
  // Otherwise Jupyter takes the keys: b would insert a cell. Shortcuts such as Ctrl+S and Shift+Enter still reach it.
  explorer.onkeydown = (event) => {
    if (!event.ctrlKey && !event.metaKey && !(event.shiftKey && event.key === 'Enter') && event.key !== 'Escape')
      event.stopPropagation();
  };
  show('Table');
  root.firstElementChild!.replaceWith(explorer);
}
