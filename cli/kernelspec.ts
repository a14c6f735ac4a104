import { copyFileSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { PLOTLY_FILE } from '../display/page-script.js';
import { SUPERVISOR_FLAGS, builtFile, dependencyFile } from '../kernel/installation.js';
import { nodeLauncher, packageLauncher } from './launchers.js';

const DEFAULT_NAME = 'typespark';
const NODE_LAUNCHER = 'node.sh';
const PACKAGE_LAUNCHER = 'launch.mjs';
const DEFAULT_DISPLAY_NAME = 'TypeScript (typespark)';

/** Where Jupyter looks for this user's kernels, by its documented rules. */
export function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, JUPYTER_PLATFORM_DIRS = 'no', APPDATA, LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  const usesPlatformFolders = !/^(no?|false|off|0|0\.0)$/i.test(JUPYTER_PLATFORM_DIRS);
  if (process.platform === 'darwin')
    return join(homedir(), 'Library', usesPlatformFolders ? 'Application Support' : '', 'Jupyter');
  if (process.platform === 'win32' && usesPlatformFolders && LOCALAPPDATA) return join(LOCALAPPDATA, 'Jupyter');
  if (process.platform === 'win32') return APPDATA ? join(APPDATA, 'jupyter') : join(homedir(), '.jupyter', 'data');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'jupyter');
}

export function prefixDataFolder(prefix: string): string {
  return resolve(prefix, 'share', 'jupyter');
}

/** The start of the kernel's command. Windows has no `exec`, but its installers keep Node at one path. */
function writeNodeCommand(folder: string): string[] {
  // fnm's path to Node lasts only as long as one terminal.
  if (process.platform === 'win32')
    return [process.execPath.includes('fnm_multishells') ? realpathSync(process.execPath) : process.execPath];
  writeFileSync(join(folder, NODE_LAUNCHER), nodeLauncher(process.execPath));
  return ['/bin/sh', join(folder, NODE_LAUNCHER)];
}

/** Writes the kernelspec, and gives its folder. */
export function writeKernelspec(dataFolder: string, givenName = DEFAULT_NAME, displayName?: string): string {
  if (!/^[a-z\d][\w.-]*$/i.test(givenName))
    throw new Error(`A kernel's name has letters, digits, ".", "_" and "-" only, unlike "${givenName}".`);
  const name = givenName.toLowerCase();
  const folder = resolve(dataFolder, 'kernels', name);
  mkdirSync(folder, { recursive: true });
  const spec = {
    argv: [
      ...writeNodeCommand(folder),
      ...SUPERVISOR_FLAGS,
      join(folder, PACKAGE_LAUNCHER),
      'kernel',
      '{connection_file}',
    ],
    display_name: displayName ?? (name === DEFAULT_NAME ? DEFAULT_DISPLAY_NAME : givenName),
    language: 'typescript',
    interrupt_mode: 'message',
    env: { TYPESPARK_KERNEL_NAME: name },
  };
  // Jupyter refuses to serve a link, so this is a copy.
  copyFileSync(dependencyFile('plotly.js-cartesian-dist-min'), join(folder, PLOTLY_FILE));
  writeFileSync(join(folder, PACKAGE_LAUNCHER), packageLauncher(builtFile('cli/main.js')));
  writeFileSync(join(folder, 'kernel.json'), `${JSON.stringify(spec, undefined, 2)}\n`);
  return folder;
}
