import type { BindingKind } from './declarations.js';

/** The file name, without its extension, of a cell that has run. */
export function cellModule(unit: number): string {
  return `__cell${unit}__`;
}

/** What the checker knows of one scope: for each name, the line that brings it into a new cell. */
export class ScopeTypes {
  readonly #lines: Map<string, string>;

  constructor(ready: Readonly<Record<string, string>>) {
    this.#lines = new Map(Object.entries(ready));
  }

  has(name: string): boolean {
    return this.#lines.has(name);
  }

  /** An import keeps a name's type, its doc comment and all its meanings, but cannot be assigned to. */
  addFromCell(name: string, kind: BindingKind, unit: number): void {
    const module = `'./${cellModule(unit)}.js'`;
    this.#lines.set(
      name,
      kind === 'variable'
        ? `declare let ${name}: typeof import(${module}).$${name};`
        : `import { $${name} as ${name} } from ${module};`,
    );
  }

  add(name: string, type: string): void {
    this.#lines.set(name, `declare let ${name}: ${type};`);
  }

  /** One line that declares the names that a cell mentions and does not declare. No other cell is then read. */
  headerFor(code: string, own: ReadonlyMap<string, BindingKind>): string {
    const words = new Set(code.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu));
    return `export {}; ${[...words].flatMap((word) => (own.has(word) ? [] : (this.#lines.get(word) ?? []))).join(' ')}\n`;
  }
}

/** What makes a cell's names importable. The `$` keeps them apart from any that the cell exports itself. */
export function footerFor(names: Iterable<string>): string {
  return `\n;export { ${[...names].map((name) => `${name} as $${name}`).join(', ')} };`;
}
