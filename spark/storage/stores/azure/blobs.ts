import { posix } from 'node:path';
import type { ContainerClient } from '@azure/storage-blob';
import { stopSignal } from '../../../../display/stop-signal.js';

export interface Blob {
  readonly name: string;
  readonly size: number;
  /** With no quotes. */
  readonly etag: string;
  readonly modified?: number;
  /** In an account with a hierarchical namespace, a directory is a blob too. */
  readonly isDirectory: boolean;
}

export const statusOf = (error: unknown): number | undefined => (error as { statusCode?: number }).statusCode;

function blobOf(
  name: string,
  { contentLength, etag, lastModified }: { contentLength?: number; etag?: string; lastModified?: Date },
  metadata: Record<string, string> = {},
): Blob {
  return {
    name,
    size: contentLength ?? 0,
    etag: etag?.replaceAll('"', '') ?? '',
    modified: lastModified?.getTime(),
    isDirectory: Object.entries(metadata).some(
      ([key, value]) => key.toLowerCase() === 'hdi_isfolder' && value === 'true',
    ),
  };
}

/** Every folder that one of these names lies in. */
export function foldersAbove(names: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const name of names)
    for (let folder = posix.dirname(name); folder !== '.' && !folders.has(folder); folder = posix.dirname(folder))
      folders.add(folder);
  return folders;
}

/** The blob of this name, or those below it. It is asked for first, since a token may allow reading and no listing. */
export async function listBlobs(client: ContainerClient, name: string, maxPageSize: number): Promise<Blob[]> {
  const abortSignal = stopSignal();
  const own =
    name === ''
      ? undefined
      : await client
          .getBlobClient(name)
          .getProperties({ abortSignal })
          .catch((error: unknown) => (statusOf(error) === 404 ? undefined : Promise.reject(error)));
  const blobs = own ? [blobOf(name, own, own.metadata)] : [];
  if (own?.contentLength) return blobs;
  const pages = client
    .listBlobsFlat({ prefix: name && `${name}/`, includeMetadata: true, abortSignal })
    .byPage({ maxPageSize });
  for await (const { segment } of pages)
    for (const item of segment.blobItems) blobs.push(blobOf(item.name, item.properties, item.metadata));
  // Other tools mark a folder by an empty blob of its name.
  const folders = foldersAbove(blobs.map((blob) => blob.name));
  return blobs.map((blob) =>
    blob.size === 0 && (folders.has(blob.name) || blob.name.endsWith('/')) ? { ...blob, isDirectory: true } : blob,
  );
}
