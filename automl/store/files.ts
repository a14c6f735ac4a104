import { randomUUID } from 'node:crypto';
import { mkdir, readFile, readdir, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { discard, retryWhileHeld } from '../../spark/storage/stores/held-files.js';

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** A name beside `path` that `visibleNames` passes over. */
export const partialPath = (path: string): string => join(dirname(path), `.${randomUUID()}.partial`);

/** Flushed and then renamed into place, so that neither a crash nor another process meets half a file. */
export async function writeWhole(path: string, contents: Parameters<typeof writeFile>[1]): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const partial = partialPath(path);
  try {
    await writeFile(partial, contents, { flush: true });
    await retryWhileHeld(() => rename(partial, path));
  } finally {
    await discard(partial);
  }
}

export const writeJson = (path: string, value: unknown): Promise<void> =>
  writeWhole(path, `${JSON.stringify(value, undefined, 2)}\n`);

const isAbsent = (error: unknown): boolean => ['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '');

/** Undefined when there is no such file. On Windows, one that is being replaced cannot be opened for a moment. */
export async function readJson<Value>(path: string): Promise<Value | undefined> {
  try {
    const read = (): Promise<string> => readFile(path, 'utf8');
    return JSON.parse(await (process.platform === 'win32' ? retryWhileHeld(read) : read())) as Value;
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error instanceof SyntaxError ? new Error(`${path} is damaged: it is not JSON.`, { cause: error }) : error;
  }
}

/** Empty when there is no such folder. */
export async function visibleNames(folder: string): Promise<string[]> {
  try {
    return (await readdir(folder)).filter((name) => !name.startsWith('.')).sort();
  } catch (error) {
    if (isAbsent(error)) return [];
    throw error;
  }
}
