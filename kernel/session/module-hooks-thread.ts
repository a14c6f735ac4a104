// The module hooks of a Node without `registerHooks`, which runs them on a thread of their own.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { UsersModules, isUsersUrl } from './users-modules.js';

export interface HookData {
  /** Gets each file that is compiled. */
  readonly port: MessagePort;
  readonly notebookUrl: string;
}

let modules: UsersModules;

export const initialize: InitializeHook<HookData> = ({ port, notebookUrl }) => {
  modules = new UsersModules(notebookUrl, (compiled) => port.postMessage(compiled));
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  if (!isUsersUrl(parentURL)) return next(specifier, context);
  let found;
  try {
    found = await next(modules.beforeResolving(specifier, parentURL), context);
  } catch (error) {
    found = await next(modules.resolveAsTypeScript(specifier, parentURL, error), context);
  }
  return modules.withEdition(found, parentURL);
};

export const load: LoadHook = (url, context, next) => modules.load(url) ?? next(url, context);
