import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PLOTLY_FILE } from '../display/page-script.js';
import { SUPERVISOR_FLAGS, builtFile, dependencyFile } from '../kernel/installation.js';

const DEFAULT_NAME = 'typespark';
const LAUNCHER = 'launch.mjs';
const DEFAULT_DISPLAY_NAME = 'TypeScript (typespark)';

/** Where Jupyter looks for this user's kernels, by its documented rules. */
export function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Jupyter');
  if (process.platform === 'win32') return APPDATA ? join(APPDATA, 'jupyter') : join(homedir(), '.jupyter', 'data');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'jupyter');
}

export function prefixDataFolder(prefix: string): string {
  return resolve(prefix, 'share', 'jupyter');
}

/** The kernelspec outlives the package, as when npx's cache is cleared. It then says what to do. */
function launcherText(main: string): string {
  const advice = `typespark is no longer at ${main}. Install it again, and run "typespark install" to repair this kernel.`;
  return `import { existsSync } from 'node:fs';
const main = new URL(${JSON.stringify(pathToFileURL(main))});
if (existsSync(main)) await import(main);
else {
  console.error(${JSON.stringify(advice)});
  process.exitCode = 1;
}
`;
}

/** Writes the kernelspec, and gives its folder. */
export function writeKernelspec(dataFolder: string, givenName = DEFAULT_NAME, displayName?: string): string {
  if (!/^[a-z\d][\w.-]*$/i.test(givenName))
    throw new Error(`A kernel's name has letters, digits, ".", "_" and "-" only, unlike "${givenName}".`);
  const name = givenName.toLowerCase();
  const folder = join(dataFolder, 'kernels', name);
  const spec = {
    argv: [process.execPath, ...SUPERVISOR_FLAGS, join(folder, LAUNCHER), 'kernel', '{connection_file}'],
    display_name: displayName ?? (name === DEFAULT_NAME ? DEFAULT_DISPLAY_NAME : givenName),
    language: 'typescript',
    interrupt_mode: 'message',
    env: { TYPESPARK_KERNEL_NAME: name },
  };
  mkdirSync(folder, { recursive: true });
  // Jupyter refuses to serve a link, so this is a copy.
  copyFileSync(dependencyFile('plotly.js-cartesian-dist-min'), join(folder, PLOTLY_FILE));
  writeFileSync(join(folder, LAUNCHER), launcherText(builtFile('cli/main.js')));
  writeFileSync(join(folder, 'kernel.json'), `${JSON.stringify(spec, undefined, 2)}\n`);
  return folder;
}
