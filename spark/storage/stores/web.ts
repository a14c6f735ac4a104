import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { SparkError, unsupported } from '../../plan/errors.js';
import type { Settings } from '../../plan/settings.js';
import { type Download, cachedCopy, withRetries } from './download-cache.js';
import { dropBody, proxiedFetch } from './http/fetch.js';
import { throughProxy } from './http/proxy.js';
import { obeyingRetryAfter } from './http/retry-after.js';
import { localFile } from './local.js';
import { snapshotOf } from './snapshot.js';
import { type Store, type StoredFile, readFailure } from './store.js';

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];

/** Whether it holds part of the file's own bytes. A range of an encoded file counts encoded bytes, and cannot be decoded. */
function isPlainRange({ status, headers }: Response): boolean {
  return status === 206 && (headers.get('content-encoding') ?? 'identity').toLowerCase() === 'identity';
}

const bodyOf = ({ body }: Response): Readable => (body ? Readable.fromWeb(body as never) : Readable.from([]));

/** A file behind an `http:` or `https:` URL. A query or a password goes to the server, and never into a message. */
export function webStore(url: URL, settings: Settings): Store {
  const path = url.origin + url.pathname;
  const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  const headers = {
    'accept-encoding': 'identity',
    ...(url.username && { authorization: `Basic ${Buffer.from(credentials).toString('base64')}` }),
  };

  async function request(range: string | undefined, signal: AbortSignal): Promise<Response> {
    // On Node 20, undici fails on a signal whose listeners have no limit, as Stop's have none.
    const init = {
      headers: { ...headers, ...(range && { range: `bytes=${range}` }) },
      signal: AbortSignal.any([signal]),
    };
    const response = await obeyingRetryAfter(url.host, () => proxiedFetch(path + url.search, init), dropBody);
    if (response.ok || (range && response.status === 416)) return response;
    await dropBody(response);
    if (TRANSIENT_STATUSES.includes(response.status))
      throw Object.assign(new Error('transient'), { code: `status ${response.status}${throughProxy(url)}` });
    if (response.status === 404) throw new SparkError('PATH_NOT_FOUND', `The path ${path} does not exist.`);
    throw readFailure(path, `the server answered with status ${response.status}${throughProxy(url)}`);
  }

  /** Undefined where the server sends something else, as one that compresses only longer answers does. */
  function readRange(start: number, end: number): Promise<Buffer | undefined> {
    return withRetries(path, async (signal) => {
      const response = await request(`${start}-${end - 1}`, signal);
      if (isPlainRange(response)) return Buffer.from(await response.arrayBuffer());
      await dropBody(response);
      return undefined;
    });
  }

  async function describe(): Promise<StoredFile> {
    const probe = await withRetries(path, (signal) => request('0-0', signal));
    // A server that knows no ranges is already sending the file.
    const unread = probe.status === 200 ? [probe] : [];
    if (unread.length === 0) await dropBody(probe);
    const open = async (signal: AbortSignal): Promise<Readable> =>
      bodyOf(unread.pop() ?? (await request(undefined, signal)));
    try {
      const validator = probe.headers.get('etag') ?? probe.headers.get('last-modified');
      if (validator === null) return await snapshotOf({ path, version: '', size: undefined, open });
      const total = Number(probe.headers.get('content-range')?.split('/')[1]) || undefined;
      // Two queries on one path may name two files.
      const version = createHash('sha256').update(`${url.search}\n${validator}\n${total}`).digest('hex');
      return await cachedFile({ path, version, size: isPlainRange(probe) ? total : undefined, open });
    } finally {
      if (unread.pop()) await dropBody(probe);
    }
  }

  /** With no size, the server sends whole files only. */
  async function cachedFile(download: Download): Promise<StoredFile> {
    const fetchCopy: StoredFile['fetch'] = (onProgress) => cachedCopy(download, settings, onProgress);
    const withCopy = async <Result>(use: (file: StoredFile) => Result | Promise<Result>): Promise<Result> => {
      const copy = await fetchCopy(() => undefined);
      try {
        return await use(localFile(copy.path, await stat(copy.path)));
      } finally {
        copy.release();
      }
    };
    return {
      path,
      size: download.size ?? (await withCopy((file) => file.size)),
      version: download.version,
      isLocal: false,
      read: async (start, end) =>
        (download.size === undefined ? undefined : await readRange(start, end)) ??
        withCopy((file) => file.read(start, end)),
      fetch: fetchCopy,
    };
  }

  const refuse = (): never => {
    throw unsupported(`writing to ${url.protocol}// URLs`, 'For Azure storage, write to a wasbs:// or abfss:// path.');
  };
  return { list: async () => [await describe()], exists: refuse, stage: refuse, publish: refuse, unstage: refuse };
}
