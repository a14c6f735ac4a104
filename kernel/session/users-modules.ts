// What the module hooks do. They let the user's own files be TypeScript or JSON, and give an edited file a new URL,
// since Node never loads one URL twice.
import { readFileSync } from 'node:fs';
import type { ResolveFnOutput } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { stampOf } from '../file-stamp.js';
import { ENTRY_POINTS, builtFile } from '../installation.js';
import { askBlocking } from './blocking-channel.js';

/** What a traceback needs in order to show a TypeScript file's lines as typed. */
export interface CompiledModule {
  readonly url: string;
  readonly path: string;
  readonly map: string;
  readonly text: string;
}

interface LoadedFile {
  readonly stamp: string;
  readonly edition: number;
  readonly importers: Set<string>;
}

const OWN_FOLDER = pathToFileURL(builtFile('')).href;

export function isUsersUrl(url: string | undefined): url is string {
  return url !== undefined && url.startsWith('file:') && !url.includes('/node_modules/') && !url.startsWith(OWN_FOLDER);
}

function jsonModule(path: string): string {
  const text = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  try {
    JSON.parse(text);
  } catch (cause) {
    throw new SyntaxError(`${path} is not JSON: ${(cause as Error).message}`, { cause });
  }
  return `export default JSON.parse(${JSON.stringify(text)});`;
}

export class UsersModules {
  readonly #notebookUrl: string;
  readonly #onCompiled: (module: CompiledModule) => void;
  readonly #files = new Map<string, LoadedFile>();
  #editions = 0;

  constructor(notebookUrl: string, onCompiled: (module: CompiledModule) => void) {
    this.#notebookUrl = notebookUrl;
    this.#onCompiled = onCompiled;
  }

  /** What to ask Node for, when one of the user's files imports `specifier`. */
  beforeResolving(specifier: string, parentUrl: string): string {
    if (parentUrl === this.#notebookUrl) this.#forgetEdited();
    const own = ENTRY_POINTS.get(specifier);
    return own ? pathToFileURL(own).href : specifier;
  }

  /** The URL that TypeScript's rules give where Node's have failed with `error`. */
  resolveAsTypeScript(specifier: string, parentUrl: string, error: unknown): string {
    const source = askBlocking('resolveSource', { specifier, from: fileURLToPath(parentUrl) });
    if (!source) throw error;
    return pathToFileURL(source).href;
  }

  withEdition(found: ResolveFnOutput, parentUrl: string): ResolveFnOutput {
    if (!isUsersUrl(found.url) || found.url.includes('?')) return found;
    const path = fileURLToPath(found.url);
    const file = this.#files.get(path) ?? { stamp: stampOf(path), edition: this.#editions++, importers: new Set() };
    this.#files.set(path, file);
    file.importers.add(fileURLToPath(parentUrl));
    return { ...found, url: `${found.url}?typespark=${file.edition}` };
  }

  /** A TypeScript or JSON file as an ES module. Any other is left to Node. */
  load(url: string): { format: 'module'; source: string; shortCircuit: true } | undefined {
    const path = url.startsWith('file:') ? fileURLToPath(url) : '';
    if (!/\.(m?ts|tsx|json)$/.test(path)) return undefined;
    const source = path.endsWith('.json') ? jsonModule(path) : this.#compile(url, path);
    return { format: 'module', source, shortCircuit: true };
  }

  #compile(url: string, path: string): string {
    const file = askBlocking('compileFile', { path });
    if ('error' in file)
      throw new SyntaxError(stripVTControlCharacters([file.error.evalue, ...file.error.traceback.slice(1)].join('\n')));
    this.#onCompiled({ url, path, map: file.map, text: file.text });
    return file.code;
  }

  /** Forgets the files that were edited, and all that import them. */
  #forgetEdited(): void {
    const stale = new Set([...this.#files].flatMap(([path, { stamp }]) => (stampOf(path) === stamp ? [] : path)));
    for (const path of stale) {
      this.#files.get(path)?.importers.forEach((importer) => stale.add(importer));
      this.#files.delete(path);
    }
  }
}
