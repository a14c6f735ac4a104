import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join, posix } from 'node:path';
import { output } from '../../../../display/output.js';
import { stopSignal } from '../../../../display/stop-signal.js';
import { SparkError } from '../../../plan/errors.js';
import { mapConcurrently } from '../../concurrency.js';
import { type Replacement, listed } from '../store.js';
import { hasEnded, newWriteId, setAbandoned } from '../write-owner.js';
import { type Blob, foldersAbove, statusOf } from './blobs.js';
import type { AzureAccess } from './client.js';
import { type FoundJournal, JOURNAL_PREFIX, type Journal, withoutLitter, writeJournal } from './journal.js';

const BLOCK_BYTES = 8 * 2 ** 20;
const SUCCESS_MARKER = '_SUCCESS';
/** A journal is pending only while uploaded blobs are committed. Another machine's that is this old has no writer. */
const ABANDONED_MILLISECONDS = 3_600_000;

export interface Listing {
  readonly blobs: readonly Blob[];
  readonly journals: readonly FoundJournal[];
}

interface Upload {
  readonly name: string;
  readonly blocks: string[];
}

const isMarker = (name: string): boolean => posix.basename(name) === SUCCESS_MARKER;
const namesOf = (blobs: readonly { name: string }[]): string[] => blobs.map(({ name }) => name);

/** The blobs that make way for those that are `written`. */
function replacedBlobs(before: readonly Blob[], written: ReadonlySet<string>, replace: Replacement): Blob[] {
  const above = foldersAbove(written);
  const partitions = new Set([...written].filter((name) => !isMarker(name)).map((name) => posix.dirname(name)));
  const isInScope = (name: string): boolean =>
    replace === 'everything' || (replace === 'partitions' && partitions.has(posix.dirname(name)));
  return before.filter(
    ({ name, isDirectory }) => !written.has(name) && !(isDirectory && above.has(name)) && isInScope(name),
  );
}

/** One write to a folder of blobs. Blocks are uploaded unseen, then all are committed, and only then do the old blobs go. */
export class Publication {
  readonly #access: AzureAccess;
  readonly #path: string;
  readonly #folder: string;
  readonly #journalName: string;
  /** Set once the journal may be there. */
  #journal: Journal | undefined;

  /** `folder` is the path's name in its container. */
  constructor(access: AzureAccess, path: string, folder: string) {
    this.#access = access;
    this.#path = path;
    this.#folder = folder;
    this.#journalName = posix.join(folder, JOURNAL_PREFIX + newWriteId());
  }

  async publish(staged: string, files: readonly string[], listing: Listing, replace: Replacement): Promise<void> {
    const nameOf = (file: string): string => posix.join(this.#folder, file);
    const written = new Set(files.map(nameOf));
    const before = await this.#clearUp(listing, written);
    const existing = new Set(namesOf(before));
    const replaced = replacedBlobs(before, written, replace);
    const oldFiles = replaced.filter(({ isDirectory }) => !isDirectory);
    const data = files.map(nameOf).filter((name) => !isMarker(name));
    const added = data.filter((name) => !existing.has(name));
    const needsJournal = (oldFiles.length > 0 || data.length > 1) && (await this.#mayDelete(oldFiles.length > 0));
    const uploads = await mapConcurrently(files, (file) => this.#upload(join(staged, file), nameOf(file)));
    stopSignal().throwIfAborted();
    const relative = (name: string): string => posix.relative(`/${this.#folder}`, `/${name}`);
    if (needsJournal)
      this.#journal = {
        isCommitted: false,
        added: added.map(relative),
        replaced: oldFiles.map(({ name, etag }) => [relative(name), etag]),
      };
    const dataUploads = uploads.filter(({ name }) => !isMarker(name));
    try {
      await this.#add(dataUploads.filter(({ name }) => !existing.has(name)));
      await this.#rewrite(dataUploads.filter(({ name }) => existing.has(name)));
      await this.#deleteLitter(namesOf(oldFiles), 'The new files are all there, but old ones could not be deleted');
    } catch (error) {
      if (this.#journal) setAbandoned(this.#journalName, true);
      throw error;
    }
    await this.#deleteDirectories(replaced.filter(({ isDirectory }) => isDirectory));
    await mapConcurrently(
      uploads.filter(({ name }) => isMarker(name)),
      (upload) => this.#commit(upload),
    ).catch(() => output().notice(`All the data was written to ${this.#path}, but its _SUCCESS marker was not.`));
  }

  /** Removes what writes that were cut off have left, and gives the blobs that stay. */
  async #clearUp({ blobs, journals }: Listing, written: ReadonlySet<string>): Promise<Blob[]> {
    const cleared: FoundJournal[] = [];
    for (const found of journals) {
      const { blob, journal, litter } = found;
      const isAbandoned = hasEnded(blob.name) ?? Date.now() - blob.modified! > ABANDONED_MILLISECONDS;
      // Such a journal would hide this write's blobs, and later have them deleted.
      const clashes =
        !journal.isCommitted && journal.added.some((name) => written.has(posix.join(posix.dirname(blob.name), name)));
      if (!journal.isCommitted && !isAbandoned && !clashes) continue;
      try {
        // A writer that was only asleep then finds its journal changed, and cannot commit it.
        if (!journal.isCommitted) await writeJournal(this.#access.client, blob.name, journal, blob.etag);
        await mapConcurrently(namesOf(litter), (name) => this.#delete(name));
        await this.#delete(blob.name);
        cleared.push(found);
      } catch (error) {
        // Any other journal can stay, and go on hiding what it should.
        if (clashes) throw error;
      }
    }
    return withoutLitter(blobs, cleared);
  }

  /** Credentials that may write and not delete would leave new rows beside the old. They may still add rows. */
  async #mayDelete(isNeeded: boolean): Promise<boolean> {
    try {
      await this.#delete(this.#journalName);
      return true;
    } catch (error) {
      if (isNeeded || statusOf(error) !== 403) throw error;
      return false;
    }
  }

  async #upload(file: string, name: string): Promise<Upload> {
    const blob = this.#access.client.getBlockBlobClient(name);
    const blocks: string[] = [];
    for await (const block of createReadStream(file, { highWaterMark: BLOCK_BYTES }) as AsyncIterable<Buffer>) {
      blocks.push(Buffer.from(randomUUID()).toString('base64'));
      await blob.stageBlock(blocks.at(-1)!, block, block.length, { abortSignal: stopSignal() });
    }
    return { name, blocks };
  }

  async #commit({ name, blocks }: Upload): Promise<void> {
    await this.#access.client.getBlockBlobClient(name).commitBlockList(blocks);
  }

  async #delete(name: string): Promise<void> {
    await this.#access.client.getBlobClient(name).deleteIfExists();
  }

  #failure(text: string, cause: unknown): SparkError {
    return new SparkError('TASK_WRITE_FAILED', `${text} ${this.#access.explain(cause, this.#path).message}`);
  }

  /** Commits the blobs with new names, and then the journal. After a failure they are taken back. */
  async #add(uploads: readonly Upload[]): Promise<void> {
    const { client } = this.#access;
    const journal = this.#journal;
    // A request that failed may have been carried out, with only its answer lost.
    const sent: string[] = [];
    let mayBeCommitted = false;
    try {
      const etag = journal && (await writeJournal(client, this.#journalName, journal));
      await mapConcurrently(uploads, (upload) => {
        sent.push(upload.name);
        return this.#commit(upload);
      });
      mayBeCommitted = true;
      if (journal) await writeJournal(client, this.#journalName, { ...journal, isCommitted: true }, etag);
    } catch (error) {
      if (journal && mayBeCommitted)
        await writeJournal(client, this.#journalName, journal).catch(() => {
          throw this.#failure(
            `The write was cut off at its last step, so ${this.#path} has all the old files and all the new. typespark reads it as it was before the write or after, and other programs read every file. Overwrite it, or check which rows it has before you append again.`,
            error,
          );
        });
      await this.#deleteLitter(
        sent,
        'The write failed, and the old files are whole, but new ones could not be taken back',
      );
      throw error;
    }
  }

  /** A blob that takes the name of an old one cannot be taken back, so these come after all that can. */
  async #rewrite(uploads: readonly Upload[]): Promise<void> {
    const left = new Set(namesOf(uploads));
    try {
      await mapConcurrently(uploads, (upload) => this.#commit(upload).then(() => left.delete(upload.name)));
    } catch (error) {
      throw this.#failure(
        `The write to ${this.#path} failed at ${listed([...left])}, where each file is whole, and either the old one or the new. The other new files are there, and no old one has been deleted. Overwrite it again.`,
        error,
      );
    }
  }

  /** Tries them all, and then the journal. If some stay, the error names them after `state`. */
  async #deleteLitter(names: readonly string[], state: string): Promise<void> {
    const failures = new Map<string, unknown>();
    await mapConcurrently(names, (name) => this.#delete(name).catch((error: unknown) => failures.set(name, error)));
    if (failures.size > 0) {
      const readers = this.#journal
        ? 'typespark passes over them and its next write removes them, but other programs'
        : 'Any program';
      throw this.#failure(
        `${state}. ${readers} may find both old and new rows in ${this.#path}. Delete ${listed([...failures.keys()])}, or overwrite it again.`,
        [...failures.values()][0],
      );
    }
    if (this.#journal)
      await this.#delete(this.#journalName).catch(() =>
        output().notice(
          `${this.#journalName} is no longer needed, but could not be removed. The next write tries again.`,
        ),
      );
  }

  /** A directory can go only when it is empty, and one that stays holds no rows. */
  async #deleteDirectories(directories: readonly Blob[]): Promise<void> {
    for (const name of namesOf(directories).sort((left, right) => right.length - left.length))
      await this.#delete(name).catch(() => undefined);
  }
}
