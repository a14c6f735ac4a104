import { existsSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { environmentPython } from '../../cli/python.js';

export const ENVIRONMENT = resolve(import.meta.dirname, '../../.venv');
export const PYTHON = environmentPython(ENVIRONMENT);
/** The tests' large Node tools are installed here, so that users of the clone do not download them. */
export const NODE_TOOLS = join(ENVIRONMENT, 'node-tools');

/** This process's environment, with the tests' Python tools first on the PATH. */
export const withPythonTools = (extra = {}) => ({
  ...process.env,
  PATH: `${dirname(PYTHON)}${delimiter}${process.env.PATH}`,
  ...extra,
});

export function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  return process.env.CHROMIUM_PATH ?? candidates.find((path) => existsSync(path));
}
