import { readFileSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { Marked, type TokenizerAndRendererExtension } from 'marked';
import temml from 'temml';
import { type Cell, textOf } from '../notebook/file.js';
import { codeBlock } from './code.js';

const IMAGE_TYPES: Readonly<Record<string, string | undefined>> = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.svg': 'image/svg+xml',
};

/** A notebook holds SVG as text, and other images in base64. */
export function imageUrl(type: string, content: unknown): string {
  const text = textOf(content);
  return `data:${type};base64,${text.trimStart().startsWith('<') ? Buffer.from(text).toString('base64') : text.replace(/\s/g, '')}`;
}

/** TeX as MathML, which needs no script and no font. As in Pandoc, "$5 and $6" is no formula. */
const MATH: TokenizerAndRendererExtension = {
  name: 'math',
  level: 'inline',
  start: (source) => source.indexOf('$'),
  tokenizer(source) {
    const [raw, display, inline] = /^(?:\$\$([^]+?)\$\$|\$(?!\s)([^$\n]+?)(?<!\s)\$(?!\d))/.exec(source) ?? [];
    return raw ? { type: 'math', raw, text: display ?? inline, displayMode: display !== undefined } : undefined;
  },
  renderer: ({ text, displayMode }) => temml.renderToString(text as string, { displayMode: displayMode as boolean }),
};

const marked = new Marked({ extensions: [MATH], renderer: { code: ({ text, lang }) => codeBlock(text, lang) } });

function embedded(address: string, folder: string, attachments: Cell['attachments']): string {
  const name = address
    .replaceAll('&amp;', '&')
    .replace(/(%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
  const [attached] = Object.entries(attachments?.[name.replace(/^attachment:/, '')] ?? {});
  if (attached && /^image\/[\w+.-]+$/.test(attached[0])) return imageUrl(...attached).replace(/["']/g, '');
  if (name.startsWith('data:')) return address;
  const [type, path] = [IMAGE_TYPES[extname(name).toLowerCase()], resolve(folder, name)];
  if (type && !/^(\w+:)?\/\//.test(name) && statSync(path, { throwIfNoEntry: false })?.isFile())
    return imageUrl(type, readFileSync(path, 'base64'));
  console.error(`The image ${address} is not a file here, so the report only links to it.`);
  return address;
}

/** Markdown as HTML, with its attached and local images inside it. */
export function markdownHtml(source: string, folder: string, attachments?: Cell['attachments']): string {
  return marked
    .parse(source, { async: false })
    .replace(
      /(<img\b[^>]*?\ssrc=)(["'])(.*?)\2/gi,
      (_, start: string, quote: string, address: string) =>
        start + quote + embedded(address, folder, attachments) + quote,
    );
}
