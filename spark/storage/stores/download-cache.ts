import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, readdirSync, rmSync, statSync } from 'node:fs';
import { mkdir, rename, stat, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import { stopSignal } from '../../../display/stop-signal.js';
import { SparkError, stopped } from '../../plan/errors.js';
import { CACHE_LIMIT, type Settings, parseByteSize } from '../../plan/settings.js';
import { cacheFolder } from '../cache-folder.js';
import { discard, retryWhileHeld } from './held-files.js';
import { type LocalCopy, readFailure } from './store.js';

const ATTEMPTS = 4;
const FIRST_PAUSE_MILLISECONDS = 200;
/** A partial download that has not grown for this long was left by a process that died. */
const ABANDONED_MILLISECONDS = 3_600_000;

/** How many queries of this process are reading each copy. */
const readers = new Map<string, number>();

export interface Download {
  readonly path: string;
  readonly version: string;
  /** Undefined where the server does not say. */
  readonly size: number | undefined;
  /** Starts the transfer. A `SparkError` is final; after any other fault it is tried again. */
  open(signal: AbortSignal): Promise<Readable>;
}

/** Tries a transfer again after a fault that may pass. */
export async function withRetries<Result>(
  path: string,
  attempt: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const signal = stopSignal();
  for (let count = 1; ; count++) {
    try {
      return await attempt(signal);
    } catch (error) {
      if (signal.aborted) throw stopped();
      if (error instanceof SparkError) throw error;
      const { code, cause, name } = error as NodeJS.ErrnoException;
      // The fault's own message may quote the URL, and with it a token.
      if (count === ATTEMPTS)
        throw readFailure(
          path,
          `the transfer failed ${ATTEMPTS} times (${code ?? (cause as NodeJS.ErrnoException | undefined)?.code ?? name})`,
        );
      await setTimeout(FIRST_PAUSE_MILLISECONDS * 2 ** (count - 1), undefined, { signal }).catch(() =>
        Promise.reject(stopped()),
      );
    }
  }
}

/** Removes the copies that were used longest ago, until the rest fit the limit. Those in use stay. */
function trim(folder: string, limit: number): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const info = statSync(join(folder, name), { throwIfNoEntry: false });
    return info
      ? [{ path: join(folder, name), isPartial: name.startsWith('.'), size: info.size, used: info.mtimeMs }]
      : [];
  });
  let total = entries.reduce((sum, { size }) => sum + size, 0);
  for (const { path, isPartial, size, used } of entries.sort((left, right) => left.used - right.used)) {
    if (isPartial ? Date.now() - used < ABANDONED_MILLISECONDS : total <= limit || readers.has(path)) continue;
    try {
      rmSync(path, { force: true });
      total -= size;
    } catch {
      // On Windows, another kernel is reading it. The next query's trim tries again.
    }
  }
}

/** Another kernel may have fetched the same version meanwhile, and Windows replaces no file that is being read. */
async function putInPlace(partial: string, target: string, size: number): Promise<void> {
  try {
    await retryWhileHeld(async () => {
      if (statSync(target, { throwIfNoEntry: false })?.size !== size) await rename(partial, target);
    });
  } catch (error) {
    throw readFailure(target, `the download could not be put there (${(error as NodeJS.ErrnoException).code})`);
  }
}

async function transfer(
  download: Download,
  target: string,
  onProgress: (bytes: number) => void,
  signal: AbortSignal,
): Promise<void> {
  const partial = join(dirname(target), `.${randomUUID()}`);
  let arrived = 0;
  try {
    const body = await download.open(signal);
    await pipeline(
      body,
      async function* (blocks: AsyncIterable<Buffer>) {
        for await (const block of blocks) {
          onProgress((arrived += block.length));
          yield block;
        }
      },
      createWriteStream(partial, { mode: 0o600 }),
      { signal },
    );
    if (download.size !== undefined && arrived !== download.size) throw cutShort();
    await putInPlace(partial, target, arrived);
  } finally {
    await discard(partial);
  }
}

/** Downloads a file to `target`, where it appears whole. */
export function downloadTo(target: string, download: Download, onProgress: (bytes: number) => void): Promise<void> {
  return withRetries(download.path, (signal) => transfer(download, target, onProgress, signal));
}

/** A remote file's copy in the cache, which is downloaded unless this version of it is there. */
export async function cachedCopy(
  download: Download,
  settings: Settings,
  onProgress: (bytes: number) => void,
): Promise<LocalCopy> {
  const folder = cacheFolder('downloads');
  const path = join(folder, createHash('sha256').update(`${download.path}\n${download.version}`).digest('hex'));
  await mkdir(folder, { recursive: true, mode: 0o700 });
  readers.set(path, (readers.get(path) ?? 0) + 1);
  const release = (): void => {
    if (readers.get(path)! > 1) readers.set(path, readers.get(path)! - 1);
    else readers.delete(path);
    if (readers.size === 0) trim(folder, parseByteSize(settings.get(CACHE_LIMIT)!)!);
  };
  try {
    const size = (await stat(path).catch(() => undefined))?.size;
    // The time only orders the copies for trimming, so a file that another program holds can do without it.
    if (size !== undefined && size === (download.size ?? size))
      await utimes(path, new Date(), new Date()).catch(() => undefined);
    else await downloadTo(path, download, onProgress);
    onProgress(download.size ?? 0);
    return { path, release };
  } catch (error) {
    release();
    throw error;
  }
}

/** A transfer that ended early, which is tried again. */
export function cutShort(): Error {
  return Object.assign(new Error('cut short'), { code: 'the connection was cut' });
}
