import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './shared.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(PROJECT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const readPage = (page) => readFileSync(join(PROJECT, page), 'utf8');

/** A page's cells, in order: its TypeScript, and whatever starts with a magic. */
export function examplesOf(page) {
  return [...readPage(page).matchAll(/^```(\w+)\n([^]*?)^```/gm)]
    .filter(([, language, code]) => language === 'ts' || code.startsWith('%%'))
    .map(([, , code]) => code);
}
