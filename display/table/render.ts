import { escapeHtml } from '../html.js';
import type { MimeBundle } from '../output.js';
import type { Table } from './table.js';
import { padTo, textWidth } from './text-width.js';

/** How many rows of a frame a cell shows. */
export const SHOWN_ROWS = 20;
const SHOWN_CHARACTERS = 60;

function shortened(text: string): string {
  const characters = [...text.slice(0, 4 * SHOWN_CHARACTERS).replace(/\s/g, ' ')];
  return characters.length > SHOWN_CHARACTERS
    ? `${characters.slice(0, SHOWN_CHARACTERS - 1).join('')}…`
    : characters.join('');
}

function caption({ totalRows }: Table, shown: number): string {
  if (totalRows === undefined) return `The first ${shown} rows. There are more.`;
  const total = `${totalRows.toLocaleString('en-US')} row${totalRows === 1 ? '' : 's'}`;
  return shown < totalRows ? `The first ${shown} of ${total}` : total;
}

function asText(table: Table, rows: Table['rows']): string {
  const { columns } = table;
  const lines = [columns.map(({ name }) => name), columns.map(({ type }) => type), ...rows].map((row) =>
    row.map((cell) => shortened(cell ?? 'NULL')),
  );
  const widths = columns.map((_, index) => Math.max(...lines.map((line) => textWidth(line[index]))));
  const padded = lines.map((line) =>
    line
      .map((cell, index) => padTo(cell, widths[index], columns[index].numeric ? 'left' : 'right'))
      .join('  ')
      .trimEnd(),
  );
  return [...padded, caption(table, rows.length)].join('\n');
}

function asHtml(table: Table, rows: Table['rows']): string {
  const cell = (tag: 'th' | 'td', column: number, html: string): string =>
    `<${tag} style="text-align:${table.columns[column].numeric ? 'right' : 'left'}">${html}</${tag}>`;
  const faint = (text: string): string => `<span style="opacity:0.6;font-weight:normal">${escapeHtml(text)}</span>`;
  const head = table.columns.map(({ name, type }, index) =>
    cell('th', index, `${escapeHtml(name)}<br>${faint(shortened(type))}`),
  );
  const body = rows.map(
    (row) =>
      `<tr>${row.map((text, index) => cell('td', index, text === null ? faint('NULL') : escapeHtml(shortened(text)))).join('')}</tr>`,
  );
  // The classes keep MathJax from reading a value between dollar signs as a formula.
  return `<div class="tex2jax_ignore mathjax_ignore"><table style="margin-left:0"><thead><tr>${head.join('')}</tr></thead><tbody>${body.join('')}</tbody></table>${faint(caption(table, rows.length))}</div>`;
}

export function renderTable(table: Table): MimeBundle {
  const rows = table.rows.slice(0, SHOWN_ROWS);
  return { 'text/html': asHtml(table, rows), 'text/plain': asText(table, rows) };
}
