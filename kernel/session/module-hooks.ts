import nodeModule, { type LoadFnOutput, type ResolveFnOutput } from 'node:module';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { HookData } from './module-hooks-thread.js';
import { beforeMappingFrames, registerSource, registerText } from './traceback.js';
import { type CompiledModule, UsersModules, isUsersUrl } from './users-modules.js';

interface HookContext {
  readonly conditions?: Iterable<string>;
  readonly parentURL?: string;
}

type Hook<Output> = (
  name: string,
  context: HookContext,
  next: (name: string, context: HookContext) => Output,
) => Output;

/** Node has this from 22.15 on. */
const { registerHooks } = nodeModule as {
  registerHooks?(hooks: { resolve: Hook<ResolveFnOutput>; load: Hook<LoadFnOutput> }): unknown;
};

let hasHooks = false;

function noteCompiled({ url, path, map, text }: CompiledModule): void {
  registerSource(url, { label: path, maps: [map] });
  registerText(path, text);
}

/** These hooks hear of `require` too, which keeps Node's own rules. */
function isImport({ conditions = [] }: HookContext): boolean {
  return [...conditions].includes('import');
}

function hookThisThread(modules: UsersModules): void {
  registerHooks!({
    resolve(specifier, context, next) {
      const { parentURL } = context;
      if (!isUsersUrl(parentURL) || !isImport(context)) return next(specifier, context);
      let found;
      try {
        found = next(modules.beforeResolving(specifier, parentURL), context);
      } catch (error) {
        found = next(modules.resolveAsTypeScript(specifier, parentURL, error), context);
      }
      return modules.withEdition(found, parentURL);
    },
    load: (url, context, next) => (isImport(context) ? modules.load(url) : undefined) ?? next(url, context),
  });
}

function hookOnAnotherThread(notebookUrl: string): void {
  const { port1: port, port2: theirs } = new MessageChannel();
  // A file can throw as it loads, before a listener on the port would have been called.
  beforeMappingFrames(() => {
    for (let next; (next = receiveMessageOnPort(port));) noteCompiled(next.message as CompiledModule);
  });
  const data: HookData = { port: theirs, notebookUrl };
  nodeModule.register(new URL('module-hooks-thread.js', import.meta.url), { data, transferList: [theirs] });
}

/** The hooks slow every import, so they start only when a cell needs them. */
export function startModuleHooks(notebookUrl: string): void {
  if (hasHooks) return;
  hasHooks = true;
  if (registerHooks) hookThisThread(new UsersModules(notebookUrl, noteCompiled));
  else hookOnAnotherThread(notebookUrl);
}
