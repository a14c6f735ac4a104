import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import type { Outcome, ScopeName } from '../../magics/magic.js';
import type { CellHooks } from '../compiler/hooks.js';
import { print } from './cell-output.js';
import { currentRun } from './cell-run.js';
import { ask, sendEvent } from './channel.js';
import { loadAhead } from './head-start.js';
import { NOTEBOOK_FILE, importModule } from './imports.js';
import type { Scope } from './scope.js';
import { Escaped, ReportedError, registerSource, typedPlace } from './traceback.js';

type CompiledFunction = (variables: object, hooks: CellHooks) => Promise<Outcome>;

interface Progress {
  readonly declared: Set<string>;
  statement?: [line: number, column: number];
}

const META = { url: pathToFileURL(NOTEBOOK_FILE).href, filename: NOTEBOOK_FILE, dirname: dirname(NOTEBOOK_FILE) };

function hooksFor(scope: Scope, progress: Progress): CellHooks {
  return {
    import: importModule,
    meta: META,
    declared: (...names) => names.forEach((name) => progress.declared.add(name)),
    reached: (line, column) => void (progress.statement = [line, column]),
    async bindImports(specifier, bindings, options) {
      const run = currentRun();
      const module = await importModule(specifier, options);
      run.signal.throwIfAborted();
      for (const binding of bindings) {
        // A name that is not there and not used as a value is a type.
        if (!scope.linkImport(specifier, module, binding) && binding.isUsed)
          throw new SyntaxError(`'${specifier}' has no export named '${binding.imported}'.`);
        progress.declared.add(binding.local);
      }
    },
  };
}

/** Has a stretch of TypeScript checked and compiled, runs it, and tells the checker what it declared. */
export async function runCode(text: string, scope: Scope, scopeName: ScopeName, isChecked: boolean): Promise<Outcome> {
  const run = currentRun();
  const { label, id: cellId, signal } = run;
  const started = performance.now();
  // A timer may have replaced a frame since the last cell.
  scope.frames.update([], []);
  await scope.frames.settle(text);
  const compiling = ask('compile', { code: text, scope: scopeName, label, cellId, isChecked });
  loadAhead(text);
  const result = await compiling;
  run.compileMilliseconds += performance.now() - started;
  if ('error' in result) throw new ReportedError(result.error);
  const { unit, code, mentions, maps, warnings } = result.compiled;
  const progress: Progress = { declared: new Set() };
  const commit = (): void => {
    if (!run.cleanups.delete(commit)) return;
    progress.declared.forEach((name) => scope.makers.set(name, 'user'));
    sendEvent({ kind: 'ran', unit, declared: [...progress.declared] });
    scope.frames.update(mentions, progress.declared);
  };
  run.cleanups.add(commit);
  try {
    signal.throwIfAborted();
    if (warnings.length > 0) print('stderr', `${warnings.join('\n')}\n`);
    await scope.prepare(mentions);
    signal.throwIfAborted();
    const filename = `typespark-cell-${unit}`;
    registerSource(filename, { label, maps });
    const compiled = runInThisContext(code, { filename }) as CompiledFunction;
    const outcome = await compiled(scope.variables, hooksFor(scope, progress));
    return outcome?.value === undefined ? undefined : outcome;
  } catch (thrown) {
    throw new Escaped(thrown, progress.statement && typedPlace({ label, maps: maps.slice(1) }, ...progress.statement));
  } finally {
    commit();
  }
}
