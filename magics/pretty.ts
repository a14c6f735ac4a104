import { escapeHtml } from '../display/html.js';
import { output } from '../display/output.js';
import { textWidth } from '../display/table/text-width.js';
import { defineMagic } from './magic.js';
import { htmlTable } from '../display/table/plain-html.js';

const RULE = /^\+(-+\+)+$/;

/** A value may hold a `|`, so a line is cut at the columns' widths. */
function cellsOf(line: string, widths: readonly number[]): string[] {
  let position = 1;
  return widths.map((width) => {
    const start = position;
    for (let filled = 0; filled < width && position < line.length; position++) filled += textWidth(line[position]);
    return line.slice(start, position++).trim();
  });
}

/** What `show` printed, as HTML, or undefined for any other text. */
function asHtml(text: string): string | undefined {
  const lines = text.trimEnd().split('\n');
  const [rule] = lines;
  const end = lines.lastIndexOf(rule);
  if (!RULE.test(rule) || lines[2] !== rule || end < 3) return undefined;
  const widths = rule.match(/-+/g)!.map(({ length }) => length);
  const [headings, ...rows] = [lines[1], ...lines.slice(3, end)].map((line) => cellsOf(line, widths));
  const footer = lines.slice(end + 1).join('\n');
  return htmlTable(headings, rows) + (footer && `<pre>${escapeHtml(footer)}</pre>`);
}

export const pretty = defineMagic({
  name: 'pretty',
  forms: ['cell'],
  summary: 'Runs TypeScript in the session, and shows what show() prints as an HTML table.',
  body: 'session',
  flags: {},
  run({ text }, host) {
    host.interceptPrinting((printed) => {
      const html = asHtml(printed);
      if (html) output().show({ 'text/html': html, 'text/plain': printed });
      return html !== undefined;
    });
    return host.runText(text, 'session');
  },
});
