import { mkdir } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Settings } from '../../../plan/settings.js';
import { scratchPath } from '../../scratch.js';
import { cachedCopy, cutShort, withRetries } from '../download-cache.js';
import { discard } from '../held-files.js';
import type { Replacement, Store, StoredFile } from '../store.js';
import type { Container } from './account-settings.js';
import { type Blob, listBlobs, statusOf } from './blobs.js';
import { type AzureAccess, openContainer } from './client.js';
import { readJournals, withoutLitter } from './journal.js';
import { type Listing, Publication } from './publication.js';

const MAX_LISTINGS = 5;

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
    const listing = await this.#explained(path, () => this.#listing(path));
    const blobs = withoutLitter(listing.blobs, listing.journals);
    return blobs.length === 0
      ? undefined
      : blobs.filter(({ isDirectory }) => !isDirectory).map((blob) => this.#file(blob));
  }

  async exists(path: string): Promise<boolean> {
    return (await this.list(path)) !== undefined;
  }

  async stage(): Promise<string> {
    const folder = scratchPath();
    await mkdir(folder, { mode: 0o700 });
    return folder;
  }

  publish(staged: string, files: readonly string[], path: string, replace: Replacement): Promise<void> {
    const publication = new Publication(this.#access, path, this.#blobName(path));
    return this.#explained(path, async () => publication.publish(staged, files, await this.#listing(path), replace));
  }

  async unstage(staged: string): Promise<void> {
    await discard(staged);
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

  async #listing(path: string): Promise<Listing> {
    const { client } = this.#access;
    const pageSize = Number(this.#settings.get('fs.azure.list.max.results') ?? 5000);
    for (let count = 1; ; count++) {
      const blobs = await listBlobs(client, this.#blobName(path), pageSize);
      try {
        return { blobs, journals: await readJournals(client, blobs) };
      } catch (error) {
        const isStale = statusOf(error) === 404 || statusOf(error) === 412;
        if (!isStale || count === MAX_LISTINGS) throw error;
      }
    }
  }

  #file({ name, size, etag: version, modified }: Blob): StoredFile {
    const path = `${this.#root}/${name}`;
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
}
