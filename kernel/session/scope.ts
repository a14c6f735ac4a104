import type { ScopeName } from '../../magics/magic.js';
import { READY_NAMES, type ReadyName } from '../ready-names.js';
import { READY_VALUES } from './ready-values.js';

/** Behind every scope: a name that no cell declared is a global, or else an error. */
const GLOBALS = new Proxy(Object.create(null) as object, {
  has: (_, name) => name in globalThis,
  get(_, name) {
    if (typeof name === 'string' && !(name in globalThis)) throw new ReferenceError(`${name} is not defined`);
    return Reflect.get(globalThis, name) as unknown;
  },
});

/** The top-level names of all cells so far. Compiled code reads them here, so a later cell can redeclare any. */
export class Scope {
  /** The object that compiled code reads and writes. */
  readonly variables = Object.create(GLOBALS) as Record<string, unknown>;
  readonly declaredByUser = new Set<string>();
  readonly #name: ScopeName;

  constructor(name: ScopeName) {
    this.#name = name;
  }

  has(name: string): boolean {
    return Object.hasOwn(this.variables, name);
  }

  set(name: string, value: unknown): void {
    Object.defineProperty(this.variables, name, { value, writable: true, configurable: true, enumerable: true });
  }

  /** Makes a name follow `get`, until something is assigned to it. */
  link(name: string, get: () => unknown): void {
    Object.defineProperty(this.variables, name, {
      get,
      set: (value: unknown) => this.set(name, value),
      configurable: true,
      enumerable: true,
    });
  }

  /** Loads those of the ready names that code is about to use. */
  async prepare(names: readonly string[]): Promise<void> {
    for (const name of names) {
      if (!this.has(name) && Object.hasOwn(READY_NAMES[this.#name], name))
        this.link(name, await READY_VALUES[name as ReadyName]());
    }
  }
}
