import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { stopSignal } from '../../../display/stop-signal.js';
import type { Settings } from '../../plan/settings.js';
import { mapConcurrently } from '../concurrency.js';
import { scratchPath } from '../scratch.js';
import { type AzureAccess, type Container, openContainer } from './azure-client.js';
import { cachedCopy, cutShort, withRetries } from './download-cache.js';
import type { Replacement, Store, StoredFile } from './store.js';

const BLOCK_BYTES = 8 * 2 ** 20;

interface Blob {
  readonly name: string;
  readonly size: number;
  readonly etag: string;
  readonly modified?: number;
}

/** One container of an Azure storage account. Its paths start with `root`, the URL of the container. */
export class AzureStore implements Store {
  readonly #root: string;
  readonly #settings: Settings;
  readonly #access: AzureAccess;

  constructor(root: string, container: Container, settings: Settings) {
    this.#root = root;
    this.#settings = settings;
    this.#access = openContainer(container, settings);
  }

  async list(path: string): Promise<StoredFile[] | undefined> {
    const blobs = await this.#explained(path, () => this.#blobsAt(path));
    // A folder may have an empty blob of its own name.
    const folders = new Set(blobs.map(({ name }) => posix.dirname(name)));
    return blobs.length === 0
      ? undefined
      : blobs.filter(({ name, size }) => size > 0 || !folders.has(name)).map((blob) => this.#file(blob));
  }

  async exists(path: string): Promise<boolean> {
    return (await this.list(path)) !== undefined;
  }

  async stage(): Promise<string> {
    const folder = scratchPath();
    await mkdir(folder, { mode: 0o700 });
    return folder;
  }

  /** Blobs cannot be renamed. Their blocks are uploaded unseen, then all are committed, and only then do the old ones go. */
  publish(staged: string, files: readonly string[], path: string, replace: Replacement): Promise<void> {
    const { client } = this.#access;
    const nameOf = (file: string): string => posix.join(this.#blobName(path), file);
    return this.#explained(path, async () => {
      const before = await this.#blobsAt(path);
      const uploads = await mapConcurrently(files, async (file) => ({
        name: nameOf(file),
        blocks: await this.#uploadBlocks(join(staged, file), nameOf(file)),
      }));
      stopSignal().throwIfAborted();
      const existed = new Set(before.map(({ name }) => name));
      try {
        await mapConcurrently(uploads, ({ name, blocks }) => client.getBlockBlobClient(name).commitBlockList(blocks));
      } catch (error) {
        await Promise.allSettled(
          uploads
            .filter(({ name }) => !existed.has(name))
            .map(({ name }) => client.getBlobClient(name).deleteIfExists()),
        );
        throw error;
      }
      const written = new Set(uploads.map(({ name }) => name));
      const folders = new Set([...written].map((name) => posix.dirname(name)));
      const isReplaced = ({ name, size }: Blob): boolean =>
        !written.has(name) &&
        (size > 0 || ![...written].some((other) => other.startsWith(`${name}/`))) &&
        (replace === 'everything' || (replace === 'partitions' && folders.has(posix.dirname(name))));
      await mapConcurrently(before.filter(isReplaced).reverse(), ({ name }) =>
        client.getBlobClient(name).deleteIfExists(),
      );
    });
  }

  async #explained<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      throw this.#access.explain(error, path);
    }
  }

  #blobName(path: string): string {
    return path.slice(this.#root.length).replace(/^\/+|\/+$/g, '');
  }

  /** A single blob is asked for first, since a token may allow reading and no listing. */
  async #blobsAt(path: string): Promise<Blob[]> {
    const { client } = this.#access;
    const [name, abortSignal] = [this.#blobName(path), stopSignal()];
    const own =
      name === ''
        ? undefined
        : await client
            .getBlobClient(name)
            .getProperties({ abortSignal })
            .catch((error: { statusCode?: number }) => (error.statusCode === 404 ? undefined : Promise.reject(error)));
    const itself = own
      ? [{ name, size: own.contentLength ?? 0, etag: own.etag ?? '', modified: own.lastModified?.getTime() }]
      : [];
    if (own?.contentLength) return itself;
    const blobs: Blob[] = [];
    const pages = client
      .listBlobsFlat({ prefix: name && `${name}/`, abortSignal })
      .byPage({ maxPageSize: Number(this.#settings.get('fs.azure.list.max.results') ?? 5000) });
    for await (const { segment } of pages) {
      for (const { name: blob, properties } of segment.blobItems)
        blobs.push({
          name: blob,
          size: properties.contentLength ?? 0,
          etag: properties.etag,
          modified: properties.lastModified.getTime(),
        });
    }
    return [...itself, ...blobs];
  }

  #file({ name, size, etag, modified }: Blob): StoredFile {
    const path = `${this.#root}/${name}`;
    const version = etag.replaceAll('"', '');
    const blob = this.#access.client.getBlobClient(name);
    const open = (abortSignal: AbortSignal, start = 0, count?: number): Promise<Readable> =>
      this.#explained(
        path,
        async () =>
          (
            await blob.download(start, count, {
              abortSignal,
              conditions: { ifMatch: `"${version}"` },
              maxRetryRequests: 0,
            })
          ).readableStreamBody as Readable,
      );
    return {
      path,
      size,
      version,
      modified,
      isLocal: false,
      read: (start, end) =>
        withRetries(path, async (signal) => {
          const bytes = end > start ? await buffer(await open(signal, start, end - start)) : Buffer.alloc(0);
          if (bytes.length < Math.min(end, size) - start) throw cutShort();
          return bytes;
        }),
      fetch: (onProgress) =>
        cachedCopy({ path, version, size, open: (signal) => open(signal) }, this.#settings, onProgress),
    };
  }

  async #uploadBlocks(file: string, name: string): Promise<string[]> {
    const blob = this.#access.client.getBlockBlobClient(name);
    const blocks: string[] = [];
    for await (const block of createReadStream(file, { highWaterMark: BLOCK_BYTES }) as AsyncIterable<Buffer>) {
      blocks.push(Buffer.from(randomUUID()).toString('base64'));
      await blob.stageBlock(blocks.at(-1)!, block, block.length, { abortSignal: stopSignal() });
    }
    return blocks;
  }
}
