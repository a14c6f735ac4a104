import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const manifest = require('typespark/package.json') as { version: string; exports: Record<string, string> };

/** The folder that holds this package's package.json. */
export const PACKAGE_ROOT = dirname(require.resolve('typespark/package.json'));

export const VERSION = manifest.version;

/** The file behind each import that a cell can use with no node_modules beside the notebook. */
export const ENTRY_POINTS: ReadonlyMap<string, string> = new Map([
  ...Object.entries(manifest.exports)
    .filter(([, file]) => file.endsWith('.js'))
    .map(([subpath, file]) => [`typespark${subpath.slice(1)}`, join(PACKAGE_ROOT, file)] as const),
  ['tslab', builtFile('kernel/session/tslab.js')],
]);

/** Node's flags for a kernel's first process. It needs one helper thread, and each would keep megabytes of its own. */
export const SUPERVISOR_FLAGS = ['--v8-pool-size=1'];

export function builtFile(path: string): string {
  return join(PACKAGE_ROOT, 'dist', path);
}

export function dependencyFile(specifier: string): string {
  return require.resolve(specifier);
}

export function typescriptVersion(): string {
  return (require('typescript/package.json') as { version: string }).version;
}
