import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { escapeHtml } from './html.js';

const STYLE = `
:root { color-scheme: light dark; --text: #24292f; --page: #ffffff; }
@media (prefers-color-scheme: dark) { :root { --text: #e3e6ea; --page: #15171a; } }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: var(--text); background: var(--page);
  font: 15px/1.55 system-ui, sans-serif; }`;

export function plotlySource(): string {
  return readFileSync(createRequire(import.meta.url).resolve('plotly.js-cartesian-dist-min'), 'utf8');
}

/** A whole page that needs no other file. It has one copy of plotly.js, if a chart or a table could use it. */
export function offlinePage(title: string, body: string, style = ''): string {
  const inert = (source: string): string => source.replace(/<(?=\/script|!--)/gi, '\\x3c');
  const plotly = /class="typespark-(chart|table)\b/.test(body)
    ? `<script>${inert(plotlySource())}\n;window.typesparkPlotly = Promise.resolve(window.Plotly)</script>`
    : '';
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}${style}</style>
${plotly}
</head>
<body>
${body}
</body>
</html>
`;
}
