import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { SCOPE } from '../compiler/hooks.js';
import { excerpt } from '../excerpt.js';
import { builtFile } from '../installation.js';
import type { CellError } from './messages.js';

interface CellSource {
  readonly label: string;
  readonly text: string;
  readonly maps: readonly string[];
}

const sources = new Map<string, CellSource>();
const OWN_FOLDER = pathToFileURL(builtFile('')).href;
const CELL_FRAME = /^\s*at (?:async )?(?:(.*) \()?(typespark-cell-\d+):(\d+):(\d+)\)?$/;
const SCOPE_ACCESS = new RegExp(String.raw`\(0\s?, ${SCOPE}\.([^)]+)\)|${SCOPE}\.`, 'g');

/** An error whose text is already written, as the compiler's are. */
export class ReportedError extends Error {
  constructor(readonly report: CellError) {
    super(report.evalue);
  }
}

/** Remembers where compiled code came from, and gives the file name to run it under. */
export function registerSource(unit: number, source: CellSource): string {
  const fileName = `typespark-cell-${unit}`;
  sources.set(fileName, source);
  return fileName;
}

function asTyped(text: string): string {
  return text.replace(SCOPE_ACCESS, '$1');
}

function describeCellFrame([, name, fileName, line, column]: RegExpExecArray, showsLine: boolean): string[] {
  const { label, text, maps } = sources.get(fileName)!;
  let position = { line: Number(line), column: Number(column) - 1 };
  for (const map of maps) {
    const earlier = originalPositionFor(new TraceMap(map), position);
    if (earlier.line === null) return [];
    position = earlier;
  }
  const place = `${label}:${position.line}:${position.column + 1}`;
  const owner = name && asTyped(name).replace(/^(Object|Proxy)\./, '');
  return [
    `    at ${owner ? `${owner} (${place})` : place}`,
    ...(showsLine ? excerpt(text, position.line, position.column) : []),
  ];
}

/** The user's frames, with cells' lines and columns as they were typed. */
function userFrames({ stack = '', cause }: Error): string[] {
  const lines: string[] = [];
  for (const frame of stack.split('\n').filter((line) => /^\s+at /.test(line))) {
    const inCell = CELL_FRAME.exec(frame);
    if (inCell) lines.push(...describeCellFrame(inCell, !lines.some((line) => line.includes('^'))));
    else if (!frame.includes(OWN_FOLDER) && !/\bnode:|\(<anonymous>\)|\(index \d+\)/.test(frame)) lines.push(frame);
  }
  return [...(cause instanceof Error ? userFrames(cause) : []), ...lines];
}

export function describeError(thrown: unknown): CellError {
  if (thrown instanceof ReportedError) return thrown.report;
  const [ename, evalue] =
    thrown instanceof Error ? [thrown.name, asTyped(thrown.message)] : ['Error', `${inspect(thrown)} was thrown`];
  return {
    ename,
    evalue,
    traceback: [`\x1b[31m${ename}\x1b[0m: ${evalue}`, ...(thrown instanceof Error ? userFrames(thrown) : [])],
  };
}
