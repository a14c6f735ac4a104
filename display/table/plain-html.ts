import { NO_MATH, escapeHtml } from '../html.js';

type Rows = readonly (readonly string[])[];

/** Every row and every character, unlike the preview of a frame. */
export function htmlTable(headings: readonly string[], rows: Rows): string {
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag} style="text-align:left;white-space:pre-wrap">${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((row) => line('td', row)).join('');
  return `<div class="${NO_MATH}"><table style="margin-left:0;table-layout:auto"><thead>${line('th', headings)}</thead><tbody>${body}</tbody></table></div>`;
}
