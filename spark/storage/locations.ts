import { stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { glob, isDynamicPattern } from 'tinyglobby';
import { SparkError, unsupported } from '../plan/errors.js';
import { STORAGE_ROOT, type Settings } from '../plan/settings.js';
import { sampleDataPath } from './sample-data/cache.js';

const DEFAULT_CONTAINER = /^(?:wasbs?|abfss?):\/\/\//i;
const SCHEME = /^([a-z][a-z\d+.-]+):/i;

function plainPath(path: string): string {
  const scheme = SCHEME.exec(path)?.[1].toLowerCase();
  if (scheme === 'file') return fileURLToPath(path.replace(/[?#]/g, encodeURIComponent));
  if (scheme && path.startsWith('//', scheme.length + 1))
    throw unsupported(`${scheme}:// paths`, 'Download the file, and give its local path.');
  return resolve(path);
}

/** Where a user's path is on this machine. `wasb:///` is the storage root, or else the sample data. */
async function localPath(path: string, settings: Settings): Promise<string> {
  if (!DEFAULT_CONTAINER.test(path)) return plainPath(path);
  const relative = path.replace(DEFAULT_CONTAINER, '');
  const root = settings.get(STORAGE_ROOT);
  return root ? join(plainPath(root), relative) : sampleDataPath(relative);
}

/** Spark passes over these, such as `_SUCCESS`. */
function isHidden(file: string): boolean {
  return /^[._]/.test(basename(file));
}

async function filesAt(location: string): Promise<string[] | undefined> {
  const info = await stat(location).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
    throw error;
  });
  if (info && !info.isDirectory()) return [location];
  if (info) return (await glob('*', { cwd: location, absolute: true })).filter((file) => !isHidden(file)).sort();
  const pattern = location.replaceAll('\\', '/');
  const matches = isDynamicPattern(pattern)
    ? await glob(pattern, { absolute: true, onlyFiles: false, expandDirectories: false })
    : [];
  if (matches.length === 0) return undefined;
  return (
    await Promise.all(
      matches
        .filter((match) => !isHidden(match))
        .sort()
        .map(filesAt),
    )
  ).flatMap((files) => files ?? []);
}

/** The files that a path names, in order: a file, a folder's files, or a glob's matches. */
export async function listFiles(path: string, settings: Settings): Promise<string[]> {
  const location = await localPath(path, settings);
  const files = await filesAt(location);
  if (files) return files;
  const isSample = DEFAULT_CONTAINER.test(path) && !settings.get(STORAGE_ROOT);
  const advice = isSample
    ? ' wasb:/// is the sample data: set TYPESPARK_STORAGE_ROOT to read a folder of your own.'
    : '';
  throw new SparkError(
    'PATH_NOT_FOUND',
    `The path ${path} does not exist${location === path || isSample ? '' : ` (looked at ${location})`}.${advice}`,
  );
}
