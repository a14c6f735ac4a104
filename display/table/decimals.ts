import type { Table } from './table.js';

/** A point is about half as wide as a digit. */
function fractionWidth(text: string | null): number {
  const digits = /\.(.*)$/.exec(text ?? '')?.[1].length;
  return digits === undefined ? 0 : digits + 0.5;
}

/** For each cell, how many digits' widths to leave on its right so that a column's decimal points line up. */
export function alignDecimals(columns: Table['columns'], rows: Table['rows']): number[][] {
  const widths = rows.map((row) => row.map((text, index) => (columns[index].numeric ? fractionWidth(text) : 0)));
  const widest = columns.map((_, index) => Math.max(...widths.map((row) => row[index])));
  return widths.map((row, position) =>
    row.map((width, index) => (rows[position][index] === null ? 0 : widest[index] - width)),
  );
}
