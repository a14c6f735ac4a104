import { randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { SILENT, toBundle } from './bundle.js';
import { jsonText } from './json-text.js';
import { type MimeBundle, output } from './output.js';

/** An output that is already shown. */
export interface DisplayHandle<Content> {
  /** Replaces the output, wherever in the notebook it is. */
  update(content: Content): void;
}

type Show<Content> = (content: Content) => DisplayHandle<Content>;

function shownAs<Content>(render: (content: Content) => MimeBundle | Promise<MimeBundle>): Show<Content> {
  return (content) => {
    const id = randomUUID();
    output().show(render(content), { id });
    const handle: DisplayHandle<Content> = { update: (next) => output().show(render(next), { id, update: true }) };
    return Object.defineProperty(handle, SILENT, { value: true });
  };
}

/** A notebook's format allows nothing else in these outputs. */
function checkedText(method: string, text: string): string {
  if (typeof text === 'string') return text;
  throw new TypeError(`display.${method} takes a string, not ${inspect(text, { depth: 0 })}.`);
}

function textBundle(method: 'html' | 'markdown', text: string): MimeBundle {
  return { [`text/${method}`]: checkedText(method, text), 'text/plain': text };
}

function base64Of(png: Uint8Array | string): string {
  if (typeof png !== 'string') return Buffer.from(png).toString('base64');
  if (!/[^A-Za-z\d+/=\s]/.test(png)) return png;
  throw new TypeError('display.png takes the bytes of an image, or their base64. For a file, pass readFileSync(path).');
}

/** `display` itself, and a method for each kind of content. */
export interface Display {
  /** Shows a value as it would be shown at the end of a cell: a frame as a table, a chart as a chart. */
  (value: unknown): DisplayHandle<unknown>;
  /** Shows HTML. It is not escaped. */
  html: Show<string>;
  /** Shows Markdown. */
  markdown: Show<string>;
  /** Shows a PNG image, from its bytes or their base64. */
  png: Show<Uint8Array | string>;
  /** Shows an SVG image, from its text. */
  svg: Show<string>;
  /** Shows a value as a JSON tree. */
  json: Show<unknown>;
}

/** Shows rich output in the notebook. Each call gives a handle that can update it. */
export const display: Display = Object.assign(shownAs(toBundle), {
  html: shownAs((html: string) => textBundle('html', html)),
  markdown: shownAs((markdown: string) => textBundle('markdown', markdown)),
  png: shownAs((png: Uint8Array | string) => ({ 'image/png': base64Of(png), 'text/plain': '[PNG image]' })),
  svg: shownAs((svg: string) => ({ 'image/svg+xml': checkedText('svg', svg), 'text/plain': '[SVG image]' })),
  json: shownAs((value: unknown) => {
    const text = jsonText(value, 2);
    return { 'application/json': JSON.parse(text) as unknown, 'text/plain': text };
  }),
});

/** Clears the cell's output. With `wait`, it stays until the next output arrives, which avoids flicker. */
export function clearOutput(wait: boolean | { wait: boolean } = false): void {
  output().clear(typeof wait === 'object' ? wait.wait : wait);
}

export { type Comm, comms } from './comms.js';
export { input } from './input.js';
export { type Progress, progress } from './progress.js';
