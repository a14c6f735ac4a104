import type { ScopeName } from '../../magics/magic.js';
import { READY_NAMES, otherScopeAdvice } from '../ready-names.js';
import type { CompileResult } from '../session/messages.js';
import { type BindingKind, topLevelNames } from './declarations.js';
import { type Problem, reportProblems, toProblem } from './diagnostics.js';
import { rewriteModule } from './rewrite.js';
import { ScopeTypes, cellModule, footerFor } from './scope-types.js';
import { COMPILER_OPTIONS, CellService } from './service.js';
import { ts } from './typescript.js';

/** A compiled cell whose declarations count once the session says that they ran. */
interface PendingCell {
  readonly scope: ScopeName;
  readonly text: string;
  readonly names: ReadonlyMap<string, BindingKind>;
}

/** Every import is kept, since a later cell may use it. */
const EMIT_OPTIONS = { ...COMPILER_OPTIONS, sourceMap: true, verbatimModuleSyntax: true, preserveConstEnums: true };

function freshScopes(): Record<ScopeName, ScopeTypes> {
  return { session: new ScopeTypes(READY_NAMES.session), local: new ScopeTypes(READY_NAMES.local) };
}

/** Checks each cell against those before it, and compiles it. */
export class CellCompiler {
  readonly #service: CellService;
  readonly #pending = new Map<number, PendingCell>();
  #scopes = freshScopes();
  #nextUnit = 0;

  constructor(folder: string) {
    this.#service = new CellService(folder);
  }

  compile(code: string, scope: ScopeName, label: string): CompileResult {
    const failure = (ename: string, problems: Problem[]): CompileResult => ({
      error: reportProblems(ename, problems, code, label),
    });
    const {
      outputText,
      sourceMapText,
      diagnostics = [],
    } = ts.transpileModule(code, { compilerOptions: EMIT_OPTIONS, reportDiagnostics: true });
    if (diagnostics.length > 0) return failure('SyntaxError', [toProblem(diagnostics[0], 0)]);
    const types = this.#scopes[scope];
    const names = topLevelNames(ts.createSourceFile('cell.ts', code, ts.ScriptTarget.Latest));
    const header = types.headerFor(code, names);
    const problems = this.#check(header, code, scope);
    if (problems.length > 0) return failure('TypeError', problems);
    try {
      const isScoped = (name: string): boolean => types.has(name) || !(name in globalThis);
      const { code: rewritten, map, mentions } = rewriteModule(outputText, isScoped, !/;\s*(\/\/.*\s*)*$/.test(code));
      this.#pending.set(this.#nextUnit, { scope, names, text: header + code + footerFor(names.keys()) });
      return { compiled: { unit: this.#nextUnit++, code: rewritten, mentions, maps: [map, sourceMapText!] } };
    } catch (error) {
      return failure((error as Error).name, [{ message: (error as Error).message, start: 0, length: 1 }]);
    }
  }

  /** Takes in the types of a cell that has run, and those of its values whose declarations were reached. */
  commit(unit: number, declared: readonly string[]): void {
    const cell = this.#pending.get(unit);
    this.#pending.delete(unit);
    if (!cell || cell.names.size === 0) return;
    this.#service.addModule(cellModule(unit), cell.text);
    for (const [name, kind] of cell.names) {
      if (kind === 'type' || declared.includes(name)) this.#scopes[cell.scope].addFromCell(name, kind, unit);
    }
  }

  declare(name: string, type: string, scope: ScopeName): void {
    this.#scopes[scope].add(name, type);
  }

  reset(): void {
    this.#scopes = freshScopes();
    this.#pending.clear();
  }

  #check(header: string, code: string, scope: ScopeName): Problem[] {
    const { service, currentFile } = this.#service;
    this.#service.setCurrent(header + code);
    const other = this.#scopes[scope === 'local' ? 'session' : 'local'];
    return service
      .getSemanticDiagnostics(currentFile)
      .map((diagnostic) => toProblem(diagnostic, header.length))
      .filter(({ start }) => start >= 0)
      .map((problem) => {
        const name = code.slice(problem.start, problem.start + problem.length);
        const isElsewhere = /^(Cannot find name|No value exists in scope)/.test(problem.message) && other.has(name);
        return isElsewhere ? { ...problem, message: otherScopeAdvice(name, scope) } : problem;
      });
  }
}
