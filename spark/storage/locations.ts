import { homedir } from 'node:os';
import { resolve, sep } from 'node:path';
import { illegalArgument, unsupported } from '../plan/errors.js';
import { STORAGE_ROOT, type Settings } from '../plan/settings.js';
import { sampleDataPath } from './sample-data/cache.js';
import { localStore } from './stores/local.js';
import type { Store } from './stores/store.js';

export const DEFAULT_CONTAINER = /^(?:wasbs?|abfss?):\/\/\//i;
const AZURE = /^((?:wasbs?|abfss?):\/\/([^@/]+)@([^/?]+))([^?]*)$/i;
/** Hadoop's paths may have one slash, as in `dbfs:/data`. */
const SCHEME = /^([a-z][a-z\d+.-]+):\//i;

/** A user's path, resolved. */
export interface Location {
  readonly store: Store;
  readonly path: string;
  /** Whether `*` and its kin are a glob. In a web URL they are not. */
  readonly hasGlobs: boolean;
}

export function isSampleData(path: string, settings: Settings): boolean {
  return DEFAULT_CONTAINER.test(path) && !settings.get(STORAGE_ROOT);
}

/** The path with `wasb:///` replaced by the storage root, if one is set. */
export function underRoot(path: string, settings: Settings): string {
  const root = settings.get(STORAGE_ROOT);
  return root && DEFAULT_CONTAINER.test(path)
    ? path.replace(DEFAULT_CONTAINER, () => `${root.replace(/\/+$/, '')}/`)
    : path;
}

/** Whether a path is on this machine, and can be read with nothing to generate or announce. */
export function isLocalPath(path: string, settings: Settings): boolean {
  return (SCHEME.exec(underRoot(path, settings))?.[1].toLowerCase() ?? 'file') === 'file';
}

function localLocation(path: string): Location {
  // A Hadoop path is not percent-encoded, but a URL made by `pathToFileURL` is.
  const fromUrl = (rest: string): string =>
    rest
      .replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString())
      .replace(/^\/([a-z]:)/i, '$1');
  const plain = /^file:/i.test(path)
    ? fromUrl(path.replace(/^file:(\/\/(localhost)?)?/i, ''))
    : path.replace(/^~(?=[\\/])/, homedir);
  return { store: localStore, path: resolve(plain).replaceAll(sep, '/'), hasGlobs: true };
}

/** `wasb:///` is the storage root, or else the sample data. A remote store's client loads on first use. */
export async function locate(given: string, settings: Settings): Promise<Location> {
  if (given === '') throw illegalArgument('The path is empty.');
  if (isSampleData(given, settings)) return localLocation(await sampleDataPath(given.replace(DEFAULT_CONTAINER, '')));
  const path = underRoot(given, settings);
  const scheme = SCHEME.exec(path)?.[1].toLowerCase() ?? 'file';
  if (scheme === 'file') return localLocation(path);
  if (scheme === 'http' || scheme === 'https') {
    if (!URL.canParse(path)) throw illegalArgument(`The ${scheme}:// path is not a valid URL.`);
    const url = new URL(path);
    return {
      store: (await import('./stores/web.js')).webStore(url, settings),
      path: url.origin + url.pathname,
      hasGlobs: false,
    };
  }
  if (!/^(wasb|abfs)s?$/.test(scheme))
    throw unsupported(`${scheme}:// paths`, 'It reads local paths, https:// URLs and Azure storage.');
  // A `?` that is followed by a name and `=` starts a token, which must not be echoed. Any other is a glob.
  const [, root, name, host, rest] = AZURE.exec(path.replace(/\?(?![^/]*=)/g, '\0')) ?? [];
  if (!root)
    throw illegalArgument(
      `An Azure path is ${scheme}://container@account.blob.core.windows.net/path. A token goes in the setting fs.azure.sas.<container>.<host>.`,
    );
  const { AzureStore } = await import('./stores/azure/store.js');
  return {
    store: new AzureStore(root, { name, host }, settings),
    path: root + rest.replaceAll('\0', '?').replace(/\/+/g, '/').replace(/\/$/, ''),
    hasGlobs: true,
  };
}
