import { escapeFormula } from '../spreadsheet.js';
import type { Table } from './table.js';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const BYTE_ORDER_MARK = '\ufeff';

/** All text is quoted, so that a spreadsheet that splits at `;` cannot find a formula inside it either. */
const quoted = (text: string): string => `"${escapeFormula(text).replaceAll('"', '""')}"`;

/** CSV that is safe to open in a spreadsheet. The mark at its start tells Excel that it is UTF-8. */
export function spreadsheetCsv({ columns, rows }: Pick<Table, 'columns' | 'rows'>): string {
  const lines = rows.map((row) =>
    row.map((text, index) => (text === null ? '' : columns[index].numeric && NUMBER.test(text) ? text : quoted(text))),
  );
  return (
    BYTE_ORDER_MARK +
    [columns.map(({ name }) => quoted(name)), ...lines].map((line) => `${line.join(',')}\r\n`).join('')
  );
}
