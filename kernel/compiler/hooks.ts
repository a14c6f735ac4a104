/** The names under which compiled code has its scope's variables and its `CellHooks`. */
export const SCOPE = '__scope';
export const HOOKS = '__cell';

/** The global function that throws if the calling cell has been stopped. */
export const STOP_CHECK = '__checkStop';

export interface ImportBinding {
  readonly local: string;
  /** `*` is the whole module. */
  readonly imported: string;
  /** Whether the cell uses it as a value. */
  readonly isUsed: boolean;
}

/** What compiled code calls in place of the syntax that only a module may have. */
export interface CellHooks {
  import(specifier: string, options?: object): Promise<unknown>;
  bindImports(specifier: string, bindings: readonly ImportBinding[], options?: object): Promise<void>;
  /** Says that the declarations of these names have run. */
  declared(...names: string[]): void;
  /** Says which top-level statement starts, by its place in the JavaScript before the rewrite. */
  reached(line: number, column: number): void;
  readonly meta: object;
}
