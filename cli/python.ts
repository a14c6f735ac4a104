import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const IS_WINDOWS = process.platform === 'win32';
const CANDIDATES = IS_WINDOWS ? ['py', 'python', 'python3'] : ['python3', 'python'];

/** What a command prints, or undefined when it is missing or fails. */
export function outputOf(command: string, args: readonly string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** A Python on the PATH that is new enough for JupyterLab 4. */
export function findPython(): string | undefined {
  return CANDIDATES.find(
    (command) => outputOf(command, ['-c', 'import sys; print(sys.version_info >= (3, 9))']) === 'True',
  );
}

export function environmentPython(folder: string): string {
  return IS_WINDOWS ? join(folder, 'Scripts', 'python.exe') : join(folder, 'bin', 'python');
}

/** The folder of the active Python environment. */
export function pythonPrefix(): string {
  const prefix =
    process.env.VIRTUAL_ENV ||
    process.env.CONDA_PREFIX ||
    outputOf(findPython() ?? CANDIDATES[0], ['-c', 'import sys; print(sys.prefix)']);
  if (!prefix)
    throw new Error('--sys-prefix needs an active Python environment, and none was found. Use --user or --prefix.');
  return prefix;
}

/** Installs packages into a virtual environment, which is made if need be, and gives its Python. */
export function installInto(folder: string, packages: readonly string[]): string {
  const python = environmentPython(folder);
  const step = (command: string, args: string[], failure: string): void => {
    if (spawnSync(command, args, { stdio: 'inherit' }).status !== 0) throw new Error(failure);
  };
  if (outputOf(python, ['-m', 'pip', '--version']) === undefined) {
    const base = findPython();
    if (!base)
      throw new Error(
        'Python is missing. JupyterLab needs Python 3.9 or later: install it from python.org or your package manager, and try again.',
      );
    step(
      base,
      ['-m', 'venv', '--clear', folder],
      `Python could not make an environment in ${folder}. On Debian and Ubuntu, install python3-venv.`,
    );
  }
  step(
    python,
    ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...packages],
    `pip could not install ${packages.join(', ')}. Its own message is above.`,
  );
  return python;
}
