import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PACKAGE_ROOT } from '../kernel/installation.js';
import { findJupyterLab, jupyterEnvironment, privateEnvironment } from './jupyter.js';
import { userDataFolder, writeKernelspec } from './kernelspec.js';
import { findPython, installInto } from './python.js';

const JUPYTERLAB = 'jupyterlab>=4,<5';

function installJupyterLab(): string[] {
  const environment = privateEnvironment();
  if (findPython()) console.log(`JupyterLab was not found. Installing it into ${environment}, once.`);
  return [installInto(environment, [JUPYTERLAB]), '-m', 'jupyterlab'];
}

/** A clone's own notebooks, or a copy in the current folder when this is an installed package. */
function tutorialsFolder(): string {
  const own = join(PACKAGE_ROOT, 'notebooks');
  if (existsSync(join(PACKAGE_ROOT, 'tsconfig.json'))) return own;
  const copy = resolve('typespark-tutorials');
  cpSync(own, copy, { recursive: true, force: false });
  return copy;
}

export async function run(args: string[]): Promise<void> {
  writeKernelspec(userDataFolder());
  const [command, ...commandArgs] = findJupyterLab() ?? installJupyterLab();
  const hasFolder =
    (args.length > 0 && !args[0].startsWith('-')) ||
    args.some((arg) => /^--(notebook-dir|ServerApp\.root_dir)/.test(arg));
  // Jupyter refuses to run as root, as it often must in a container, unless it is told that this is meant.
  const asRoot = process.getuid?.() === 0 ? ['--allow-root'] : [];
  const lab = spawn(command, [...commandArgs, ...(hasFolder ? [] : [tutorialsFolder()]), ...asRoot, ...args], {
    stdio: 'inherit',
    env: jupyterEnvironment(),
  });
  // Ctrl+C reaches JupyterLab by itself, and it asks before it ends.
  process.on('SIGINT', () => undefined);
  process.on('SIGTERM', () => lab.kill('SIGTERM'));
  const [code] = (await once(lab, 'exit')) as [number | null];
  process.exitCode = code ?? 1;
}
