import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { display } from '../../display/index.js';
import type { MagicHost, Outcome, ScopeName } from '../../magics/magic.js';
import { runSteps } from '../../magics/run-cell.js';
import type { SparkSession } from '../../spark/index.js';
import type { CellHooks } from '../compiler/hooks.js';
import { sendEvent } from './channel.js';
import { NOTEBOOK_FILE, findExport, importModule } from './imports.js';
import type { CompileResult } from './messages.js';
import { loadSpark } from './ready-values.js';
import { Scope } from './scope.js';
import { ReportedError, registerSource } from './traceback.js';

type CompiledFunction = (variables: object, hooks: CellHooks) => Promise<Outcome>;

function hooksFor(scope: Scope, declared: Set<string>): CellHooks {
  return {
    import: importModule,
    meta: { url: pathToFileURL(NOTEBOOK_FILE).href, filename: NOTEBOOK_FILE, dirname: dirname(NOTEBOOK_FILE) },
    declared: (...names) => names.forEach((name) => declared.add(name)),
    async bindImports(specifier, bindings, options) {
      const module = await importModule(specifier, options);
      for (const { local, imported, isUsed } of bindings) {
        const get = imported === '*' ? () => module : findExport(module, imported);
        // A name that is not there and not used as a value is a type.
        if (!get && isUsed) throw new SyntaxError(`'${specifier}' has no export named '${imported}'.`);
        if (get) scope.link(local, get);
        declared.add(local);
      }
    },
  };
}

/** Runs cells in the two scopes, and is what magics see of them. */
export class SessionHost implements MagicHost {
  /** Names the running cell in errors. */
  label = '';
  readonly #scopes = { session: new Scope('session'), local: new Scope('local') };
  readonly #compiling = new Map<number, (result: CompileResult) => void>();
  #nextRequest = 0;

  /** Takes the supervisor's answer to a request to compile. */
  receiveCompiled(id: number, result: CompileResult): void {
    this.#compiling.get(id)?.(result);
    this.#compiling.delete(id);
  }

  runText(text: string, scope: ScopeName): Promise<Outcome> {
    return runSteps(text, scope, this, display);
  }

  async runCode(text: string, scopeName: ScopeName): Promise<Outcome> {
    const { label } = this;
    const result = await new Promise<CompileResult>((resolve) => {
      this.#compiling.set(this.#nextRequest, resolve);
      sendEvent({ kind: 'compile', id: this.#nextRequest++, code: text, scope: scopeName, label });
    });
    if ('error' in result) throw new ReportedError(result.error);
    const { unit, code, mentions, maps } = result.compiled;
    const scope = this.#scopes[scopeName];
    await scope.prepare(mentions);
    const declared = new Set<string>();
    try {
      const run = runInThisContext(code, { filename: registerSource(unit, { label, text, maps }) }) as CompiledFunction;
      const outcome = await run(scope.variables, hooksFor(scope, declared));
      return outcome?.value === undefined ? undefined : outcome;
    } finally {
      declared.forEach((name) => scope.declaredByUser.add(name));
      sendEvent({ kind: 'ran', unit, declared: [...declared] });
    }
  }

  lookUp(name: string, scope: ScopeName): { value: unknown } | undefined {
    return this.#scopes[scope].has(name) ? { value: this.#scopes[scope].variables[name] } : undefined;
  }

  isDeclaredByUser(name: string, scope: ScopeName): boolean {
    return this.#scopes[scope].declaredByUser.has(name);
  }

  bind(name: string, value: unknown, type: string, scope: ScopeName): void {
    this.#scopes[scope].set(name, value);
    this.#scopes[scope].declaredByUser.delete(name);
    sendEvent({ kind: 'bound', name, type, scope });
  }

  async spark(): Promise<SparkSession> {
    return (await loadSpark())();
  }
}
