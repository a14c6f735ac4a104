import { basename, dirname } from 'node:path';
import { escapeHtml } from '../../display/html.js';
import { offlinePage } from '../../display/offline-page.js';
import { type Cell, type Notebook, hasTag, isCode, textOf } from '../notebook/file.js';
import { codeBlock } from './code.js';
import { markdownHtml } from './markdown.js';
import { outputHtml } from './outputs.js';
import { REPORT_STYLE } from './style.js';

interface ReportOptions {
  /** The notebook's path. Its images are found beside it. */
  readonly path: string;
  readonly hidesCode: boolean;
  /** Shown at the top. */
  readonly warning?: string;
}

function cellHtml(cell: Cell, { path, hidesCode }: ReportOptions): string {
  const source = textOf(cell.source);
  if (cell.cell_type === 'markdown') return markdownHtml(source, dirname(path), cell.attachments);
  if (!isCode(cell)) return '';
  const showsCode = !hidesCode && !hasTag(cell, 'remove-input') && source.trim() !== '';
  const outputs = hasTag(cell, 'remove-output') ? [] : (cell.outputs ?? []);
  return [
    showsCode ? codeBlock(source, /^\s*%%?sql\b/.test(source) ? 'sql' : 'typescript') : '',
    // A traceback quotes the code.
    ...outputs.map((output) => outputHtml(showsCode ? output : { ...output, traceback: [] }, dirname(path))),
  ].join('');
}

function titleOf(cells: readonly Cell[]): string | undefined {
  const markdown = cells.filter(({ cell_type }) => cell_type === 'markdown').map(({ source }) => textOf(source));
  return /^# +(.+)/m.exec(markdown.join('\n'))?.[1];
}

/** A notebook as one HTML file that works offline. */
export function report(notebook: Notebook, options: ReportOptions): string {
  const cells = notebook.cells.filter((cell) => !hasTag(cell, 'remove-cell'));
  const sections = cells.map((cell) => cellHtml(cell, options)).filter((html) => html !== '');
  const warning = options.warning ? `<p class="warning">${escapeHtml(options.warning)}</p>\n` : '';
  const title = textOf(notebook.metadata.title ?? titleOf(cells) ?? basename(options.path, '.ipynb'));
  return offlinePage(
    title,
    `<main>\n${warning}${sections.map((html) => `<section>${html}</section>\n`).join('')}</main>`,
    REPORT_STYLE,
  );
}
