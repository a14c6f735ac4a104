import { randomUUID } from 'node:crypto';
import { type Stats, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { mkdir, open, readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join, relative, isAbsolute } from 'node:path';
import { illegalArgument } from '../../plan/errors.js';
import { type Replacement, type Store, type StoredFile, readFailure } from './store.js';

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

async function list(
  path: string,
  mayEnter?: (name: string, depth: number) => boolean,
  depth = 0,
): Promise<StoredFile[] | undefined> {
  const info = await statOf(path);
  if (!info?.isDirectory()) return info && [localFile(path, info)];
  const names = (await readdir(path)).filter((name) => !name.startsWith('.') && (mayEnter?.(name, depth) ?? true));
  const below = await Promise.all(names.map((name) => list(`${path.replace(/\/$/, '')}/${name}`, mayEnter, depth + 1)));
  return below.flatMap((files) => files ?? []);
}

/** Where a link leads, so that the data is replaced and the link stays. */
function target(path: string): Promise<string> {
  return realpath(path).catch(() => path);
}

/** Makes all the moves or none. They are synchronous, so nothing else in this process sees them half made. */
function moveAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let made = 0;
  try {
    for (const [from, to] of moves) {
      mkdirSync(dirname(to), { recursive: true });
      renameSync(from, to);
      made++;
    }
  } catch (error) {
    for (const [from, to] of moves.slice(0, made).reverse()) renameSync(to, from);
    throw error;
  }
}

async function publish(staged: string, files: readonly string[], path: string, replace: Replacement): Promise<void> {
  const folder = await target(path);
  if (!existsSync(folder)) return moveAll([[staged, folder]]);
  const old = `${staged}-old`;
  if (replace === 'everything') {
    const inside = relative(folder, process.cwd());
    if (!inside.startsWith('..') && !isAbsolute(inside))
      throw illegalArgument(`Overwriting ${path} would delete the current folder. Write to a folder of its own.`);
    moveAll([
      [folder, old],
      [staged, folder],
    ]);
  } else {
    const partitions =
      replace === 'partitions'
        ? [...new Set(files.map((file) => dirname(file)))].filter(
            (name) => name !== '.' && existsSync(join(folder, name)),
          )
        : [];
    moveAll([
      ...partitions.map((name) => [join(folder, name), join(old, name)] as const),
      ...files.map((file) => [join(staged, file), join(folder, file)] as const),
    ]);
  }
  rmSync(old, { recursive: true, force: true });
}

export const localStore: Store = {
  list,
  publish,
  exists: async (path) => (await statOf(path)) !== undefined,
  async stage(path) {
    // Beside the target, so that a rename can put it in place, and hidden, so that no reader takes it for data.
    const folder = join(dirname(await target(path)), `.typespark-staging-${randomUUID()}`);
    await mkdir(folder, { recursive: true });
    return folder;
  },
};
