import anser from 'anser';
import { escapeHtml } from '../../display/html.js';
import type { NotebookOutput } from '../../kernel/client/execute.js';
import { textOf } from '../notebook/file.js';
import { codeBlock } from './code.js';
import { imageUrl, markdownHtml } from './markdown.js';

/** Text as a terminal leaves it: in colour, and with what a carriage return went back over gone. */
function terminalText(text: string, className: string): string {
  const lines = text
    .split(/\r*\n/)
    .map((line) => line.split('\r').reduce((shown, next) => next + shown.slice(next.length)));
  return `<pre class="${className}">${anser.ansiToHtml(escapeHtml(lines.join('\n')), { use_classes: true })}</pre>`;
}

type Render = (content: unknown, folder: string) => string;

const image = (type: string): [string, Render] => [
  type,
  (content) => `<img src="${escapeHtml(imageUrl(type, content))}" alt="">`,
];

/** The richest first. */
const RENDERERS: readonly [string, Render][] = [
  ['text/html', (content) => `<div class="rich">${textOf(content)}</div>`],
  ['text/markdown', (content, folder) => markdownHtml(textOf(content), folder)],
  ['text/latex', (content, folder) => markdownHtml(textOf(content), folder)],
  ...['image/svg+xml', 'image/png', 'image/jpeg', 'image/gif'].map(image),
  ['application/json', (content) => codeBlock(JSON.stringify(content, undefined, 2), 'json')],
  ['text/plain', (content) => terminalText(textOf(content), 'text')],
];

export function outputHtml(output: NotebookOutput, folder: string): string {
  if (output.output_type === 'stream')
    return terminalText(textOf(output.text), output.name === 'stderr' ? 'stderr' : 'text');
  if (output.output_type === 'error') {
    const lines = (output.traceback ?? []) as string[];
    return terminalText(lines.join('\n') || `${textOf(output.ename)}: ${textOf(output.evalue)}`, 'error');
  }
  const data = (output.data ?? {}) as Record<string, unknown>;
  const found = RENDERERS.find(([type]) => type in data);
  if (found) return found[1](data[found[0]], folder);
  const types = Object.keys(data).join(', ');
  return types && terminalText(`A report cannot show an output of type ${types}.`, 'stderr');
}
