import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { constants, runInThisContext } from 'node:vm';
import { ENTRY_POINTS } from '../installation.js';

export type Module = Record<string, unknown>;

/** Cells import as if they were this file. */
export const NOTEBOOK_FILE = join(process.cwd(), 'notebook.js');

const importFromNotebook = runInThisContext('(specifier, options) => import(specifier, options)', {
  filename: NOTEBOOK_FILE,
  importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
}) as (specifier: string, options?: object) => Promise<Module>;

export function importModule(specifier: string, options?: object): Promise<Module> {
  const own = ENTRY_POINTS.get(specifier);
  return importFromNotebook(own ? pathToFileURL(own).href : specifier, options);
}

/** The getter of an export. Node does not see every export of a CommonJS module, so its default is asked too. */
export function findExport(module: Module, name: string): (() => unknown) | undefined {
  const holder = [module, Object(module.default) as Module].find((candidate) => name in candidate);
  return holder && (() => holder[name]);
}
