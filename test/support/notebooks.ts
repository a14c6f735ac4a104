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

/** A notebook's text. A cell is its code, or an object with `markdown`, or with `code` and `tags`. */
export function notebookOf(...cells) {
  return JSON.stringify({
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: 'typespark', display_name: 'TypeScript (typespark)', language: 'typescript' } },
    cells: cells.map((cell, index) => {
      const { code, markdown, tags = [], outputs = [] } = typeof cell === 'string' ? { code: cell } : cell;
      const kind = markdown ? { cell_type: 'markdown' } : { cell_type: 'code', outputs, execution_count: null };
      return { ...kind, id: `cell-${index}`, metadata: { tags }, source: markdown ?? code };
    }),
  });
}
