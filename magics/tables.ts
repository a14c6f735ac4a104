import { escapeHtml } from '../display/html.js';
import { padTo, textWidth } from '../display/table/text-width.js';

type Rows = readonly (readonly string[])[];

/** Every row and every character, unlike the preview of a frame. */
export function htmlTable(headings: readonly string[], rows: Rows): string {
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag} style="text-align:left;white-space:pre-wrap">${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((row) => line('td', row)).join('');
  return `<div class="tex2jax_ignore mathjax_ignore"><table style="margin-left:0;table-layout:auto"><thead>${line('th', headings)}</thead><tbody>${body}</tbody></table></div>`;
}

export function textTable(headings: readonly string[], rows: Rows): string {
  const lines = [headings, ...rows];
  const widths = headings.map((_, column) => Math.max(...lines.map((line) => textWidth(line[column]))));
  return lines
    .map((line) =>
      line
        .map((cell, column) => padTo(cell, widths[column], 'right'))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
