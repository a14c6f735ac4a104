import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { cacheFolder } from '../spark/storage/cache-folder.js';
import { userDataFolder } from './kernelspec.js';
import { environmentPython, findPython, outputOf } from './python.js';

const IS_WINDOWS = process.platform === 'win32';

/** What the Microsoft Store's Python writes under AppData goes to a private copy, which Node does not see. */
function outsideAppData(name: string): string {
  return join(homedir(), '.typespark', name);
}

/** Where JupyterLab is installed for a user who has none. */
export function privateEnvironment(): string {
  const inCache = cacheFolder('jupyterlab');
  return IS_WINDOWS && !existsSync(environmentPython(inCache)) ? outsideAppData('jupyterlab') : inCache;
}

/** The command that starts JupyterLab: the user's own, or else the private one if it has been installed. */
export function findJupyterLab(): string[] | undefined {
  if (outputOf('jupyter-lab', ['--version']) !== undefined) return ['jupyter-lab'];
  const python = [findPython(), environmentPython(privateEnvironment())].find(
    (candidate) => candidate && outputOf(candidate, ['-c', 'import jupyterlab']) !== undefined,
  );
  return python === undefined ? undefined : [python, '-m', 'jupyterlab'];
}

/** Makes Jupyter see our kernelspec wherever it keeps its own data, and the kernel see its connection file. */
export function jupyterEnvironment(): NodeJS.ProcessEnv {
  return {
    ...(IS_WINDOWS && { JUPYTER_RUNTIME_DIR: outsideAppData('runtime') }),
    ...process.env,
    JUPYTER_PATH: [process.env.JUPYTER_PATH, userDataFolder()].filter(Boolean).join(delimiter),
  };
}
