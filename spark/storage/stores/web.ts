import { createHash, randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { SparkError, unsupported } from '../../plan/errors.js';
import type { Settings } from '../../plan/settings.js';
import { type Download, cachedCopy, withRetries } from './download-cache.js';
import { localFile } from './local.js';
import { type Store, type StoredFile, readFailure } from './store.js';

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];

/** A file behind an `http:` or `https:` URL. A query or a password goes to the server, and never into a message. */
export function webStore(url: URL, settings: Settings): Store {
  const path = url.origin + url.pathname;
  const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  const headers = {
    'accept-encoding': 'identity',
    ...(url.username && { authorization: `Basic ${Buffer.from(credentials).toString('base64')}` }),
  };

  async function request(range: string | undefined, signal: AbortSignal): Promise<Response> {
    const response = await fetch(path + url.search, {
      headers: { ...headers, ...(range && { range: `bytes=${range}` }) },
      signal,
    });
    if (response.ok || response.status === 416) return response;
    await response.body?.cancel();
    if (TRANSIENT_STATUSES.includes(response.status))
      throw Object.assign(new Error('transient'), { code: `status ${response.status}` });
    if (response.status === 404) throw new SparkError('PATH_NOT_FOUND', `The path ${path} does not exist.`);
    throw readFailure(path, `the server answered with status ${response.status}`);
  }

  async function describe(): Promise<StoredFile> {
    const probe = await withRetries(path, (signal) => request('0-0', signal));
    await probe.body?.cancel();
    const size =
      probe.status === 206 ? Number(probe.headers.get('content-range')?.split('/')[1]) || undefined : undefined;
    const tag = probe.headers.get('etag') ?? probe.headers.get('last-modified') ?? randomUUID();
    // Two queries on one path may name two files.
    const version = createHash('sha256').update(`${url.search}\n${tag}\n${size}`).digest('hex');
    const open = async (signal: AbortSignal): Promise<Readable> =>
      Readable.fromWeb((await request(undefined, signal)).body as never);
    const download: Download = { path, version, size, open };
    const fetchCopy: StoredFile['fetch'] = (onProgress) => cachedCopy(download, settings, onProgress);
    if (size !== undefined) {
      const read: StoredFile['read'] = (start, end) =>
        withRetries(path, async (signal) =>
          Buffer.from(await (await request(`${start}-${end - 1}`, signal)).arrayBuffer()),
        );
      return { path, size, version, isLocal: false, read, fetch: fetchCopy };
    }
    // This server sends whole files only.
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
      size: await withCopy((file) => file.size),
      version,
      isLocal: false,
      read: (start, end) => withCopy((file) => file.read(start, end)),
      fetch: fetchCopy,
    };
  }

  const refuse = (): never => {
    throw unsupported(`writing to ${url.protocol}// URLs`, 'For Azure storage, write to a wasbs:// or abfss:// path.');
  };
  return { list: async () => [await describe()], exists: refuse, stage: refuse, publish: refuse };
}
