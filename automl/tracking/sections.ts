import { NO_MATH, escapeHtml } from '../../display/html.js';
import type { MimeBundle } from '../../display/output.js';
import { grouped } from '../../display/wording.js';
import type { ColumnTreatment } from '../features/steps.js';
import type { MetricName } from '../metrics/scores.js';
import type { Iteration } from '../store/records.js';

/** A part of an output, in both of its forms. */
export interface Section {
  readonly html: string;
  readonly text: string;
}

const WIDTHS = [9, 52, 9, 8];

export const scoreText = (score: number | undefined): string =>
  score === undefined ? '' : String(Number(score.toPrecision(5)));

export const headingsOf = (metric: MetricName): string[] => ['iteration', 'model', 'rows', 'duration', metric];

export function cellsOf(
  { iteration, model, rowCount, seconds, metrics, error }: Iteration,
  metric: MetricName,
): string[] {
  const score = error === undefined ? scoreText(metrics[metric]) : `failed: ${error}`;
  return [String(iteration), model, grouped(rowCount), `${seconds.toFixed(1)} s`, score];
}

/** The widths are fixed, so that lines that are printed one by one line up. */
export const textLine = (cells: readonly string[], headings: readonly string[]): string =>
  cells
    .map((cell, index) => cell.padEnd(WIDTHS[index] ?? Math.max(10, headings[index].length)))
    .join('  ')
    .trimEnd();

function htmlTable(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag} style="text-align:left">${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  return `<table><thead>${line(headings, 'th')}</thead><tbody>${rows.map((row) => line(row, 'td')).join('')}</tbody></table>`;
}

export const tableSection = (headings: readonly string[], rows: readonly (readonly string[])[]): Section => ({
  html: htmlTable(headings, rows),
  text: [headings, ...rows].map((row) => textLine(row, headings)).join('\n'),
});

export const paragraph = (text: string): Section => ({ html: `<p>${escapeHtml(text)}</p>`, text });

export function featurizationSection(columns: readonly ColumnTreatment[]): Section {
  const dropped = columns.filter(({ treatment }) => treatment.startsWith('dropped')).map(({ column }) => column);
  const rest =
    dropped.length > 0 ? `; dropped: ${dropped.slice(0, 10).join(', ')}${dropped.length > 10 ? ', …' : ''}` : '';
  const text = `Featurization uses ${columns.length - dropped.length} of ${columns.length} columns${rest}`;
  const rows = columns.slice(0, 200).map(({ column, treatment }) => [column, treatment]);
  return {
    html: `<details><summary>${escapeHtml(text)}</summary>${htmlTable(['column', 'treatment'], rows)}</details>`,
    text,
  };
}

export const bundleOf = (sections: readonly Section[]): MimeBundle => ({
  'text/html': `<div class="${NO_MATH}">${sections.map(({ html }) => html).join('')}</div>`,
  'text/plain': sections.map(({ text }) => text).join('\n'),
});
