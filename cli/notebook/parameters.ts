// The tags are papermill's, so a notebook works with both.
import { randomUUID } from 'node:crypto';
import { type Cell, type Notebook, hasTag, isCode, textOf } from './file.js';

const INJECTED = 'injected-parameters';
const IDENTIFIER = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

/** JSON stands for its value, and anything else is text. So is any value of a parameter whose default is text. */
function literalOf(value: string, isText: boolean): string {
  try {
    const parsed: unknown = JSON.parse(value);
    if (isText && typeof parsed !== 'string') return JSON.stringify(value);
    return /^-?\d+$/.test(value) && !Number.isSafeInteger(parsed) ? `${value}n` : value.trim();
  } catch {
    return JSON.stringify(value);
  }
}

function declaration(assignment: string, cells: readonly Cell[], defaults: Cell | undefined): string {
  const [, name, value] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined || name.match(IDENTIFIER)?.[0] !== name)
    throw new Error(
      `--param takes NAME=VALUE, where NAME could name a variable, unlike ${JSON.stringify(name ?? assignment)}.`,
    );
  const pattern = name.replaceAll('$', '\\$');
  const source = textOf(defaults?.source);
  if (defaults && !source.match(IDENTIFIER)?.includes(name))
    throw new Error(`The notebook's parameters cell has no ${name}.`);
  const declares = new RegExp(`^(const|let|var)\\s+${pattern}(?![\\w$])`, 'm');
  if (!defaults && cells.some((cell) => isCode(cell) && declares.test(textOf(cell.source))))
    throw new Error(
      `The notebook declares ${name} itself, which would undo --param. Give that cell the tag "parameters".`,
    );
  const isText = new RegExp(`(const|let|var|,)\\s+${pattern}\\s*(:\\s*string\\s*)?=\\s*['"\`]`).test(source);
  return `let ${name} = ${literalOf(value, isText)};`;
}

/** Adds a cell that sets the parameters: after the cell tagged `parameters`, or else before the first code. */
export function injectParameters(notebook: Notebook, assignments: readonly string[]): void {
  if (assignments.length === 0) return;
  const cells = notebook.cells.filter((cell) => !hasTag(cell, INJECTED));
  const defaults = cells.findLast((cell) => isCode(cell) && hasTag(cell, 'parameters'));
  const scope = /^\s*%%local\b/.test(textOf(defaults?.source)) ? ['%%local'] : [];
  const injected: Cell = {
    cell_type: 'code',
    ...(notebook.nbformat_minor >= 5 && { id: randomUUID() }),
    metadata: { tags: [INJECTED] },
    source: [...scope, ...assignments.map((assignment) => declaration(assignment, cells, defaults))].join('\n'),
    execution_count: null,
    outputs: [],
  };
  // %%configure starts a fresh session, which would lose them.
  const firstCode = cells.findIndex((cell) => isCode(cell) && !/^\s*%%configure\b/.test(textOf(cell.source)));
  notebook.cells = cells.toSpliced(
    defaults ? cells.indexOf(defaults) + 1 : firstCode < 0 ? cells.length : firstCode,
    0,
    injected,
  );
}
