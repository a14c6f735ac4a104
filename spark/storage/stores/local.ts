import { type Stats, existsSync } from 'node:fs';
import { open, readdir, readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, isAbsolute } from 'node:path';
import { illegalArgument } from '../../plan/errors.js';
import { checkFoldersAreApart } from '../folder-clashes.js';
import { retryWhileHeld } from './held-files.js';
import { WHOLE, publishStaged } from './publication.js';
import { checkStagingIsWhole, createStagingFolder, discardStagingFolder, recoverTarget } from './staging.js';
import { type Replacement, type Store, type StoredFile, readFailure } from './store.js';
import { setAbandoned } from './write-owner.js';

async function statOf(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw readFailure(path, message);
  }
}

async function readRange(path: string, start: number, end: number): Promise<Buffer> {
  const handle = await open(path).catch((error: Error) => Promise.reject(readFailure(path, error.message)));
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(end - start), 0, end - start, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

export function localFile(path: string, { size, mtimeMs, ctimeMs, ino }: Stats): StoredFile {
  return {
    path,
    size,
    version: [size, mtimeMs, ctimeMs, ino].join(),
    modified: mtimeMs,
    isLocal: true,
    read: (start, end) => readRange(path, start, end),
    fetch: () => Promise.resolve({ path, release: () => undefined }),
  };
}

async function filesBelow(
  path: string,
  mayEnter?: (name: string, depth: number) => boolean,
  depth = 0,
): Promise<StoredFile[] | undefined> {
  const info = await statOf(path);
  if (!info?.isDirectory()) return info && [localFile(path, info)];
  const names = (await readdir(path)).filter((name) => !name.startsWith('.') && (mayEnter?.(name, depth) ?? true));
  const below = await Promise.all(
    names.map((name) => filesBelow(`${path.replace(/\/$/, '')}/${name}`, mayEnter, depth + 1)),
  );
  return below.flatMap((files) => files ?? []);
}

/** Where a link leads, so that the data is replaced and the link stays. */
function target(path: string): Promise<string> {
  return realpath(path).catch(() => linkedPath(path));
}

/** `realpath` needs the folder to be there, and it is not while its old data is set aside. */
async function linkedPath(path: string): Promise<string> {
  const link = await readlink(path).catch(() => basename(path));
  return resolve(await realpath(dirname(path)).catch(() => dirname(path)), link);
}

async function list(...[path, mayEnter]: Parameters<Store['list']>): Promise<StoredFile[] | undefined> {
  if (!(await statOf(path))?.isFile()) await recoverTarget(await target(path));
  return filesBelow(path, mayEnter);
}

/** The folders of the target that make way for the new files. */
function replacedFolders(folder: string, files: readonly string[], replace: Replacement): string[] {
  if (replace === 'everything') return [WHOLE];
  if (replace === 'nothing') return [];
  const partitions = new Set(files.map((file) => dirname(file)));
  return [...partitions].filter((name) => name !== WHOLE && existsSync(join(folder, name)));
}

async function publish(staged: string, files: readonly string[], path: string, replace: Replacement): Promise<void> {
  const folder = await target(path);
  const inside = relative(folder, process.cwd());
  if (replace === 'everything' && !inside.startsWith('..') && !isAbsolute(inside))
    throw illegalArgument(`Overwriting ${path} would delete the current folder. Write to a folder of its own.`);
  checkStagingIsWhole(staged, path);
  if (replace !== 'everything') checkFoldersAreApart(folder, new Set(files.map((file) => dirname(file))));
  await retryWhileHeld(() => {
    // Stop can end this code among the renames. It then skips the `finally`, and the next read or write undoes them.
    setAbandoned(staged, true);
    try {
      publishStaged(staged, folder, files, replacedFolders(folder, files, replace));
    } finally {
      setAbandoned(staged, false);
    }
  });
}

export const localStore: Store = {
  list,
  publish,
  exists: async (path) => (await statOf(path)) !== undefined,
  // Beside the target, so that a rename can put it in place, and hidden, so that no reader takes it for data.
  stage: async (path) => createStagingFolder(await target(path)),
  unstage: discardStagingFolder,
};
