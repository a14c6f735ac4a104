/**
 * Blobs cannot be renamed, so a write of several cannot appear at once. It first leaves a journal in its folder. While
 * that is pending, readers pass over the blobs that it adds, and once it is committed, over those that it replaces.
 */
import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { ContainerClient } from '@azure/storage-blob';
import { stopSignal } from '../../../../display/stop-signal.js';
import type { Blob } from './blobs.js';

/** Spark and Arrow pass over a name that starts with an underscore. */
export const JOURNAL_PREFIX = '_typespark-journal-';
const VERSION = 1;

/** Its names are relative to its folder, which may be copied elsewhere. */
export interface Journal {
  readonly isCommitted: boolean;
  readonly added: readonly string[];
  /** Each with its ETag, so that a later blob of the same name is not taken for it. */
  readonly replaced: readonly (readonly [name: string, etag: string])[];
}

export interface FoundJournal {
  readonly blob: Blob;
  readonly journal: Journal;
  /** The blobs that are there, and are no part of the data. */
  readonly litter: readonly Blob[];
}

const isJournal = ({ name }: Blob): boolean => posix.basename(name).startsWith(JOURNAL_PREFIX);

/** Gives its new ETag. With `etag`, it fails if another write has touched the journal since. */
export async function writeJournal(
  client: ContainerClient,
  name: string,
  journal: Journal,
  etag?: string,
): Promise<string> {
  const bytes = Buffer.from(JSON.stringify({ version: VERSION, ...journal }));
  const conditions = etag ? { ifMatch: `"${etag}"` } : {};
  const reply = await client.getBlockBlobClient(name).upload(bytes, bytes.length, { conditions });
  return reply.etag!.replaceAll('"', '');
}

function parseJournal(contents: string): Journal | undefined {
  try {
    const journal = JSON.parse(contents) as Journal;
    return Array.isArray(journal.added) && journal.replaced.every(Array.isArray) ? journal : undefined;
  } catch {
    return undefined;
  }
}

function litterOf({ isCommitted, added, replaced }: Journal, folder: string, blobs: readonly Blob[]): Blob[] {
  if (!isCommitted) {
    const names = new Set(added.map((name) => posix.join(folder, name)));
    return blobs.filter(({ name }) => names.has(name));
  }
  const etags = new Map(replaced.map(([name, etag]) => [posix.join(folder, name), etag]));
  return blobs.filter(({ name, etag }) => etags.get(name) === etag);
}

/** The journals in a listing. It fails with status 404 or 412 if one has changed since, as the listing is then stale. */
export async function readJournals(client: ContainerClient, blobs: readonly Blob[]): Promise<FoundJournal[]> {
  const found: FoundJournal[] = [];
  for (const blob of blobs.filter(isJournal)) {
    const { readableStreamBody } = await client
      .getBlobClient(blob.name)
      .download(0, undefined, { abortSignal: stopSignal(), conditions: { ifMatch: `"${blob.etag}"` } });
    const journal = parseJournal(await text(readableStreamBody as Readable));
    const folder = posix.dirname(blob.name);
    // A journal has no say outside its own folder.
    const below = blobs.filter(({ name }) => folder === '.' || name.startsWith(`${folder}/`));
    if (journal) found.push({ blob, journal, litter: litterOf(journal, folder, below) });
  }
  return found;
}

/** The blobs that a reader sees. */
export function withoutLitter(blobs: readonly Blob[], journals: readonly FoundJournal[]): Blob[] {
  const hidden = new Set(journals.flatMap(({ blob, litter }) => [blob, ...litter]));
  return blobs.filter((blob) => !hidden.has(blob));
}
