import { pathToFileURL } from 'node:url';
import { inspect, types } from 'node:util';
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { STEP_HEADING, stepsBehind } from '../../spark/plan/blame.js';
import { SCOPE } from '../compiler/hooks.js';
import { excerpt } from '../excerpt.js';
import { builtFile } from '../installation.js';
import type { CellError } from './messages.js';

/** Where compiled code came from. */
export interface Source {
  /** A cell's label, or a file's path. */
  readonly label: string;
  /** Source maps that lead from the code back to what was typed, in that order. */
  readonly maps: readonly string[];
}

const MOST_FRAMES = 20;
const OWN_FOLDER = pathToFileURL(builtFile('')).href;
const FRAME = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/;
const SCOPE_ACCESS = new RegExp(String.raw`\(0\s?, ${SCOPE}\.([^)]+)\)|${SCOPE}\.`, 'g');

const sources = new Map<string, Source>();
const texts = new Map<string, string>();
let registerPending: (() => void) | undefined;

/** An error whose text is already written, as the compiler's are. */
export class ReportedError extends Error {
  constructor(readonly report: CellError) {
    super(report.evalue);
  }
}

/** What a cell threw, with the statement that was running. That stands in where the error's own stack shows no cell. */
export class Escaped extends Error {
  constructor(
    readonly thrown: unknown,
    readonly place: string | undefined,
  ) {
    super();
  }
}

export function registerSource(fileName: string, source: Source): void {
  sources.set(fileName, source);
}

/** `register` is called before a frame is looked up, for sources that another thread has compiled. */
export function beforeMappingFrames(register: () => void): void {
  registerPending = register;
}

export function registerText(label: string, text: string): void {
  texts.set(label, text);
}

/** The place as typed. Lines count from 1 and columns from 0. */
export function typedPlace({ label, maps }: Source, line: number, column: number): string | undefined {
  let position = { line, column };
  for (const map of maps) {
    const earlier = originalPositionFor(new TraceMap(map), position);
    if (earlier.line === null) return undefined;
    position = earlier;
  }
  return `${label}:${position.line}:${position.column + 1}`;
}

function asTyped(text: string): string {
  return text.replace(SCOPE_ACCESS, '$1');
}

/** A frame with the place as typed, or nothing for one of the kernel's own. */
function typedFrame(frame: string): string[] {
  const [, name, file, line, column] = FRAME.exec(frame) ?? [];
  registerPending?.();
  const source = sources.get(file);
  if (!source) return ['kernel', 'magics'].some((folder) => frame.includes(`${OWN_FOLDER}/${folder}/`)) ? [] : [frame];
  const place = typedPlace(source, Number(line), Number(column) - 1);
  const owner = name && asTyped(name).replace(/^(Object|Proxy)\./, '');
  return place ? [`    at ${owner ? `${owner} (${place})` : place}`] : [];
}

/** Makes `error.stack` give places as they were typed, for code that prints an error itself. */
export function mapStacks(): void {
  Error.stackTraceLimit = 50;
  Error.prepareStackTrace = (error, frames) =>
    [
      asTyped(Error.prototype.toString.call(error)),
      ...frames.flatMap((frame) => typedFrame(`    at ${frame.toString()}`)),
    ].join('\n');
}

function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

function userFrames({ stack }: Error): string[] {
  return String(stack)
    .split(STEP_HEADING)[0]
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
    .flatMap(typedFrame)
    .filter((frame) => !frame.includes(OWN_FOLDER) && !/\bnode:|<anonymous>\)?$|\(index \d+\)/.test(frame))
    .map((frame) => frame.replace(/\?typespark=\d+/, ''));
}

function typedLine(frame: string): string[] {
  const [, , label, line, column] = FRAME.exec(frame) ?? [];
  return texts.has(label) ? excerpt(texts.get(label)!, Number(line), Number(column) - 1) : [];
}

/** The frames without a recursion's repeats, and with the line of the first that the user wrote. */
function shownFrames(all: readonly string[]): string[] {
  const frames = all.filter((frame, index) => frame !== all[index - 1]);
  const first = frames.findIndex((frame) => typedLine(frame).length > 0);
  return frames
    .slice(0, Math.max(MOST_FRAMES, first + 1))
    .flatMap((frame, index) => (index === first ? [frame, ...typedLine(frame)] : frame));
}

/** Where the lazy step at fault was built, unless that is the line that is shown already. */
function stepLines(error: Error, shown: string | undefined): string[] {
  const places = [...new Set(stepsBehind(error).flatMap((trace) => userFrames(trace).slice(0, 1)))];
  if (places.length === 0 || (places.length === 1 && lineOf(places[0]) === lineOf(shown))) return [];
  const heading = places.length === 1 ? STEP_HEADING : 'The step at fault is one of those built:';
  return [heading, ...places.flatMap((place) => [place, ...typedLine(place)])];
}

function lineOf(frame = ''): string {
  return String(FRAME.exec(frame)?.slice(2, 4));
}

function labelOf(frame: string): string | undefined {
  return FRAME.exec(frame)?.[2];
}

/** The statement that was running. A function that an action calls has a stack of its own, which does not lead there. */
function actionLines(error: Error, [action]: readonly string[]): string[] {
  if (!action || userFrames(error).some((frame) => labelOf(frame) === labelOf(action))) return [];
  return [action, ...typedLine(action)];
}

function report(thrown: unknown, place: string | undefined): CellError {
  const fallback = place ? [`    at ${place}`] : [];
  if (!isError(thrown)) {
    const evalue = `${inspect(thrown)} was thrown`;
    return { ename: 'Error', evalue, traceback: [`\x1b[31mError\x1b[0m: ${evalue}`, ...shownFrames(fallback)] };
  }
  const [ename, evalue] = [String(thrown.name), asTyped(String(thrown.message))];
  const causes = new Set<unknown>(thrown instanceof AggregateError ? (thrown.errors as unknown[]) : []);
  for (let error: unknown = thrown; isError(error) && error.cause !== undefined && !causes.has(error.cause);)
    causes.add((error = error.cause));
  // A cause that the message already quotes, such as what a UDF threw, adds only its frames.
  const isQuoted = (cause: unknown): cause is Error =>
    isError(cause) && cause.message !== '' && evalue.includes(cause.message);
  const frames = [...[...causes].filter(isQuoted).flatMap(userFrames), ...userFrames(thrown)];
  const showsCell = frames.some((frame) => typedLine(frame).length > 0);
  const others = [...causes]
    .filter((cause) => !isQuoted(cause))
    .flatMap((cause) =>
      isError(cause)
        ? [`Caused by ${cause.name}: ${asTyped(cause.message)}`, ...shownFrames(userFrames(cause))]
        : `Caused by ${inspect(cause)}`,
    );
  const heading = `\x1b[31m${ename}\x1b[0m: ${evalue}`;
  return {
    ename,
    evalue,
    traceback: [
      heading,
      ...shownFrames(showsCell ? frames : [...frames, ...fallback]),
      ...(showsCell ? actionLines(thrown, fallback) : []),
      ...stepLines(thrown, showsCell ? frames[0] : fallback[0]),
      ...others,
    ],
  };
}

export function describeError(error: unknown): CellError {
  try {
    const { thrown, place } = error instanceof Escaped ? error : { thrown: error, place: undefined };
    return thrown instanceof ReportedError ? thrown.report : report(thrown, place);
  } catch {
    const evalue = 'Something was thrown that cannot be shown.';
    return { ename: 'Error', evalue, traceback: [evalue] };
  }
}
