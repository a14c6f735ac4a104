import { excerpt } from '../excerpt.js';
import type { CellError } from '../session/messages.js';
import { type TypeScript, ts } from './typescript.js';

/** Something wrong with a cell, at a stretch of its text. */
export interface Problem {
  readonly message: string;
  readonly start: number;
  readonly length: number;
}

const CANNOT_ASSIGN_TO_IMPORT = 2632;
const MOST_PROBLEMS_SHOWN = 10;

/** `offset` is the length of what was put before the cell's text. */
export function toProblem(
  { code, messageText, start = 0, length = 1 }: TypeScript.Diagnostic,
  offset: number,
): Problem {
  const message = ts.flattenDiagnosticMessageText(messageText, '\n');
  // An earlier cell's constants reach this one as imports.
  return {
    message: code === CANNOT_ASSIGN_TO_IMPORT ? message.replace('an import', 'a constant') : message,
    start: start - offset,
    length,
  };
}

export function reportProblems(ename: string, problems: readonly Problem[], code: string, label: string): CellError {
  const traceback = problems.slice(0, MOST_PROBLEMS_SHOWN).flatMap(({ message, start, length }) => {
    const lines = code.slice(0, start).split('\n');
    const column = lines.at(-1)!.length;
    return [
      `\x1b[31m${ename}\x1b[0m: ${message}`,
      `    at ${label}:${lines.length}:${column + 1}`,
      ...excerpt(code, lines.length, column, length),
    ];
  });
  return { ename, evalue: problems[0].message, traceback };
}
