import { excerpt } from '../excerpt.js';
import { installAdvice } from '../package-names.js';
import type { CellError } from '../session/messages.js';
import { plainTypes, withoutMarks } from './checked-text.js';
import { type TypeScript, ts } from './typescript.js';

/** Something wrong with a cell, at a stretch of its text. */
export interface Problem {
  readonly message: string;
  readonly start: number;
  readonly end: number;
  /** A doubt never stops a cell. */
  readonly isDoubt?: boolean;
}

const CANNOT_ASSIGN_TO_IMPORT = 2632;
const MODULE_NOT_FOUND = [2307, 2882];
const MOST_PROBLEMS_SHOWN = 10;

export function problemAt(node: TypeScript.Node, message: string): Problem {
  return { message: withoutMarks(message), start: node.getStart(), end: node.end };
}

export function toProblem({ code, messageText, start = 0, length = 1, file }: TypeScript.Diagnostic): Problem {
  let message = plainTypes(ts.flattenDiagnosticMessageText(messageText, '\n'));
  // An earlier cell's constants reach this one as imports.
  if (code === CANNOT_ASSIGN_TO_IMPORT)
    message = `${message.replace('an import', 'a constant')} Declare it again with const or let.`;
  if (MODULE_NOT_FOUND.includes(code)) message += installAdvice(file!.text.slice(start + 1, start + length - 1));
  return { message, start, end: start + length };
}

/** Each problem with its place, its line and carets. */
export function describeProblems(heading: string, problems: readonly Problem[], code: string, label: string): string[] {
  const shown = problems.slice(0, MOST_PROBLEMS_SHOWN).flatMap(({ message, start, end }) => {
    const lines = code.slice(0, start).split('\n');
    const column = lines.at(-1)!.length;
    return [
      `${heading}: ${message}`,
      `    at ${label}:${lines.length}:${column + 1}`,
      ...excerpt(code, lines.length, column, end - start),
    ];
  });
  const more = problems.length - MOST_PROBLEMS_SHOWN;
  return more > 0 ? [...shown, `… and ${more} more.`] : shown;
}

export function reportProblems(ename: string, problems: readonly Problem[], code: string, label: string): CellError {
  const traceback = describeProblems(`\x1b[31m${ename}\x1b[0m`, problems, code, label);
  return { ename, evalue: problems[0].message, traceback };
}
