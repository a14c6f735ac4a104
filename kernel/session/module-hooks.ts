// Node's module hooks, which run on a thread of their own. They let the user's own files be TypeScript or JSON, and
// give an edited file a new URL, since Node never loads one URL twice.
import { readFileSync } from 'node:fs';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { stampOf } from '../file-stamp.js';
import { ENTRY_POINTS, builtFile } from '../installation.js';

export type HookQuestion = { readonly id: number } & (
  { readonly compile: string } | { readonly specifier: string; readonly from: string }
);

export interface HookAnswer {
  readonly id: number;
  readonly answer?: string;
  readonly failure?: string;
}

export interface HookData {
  readonly port: MessagePort;
  readonly notebookUrl: string;
}

interface LoadedFile {
  readonly stamp: string;
  readonly edition: number;
  readonly importers: Set<string>;
}

/** The main thread cannot answer while it waits in `import.meta.resolve`. */
const RESOLVE_MILLISECONDS = 3000;
const OWN_FOLDER = pathToFileURL(builtFile('')).href;

const files = new Map<string, LoadedFile>();
const waiting = new Map<number, (answer: HookAnswer) => void>();
let data: HookData;
let nextId = 0;

export const initialize: InitializeHook<HookData> = (given) => {
  data = given;
  data.port.on('message', (answer: HookAnswer) => waiting.get(answer.id)?.(answer));
};

function ask(question: { compile: string } | { specifier: string; from: string }): Promise<string | undefined> {
  const id = nextId++;
  return new Promise<string | undefined>((resolve, reject) => {
    waiting.set(id, ({ answer, failure }) => (failure ? reject(new SyntaxError(failure)) : resolve(answer)));
    if ('specifier' in question) setTimeout(() => resolve(undefined), RESOLVE_MILLISECONDS).unref();
    data.port.postMessage({ id, ...question });
  }).finally(() => waiting.delete(id));
}

function isUsers(url: string | undefined): url is string {
  return url !== undefined && url.startsWith('file:') && !url.includes('/node_modules/') && !url.startsWith(OWN_FOLDER);
}

/** Forgets the files that were edited, and all that import them. */
function forgetEdited(): void {
  const stale = new Set([...files].flatMap(([path, { stamp }]) => (stampOf(path) === stamp ? [] : path)));
  for (const path of stale) {
    files.get(path)?.importers.forEach((importer) => stale.add(importer));
    files.delete(path);
  }
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  if (!isUsers(parentURL)) return next(specifier, context);
  if (ENTRY_POINTS.has(specifier)) return next(pathToFileURL(ENTRY_POINTS.get(specifier)!).href, context);
  if (parentURL === data.notebookUrl) forgetEdited();
  const from = fileURLToPath(parentURL);
  let found;
  try {
    found = await next(specifier, context);
  } catch (error) {
    const source = await ask({ specifier, from });
    if (!source) throw error;
    found = await next(pathToFileURL(source).href, context);
  }
  if (!isUsers(found.url) || found.url.includes('?')) return found;
  const path = fileURLToPath(found.url);
  if (!files.has(path)) files.set(path, { stamp: stampOf(path), edition: nextId++, importers: new Set() });
  files.get(path)!.importers.add(from);
  return { ...found, url: `${found.url}?typespark=${files.get(path)!.edition}` };
};

export const load: LoadHook = async (url, context, next) => {
  const path = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (/\.(m?ts|tsx)$/.test(path)) return { format: 'module', source: await ask({ compile: url }), shortCircuit: true };
  if (!path.endsWith('.json')) return next(url, context);
  const text = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  try {
    JSON.parse(text);
  } catch (cause) {
    throw new SyntaxError(`${path} is not JSON: ${(cause as Error).message}`, { cause });
  }
  return { format: 'module', source: `export default JSON.parse(${JSON.stringify(text)});`, shortCircuit: true };
};
