import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { stopSignal } from '../display/stop-signal.js';
import type { Outcome } from './magic.js';

const IS_WINDOWS = process.platform === 'win32';
const PART = /\\.|['"]|\$\{(\w+)\}|\$(\w+)|\{(\w+)\}/gs;

/** A command or a package install that failed. Its own output says why. */
class CommandError extends Error {
  override readonly name = 'CommandError';
}

/** Linux says so itself, which matters in a container with no `pgrep`. */
function childrenOf(pid: number): number[] {
  let list: string;
  try {
    const threads = `/proc/${pid}/task`;
    list = readdirSync(threads)
      .map((thread) => readFileSync(`${threads}/${thread}/children`, 'utf8'))
      .join(' ');
  } catch {
    list = spawnSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' }).stdout ?? '';
  }
  return list.match(/\d+/g)?.map(Number) ?? [];
}

/** The command stays in the session's process group, which ends with the kernel, so its children are looked up. */
function endTree(root: number): void {
  if (IS_WINDOWS) return void spawnSync('taskkill', ['/pid', String(root), '/t', '/f']);
  const tree = new Set([root]);
  for (const member of tree) childrenOf(member).forEach((pid) => tree.add(pid));
  for (const pid of tree) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has just ended.
    }
  }
}

/** Runs a command line, whose output goes to the cell. Stop ends it and all that it started. */
export async function runCommand(command: string, env: NodeJS.ProcessEnv, cwd?: string): Promise<void> {
  const signal = stopSignal();
  signal.throwIfAborted();
  const child = spawn(command, {
    cwd,
    shell: true,
    stdio: ['ignore', 'inherit', 'inherit'],
    env: { ...process.env, ...env },
  });
  const stop = (): void => endTree(child.pid!);
  signal.addEventListener('abort', stop);
  const [code, ending] = await once(child, 'exit').finally(() => signal.removeEventListener('abort', stop));
  if (code !== 0)
    throw new CommandError(`The command ${ending ? `was ended by ${ending}` : `ended with exit code ${code}`}.`);
}

/** A value goes through the environment, so the shell never reads it as a command. */
function withVariables(command: string, lookUp: (name: string) => Outcome): { line: string; env: NodeJS.ProcessEnv } {
  const env: NodeJS.ProcessEnv = {};
  let quote = '';
  const line = command.replace(PART, (whole, ...names: (string | undefined)[]) => {
    if (/^['"]$/.test(whole) && (quote === '' || quote === whole)) quote = quote ? '' : whole;
    const name = names[0] ?? names[1] ?? names[2];
    const found = name === undefined || (quote === "'" && whole.startsWith('$')) ? undefined : lookUp(name);
    if (!found || !['string', 'number', 'bigint', 'boolean'].includes(typeof found.value)) return whole;
    const variable = `TYPESPARK_VALUE_${Object.keys(env).length}`;
    env[variable] = String(found.value);
    const reference = IS_WINDOWS ? `%${variable}%` : `\${${variable}}`;
    return quote === '"' ? reference : `${quote}"${reference}"${quote}`;
  });
  return { line, env };
}

/** `!command`. `{name}` and `$name` stand for a variable's value, as one word. */
export async function runShell(command: string, lookUp: (name: string) => Outcome): Promise<undefined> {
  const { line, env } = withVariables(command, lookUp);
  try {
    await runCommand(line, env);
  } catch (error) {
    // As in IPython the cell goes on: `grep` with no match is no reason to stop a notebook.
    if (!(error instanceof CommandError) || stopSignal().aborted) throw error;
    console.error(error.message);
  }
}
