// What a cell gets when it imports `tslab`, so that a notebook written for that kernel runs unchanged.
import { randomUUID } from 'node:crypto';
import { output } from '../../display/output.js';
import { VERSION, typescriptVersion } from '../installation.js';

/** tslab's display API. */
export interface Display {
  javascript(code: string): void;
  html(html: string): void;
  markdown(markdown: string): void;
  latex(latex: string): void;
  svg(svg: string): void;
  png(bytes: Uint8Array): void;
  jpeg(bytes: Uint8Array): void;
  gif(bytes: Uint8Array): void;
  pdf(bytes: Uint8Array): void;
  text(text: string): void;
  /** Shows content of any MIME type. */
  raw(contentType: string, content: string | Uint8Array): void;
}

function displayWith(raw: Display['raw']): Display {
  const as = (contentType: string) => (content: string | Uint8Array) => raw(contentType, content);
  return {
    javascript: as('text/javascript'),
    html: as('text/html'),
    markdown: as('text/markdown'),
    latex: as('text/latex'),
    svg: as('image/svg+xml'),
    png: as('image/png'),
    jpeg: as('image/jpeg'),
    gif: as('image/gif'),
    pdf: as('application/pdf'),
    text: as('text/plain'),
    raw,
  };
}

/** Each call adds an output. */
export const display: Display = displayWith((contentType, content) => output().show({ [contentType]: content }));

/** A display of one output, which each call replaces. */
export function newDisplay(): Display {
  const id = randomUUID();
  let update = false;
  return displayWith((contentType, content) => {
    output().show({ [contentType]: content }, { id, update });
    update = true;
  });
}

/** The versions of what runs the notebook. */
export const versions = { tslab: `typespark ${VERSION}`, typescript: typescriptVersion(), node: process.version };

export default { display, newDisplay, versions };
