import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './shared.js';

export const readNotebook = (name) => JSON.parse(readFileSync(join(PROJECT, 'notebooks', `${name}.ipynb`), 'utf8'));

export function cellsOf(name, type = 'code') {
  return readNotebook(name)
    .cells.filter(({ cell_type }) => cell_type === type)
    .map(({ source }) => source.join(''));
}

export async function runNotebook(notebook, name) {
  const cells = [];
  for (const code of cellsOf(name)) cells.push(await notebook.run(code));
  return cells;
}
