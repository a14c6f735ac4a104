import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stopSignal } from '../display/stop-signal.js';
import type { Outcome } from './magic.js';
import { endProcessTree } from './process-tree.js';
import { fillCmdLine, fillPosixLine } from './shell-variables.js';

/** A command or a package install that failed. Its own output says why. */
class CommandError extends Error {
  override readonly name = 'CommandError';
}

/** Runs a command line, whose output goes to the cell. Stop ends it and all that it started. */
export async function runCommand(command: string, env: NodeJS.ProcessEnv, cwd?: string): Promise<void> {
  const signal = stopSignal();
  signal.throwIfAborted();
  const child = spawn(command, {
    cwd,
    shell: true,
    windowsHide: true,
    stdio: ['ignore', 'inherit', 'inherit'],
    env: { ...process.env, ...env },
  });
  // The command stays in the session's process group, which ends with the kernel, so its children are looked up.
  const stop = (): void => endProcessTree(child.pid!);
  signal.addEventListener('abort', stop);
  const [code, ending] = await once(child, 'exit').finally(() => signal.removeEventListener('abort', stop));
  if (code !== 0)
    throw new CommandError(`The command ${ending ? `was ended by ${ending}` : `ended with exit code ${code}`}.`);
}

/** `!command`. `{name}` and `$name` stand for a variable's value, as one word. */
export async function runShell(command: string, lookUp: (name: string) => Outcome): Promise<undefined> {
  const { line, env } = (process.platform === 'win32' ? fillCmdLine : fillPosixLine)(command, lookUp);
  try {
    await runCommand(line, env);
  } catch (error) {
    // As in IPython the cell goes on: `grep` with no match is no reason to stop a notebook.
    if (!(error instanceof CommandError) || stopSignal().aborted) throw error;
    console.error(error.message);
  }
}
