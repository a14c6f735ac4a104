// Fills a command's `{name}` and `$name`. A value goes through the environment, so the shell never reads it as a command.
import { type Outcome, UsageError } from './magic.js';

type LookUp = (name: string) => Outcome;

export interface FilledLine {
  readonly line: string;
  readonly env: NodeJS.ProcessEnv;
}

const NAME = String.raw`\$\{(\w+)\}|\$(\w+)|\{(\w+)\}`;
const POSIX_PART = new RegExp(String.raw`\\.|['"]|${NAME}`, 'gs');
const CMD_PART = new RegExp(String.raw`\^[^"]|\^?"|${NAME}`, 'gs');
/** cmd.exe reads a line again for a pipe or a batch file, and no quoting keeps these as text both times. */
const NOT_FOR_CMD = /["%\r\n]|!.*!/s;
const PLAIN_FOR_CMD = /^[\p{L}\p{N}_.:\\/+-]+$/u;

function textOf(name: string | undefined, lookUp: LookUp): string | undefined {
  const value = name === undefined ? undefined : lookUp(name)?.value;
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : undefined;
}

function addVariable(env: NodeJS.ProcessEnv, value: string): string {
  const variable = `TYPESPARK_VALUE_${Object.keys(env).length}`;
  env[variable] = value;
  return variable;
}

export function fillPosixLine(command: string, lookUp: LookUp): FilledLine {
  const env: NodeJS.ProcessEnv = {};
  let quote = '';
  const line = command.replace(POSIX_PART, (whole, ...names: (string | undefined)[]) => {
    if (/^['"]$/.test(whole) && (quote === '' || quote === whole)) quote = quote ? '' : whole;
    const value = quote === "'" && whole.startsWith('$') ? undefined : textOf(names[0] ?? names[1] ?? names[2], lookUp);
    if (value === undefined) return whole;
    const reference = `\${${addVariable(env, value)}}`;
    return quote === '"' ? reference : `${quote}"${reference}"${quote}`;
  });
  return { line, env };
}

/** To a program on Windows a backslash before a quote is an escape, so those at the end of a text are kept apart. */
function splitBackslashes(text: string): [before: string, backslashes: string] {
  let end = text.length;
  while (text[end - 1] === '\\') end--;
  return [text.slice(0, end), text.slice(end)];
}

/** For cmd.exe, where `^` escapes, only `"` quotes, and a backslash parts folders. */
export function fillCmdLine(written: string, lookUp: LookUp): FilledLine {
  // cmd.exe would drop all but the first line.
  const command = written.replace(/\\\r?\n/g, '');
  const env: NodeJS.ProcessEnv = {};
  // cmd.exe leaves the name of an empty variable as it is written.
  const reference = (text: string): string => text && `%${addVariable(env, text)}%`;
  let [line, position, isQuoted] = ['', 0, false];
  for (const { 0: whole, 1: braced, 2: bare, 3: plain, index } of command.matchAll(CMD_PART)) {
    if (whole === '"' || (whole === '^"' && isQuoted)) isQuoted = !isQuoted;
    const name = braced ?? bare ?? plain;
    const value = textOf(name, lookUp);
    if (value === undefined) continue;
    if (NOT_FOR_CMD.test(value))
      throw new UsageError(
        `The value of ${name} holds a double quote, a percent sign, a line break or a pair of !, which cmd.exe could run as a command. Pass it with execFileSync from node:child_process.`,
      );
    line += command.slice(position, index);
    position = index + whole.length;
    const [text, trailing] = splitBackslashes(value);
    if (isQuoted || PLAIN_FOR_CMD.test(value)) line += reference(text);
    else {
      const [before, leading] = splitBackslashes(line);
      line = `${before}"${leading}${text ? reference(text) : leading}"`;
    }
    line += command[position] === '"' ? trailing.repeat(2) : trailing;
  }
  return { line: line + command.slice(position), env };
}
