import { existsSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { constants, runInThisContext } from 'node:vm';
import { ENTRY_POINTS } from '../installation.js';
import { foreignImportAdvice, installAdvice, isDanfo, packageName } from '../package-names.js';
import { startModuleHooks } from './module-hooks.js';

export type Module = Record<string, unknown>;

/** Cells import as if they were this file. */
export const NOTEBOOK_FILE = join(process.cwd(), '__notebook__.js');

/** What Node's `import` refuses and its `require` loads: an addon, a folder, or a file without its extension. */
const NEEDS_REQUIRE = [
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
  'ERR_PACKAGE_PATH_NOT_EXPORTED',
];

const nodeRequire = createRequire(NOTEBOOK_FILE);
const importFromNotebook = runInThisContext('(specifier, options) => import(specifier, options)', {
  filename: NOTEBOOK_FILE,
  importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
}) as (specifier: string, options?: object) => Promise<Module>;

function isMissingPackage(specifier: string): boolean {
  const name = isBuiltin(specifier) ? undefined : packageName(specifier);
  return name !== undefined && !nodeRequire.resolve.paths(name)?.some((folder) => existsSync(join(folder, name)));
}

function notFound(specifier: string): Error {
  return Object.assign(new Error(`Cannot find module '${specifier}'.${installAdvice(specifier)}`), {
    code: 'MODULE_NOT_FOUND',
  });
}

/** Whether an import names one of the user's own files, which may be edited, and not a package. */
export function isUsersFile(specifier: string): boolean {
  if (ENTRY_POINTS.has(specifier)) return false;
  return /^(\.\.?(\/|$)|file:|[#~]|@\/)/.test(specifier) || isAbsolute(specifier) || isMissingPackage(specifier);
}

/** A cell's `require`. Node is not asked for a missing package, since it would remember that after an install. */
export const requireFromNotebook = new Proxy(nodeRequire, {
  apply(target, _self, [specifier]: [string]): unknown {
    if (typeof specifier === 'string' && !ENTRY_POINTS.has(specifier) && isMissingPackage(specifier))
      throw notFound(specifier);
    return target(ENTRY_POINTS.get(specifier) ?? specifier);
  },
});

export async function importModule(specifier: string, options?: object): Promise<Module> {
  const own = ENTRY_POINTS.get(specifier);
  if (own) return importFromNotebook(pathToFileURL(own).href);
  if (isDanfo(specifier) && isMissingPackage(specifier)) {
    const { danfo } = await import('../../display/danfo/danfo.js');
    return { ...danfo(), default: danfo() };
  }
  if (foreignImportAdvice(specifier) || /^typespark\/(?!package\.json$)/.test(specifier)) throw notFound(specifier);
  if (isUsersFile(specifier) || specifier.endsWith('.json')) startModuleHooks(pathToFileURL(NOTEBOOK_FILE).href);
  try {
    return await importFromNotebook(isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier, options);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isAboutThis = message?.includes(NOTEBOOK_FILE) || code === 'ERR_UNKNOWN_FILE_EXTENSION';
    if (!NEEDS_REQUIRE.includes(code!) || !isAboutThis) throw error;
    if (isMissingPackage(specifier)) throw notFound(specifier);
    let file;
    try {
      file = nodeRequire.resolve(specifier);
    } catch {
      throw code === 'ERR_MODULE_NOT_FOUND' ? new Error(`Cannot find module '${specifier}'.`) : error;
    }
    if (!/\.(c?js|node)$/.test(file)) throw error;
    const exported: unknown = nodeRequire(file);
    return { ...Object(exported), default: exported } as Module;
  }
}

/** The getter of an export. Node does not see every export of a CommonJS module, so its default is asked too. */
export function findExport(module: Module, name: string): (() => unknown) | undefined {
  const exported = Object(module.default) as Module;
  // A module that was compiled to CommonJS keeps its default export one level down, where its types do not.
  if (name === 'default' && exported.__esModule && 'default' in exported) return () => exported.default;
  const holder = [module, exported].find((candidate) => name in candidate);
  return holder && (() => holder[name]);
}
