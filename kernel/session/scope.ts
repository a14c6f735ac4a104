import type { ScopeName } from '../../magics/magic.js';
import type { ImportBinding } from '../compiler/hooks.js';
import { READY_NAMES, type ReadyName, otherScopeAdvice } from '../ready-names.js';
import { FrameWatch } from './frame-watch.js';
import { type Module, findExport, importModule, isUsersFile } from './imports.js';
import { READY_VALUES } from './ready-values.js';

/** The top-level names of all cells so far. Compiled code reads them here, so a later cell can redeclare any. */
export class Scope {
  /** The object that compiled code reads and writes. */
  readonly variables: Record<string, unknown>;
  /** For each name that is not a ready one, who made it. */
  readonly makers = new Map<string, 'user' | 'magic'>();
  readonly frames: FrameWatch;
  readonly #name: ScopeName;
  /** The names that were imported from the user's own files. */
  readonly #fromFiles = new Map<string, { specifier: string; imported: string; get: () => unknown }>();

  constructor(name: ScopeName, isInOtherScope: (name: string) => boolean) {
    this.#name = name;
    // A name that no cell declared is a global, or else an error.
    const globals = new Proxy(Object.create(null) as object, {
      has: (_, key) => key in globalThis,
      get(_, key) {
        if (typeof key !== 'string' || key in globalThis) return Reflect.get(globalThis, key) as unknown;
        throw new ReferenceError(isInOtherScope(key) ? otherScopeAdvice(key, name) : `${key} is not defined`);
      },
    });
    this.variables = Object.create(globals) as Record<string, unknown>;
    this.frames = new FrameWatch(name, this.variables);
  }

  has(name: string): boolean {
    return Object.hasOwn(this.variables, name);
  }

  isReady(name: string): boolean {
    return Object.hasOwn(READY_NAMES[this.#name], name);
  }

  set(name: string, value: unknown): void {
    Object.defineProperty(this.variables, name, { value, writable: true, configurable: true, enumerable: true });
  }

  /** Gives the scope a name from a module, and says whether the module has it. */
  linkImport(specifier: string, module: Module, { local, imported }: Omit<ImportBinding, 'isUsed'>): boolean {
    const get = imported === '*' ? () => module : findExport(module, imported);
    if (get) this.#link(local, get);
    if (get && isUsersFile(specifier)) this.#fromFiles.set(local, { specifier, imported, get });
    return get !== undefined;
  }

  /** Loads those of the ready names that code is about to use, and reloads the files that were edited. */
  async prepare(mentions: readonly string[]): Promise<void> {
    for (const name of mentions) {
      if (!this.has(name) && this.isReady(name)) this.#link(name, await READY_VALUES[name as ReadyName]());
    }
    const modules = new Map<string, Promise<Module>>();
    for (const [local, { specifier, imported, get }] of [...this.#fromFiles]) {
      this.#fromFiles.delete(local);
      if (Object.getOwnPropertyDescriptor(this.variables, local)?.get !== get) continue;
      this.#fromFiles.set(local, { specifier, imported, get });
      if (!modules.has(specifier)) modules.set(specifier, importModule(specifier));
      try {
        this.linkImport(specifier, await modules.get(specifier)!, { local, imported });
      } catch (error) {
        // A file that is half edited must not stop the cells that do not use it.
        if (mentions.includes(local)) throw error;
      }
    }
  }

  /** Makes a name follow `get`, until something is assigned to it. */
  #link(name: string, get: () => unknown): void {
    Object.defineProperty(this.variables, name, {
      get,
      set: (value: unknown) => this.set(name, value),
      configurable: true,
      enumerable: true,
    });
  }
}
