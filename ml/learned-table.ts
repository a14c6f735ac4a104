import { NO_MATH, escapeHtml } from '../display/html.js';
import type { MimeBundle } from '../display/output.js';
import { renderTable } from '../display/table/render.js';
import { SHOWN_ROWS } from '../display/table/table.js';
import { counted } from '../display/wording.js';

type Cell = string | number;

/** What a model learned, in brief. */
export interface LearnedTable {
  /** One line, such as `3 classes, 4 features`. */
  readonly facts: string;
  readonly columns: readonly string[];
  readonly rowCount: number;
  /** Called for the rows that are shown alone. */
  row(index: number): readonly Cell[];
}

export function brief(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(5)));
}

/** The positions of the entries that are not zero, the greatest in size first. */
export function byMagnitude(values: ArrayLike<number>): number[] {
  const positions: number[] = [];
  for (let index = 0; index < values.length; index++) if (values[index] !== 0) positions.push(index);
  return positions.sort((left, right) => Math.abs(values[right]) - Math.abs(values[left]));
}

export function listedTable(
  facts: string,
  columns: readonly string[],
  rows: readonly (readonly Cell[])[],
): LearnedTable {
  return { facts, columns, rowCount: rows.length, row: (index) => rows[index] };
}

/** A row for each feature in `order`, or for all, and a column for each entry of `series`. */
export function featureTable(
  facts: string,
  names: readonly (string | undefined)[],
  series: Readonly<Record<string, ArrayLike<number>>>,
  order?: readonly number[],
): LearnedTable {
  const columns = Object.values(series);
  return {
    facts,
    columns: ['feature', ...Object.keys(series)],
    rowCount: order?.length ?? columns[0].length,
    row(index) {
      const feature = order?.[index] ?? index;
      return [names[feature] ?? String(feature), ...columns.map((values) => values[feature])];
    },
  };
}

export function coefficientTable(
  names: readonly (string | undefined)[],
  coefficient: Float64Array,
  intercept: number,
): LearnedTable {
  const facts = `${counted(coefficient.length, 'feature')}, intercept ${brief(intercept)}`;
  return featureTable(facts, names, { coefficient }, byMagnitude(coefficient));
}

export function renderLearned(title: string, table: LearnedTable): MimeBundle {
  const cells = Array.from({ length: Math.min(table.rowCount, SHOWN_ROWS) }, (_, index) => table.row(index));
  const bundle = renderTable({
    columns: table.columns.map((name, index) => ({ name, type: '', numeric: typeof cells[0]?.[index] === 'number' })),
    rows: cells.map((row) => row.map((cell) => (typeof cell === 'number' ? brief(cell) : cell))),
    totalRows: table.rowCount,
  });
  return {
    'text/html': `<div class="${NO_MATH}"><b>${escapeHtml(title)}</b>: ${escapeHtml(table.facts)}</div>${bundle['text/html'] as string}`,
    'text/plain': `${title}: ${table.facts}\n${(bundle['text/plain'] as string).replace('\n\n', '\n')}`,
  };
}
