import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { slowProgress } from '../../../display/progress.js';
import { counted } from '../../../display/wording.js';
import { SparkError } from '../../plan/errors.js';
import { mapConcurrently } from '../concurrency.js';
import { mayBeHeld } from './held-files.js';

const MAX_LISTED = 20;

/** A copy of a file on this machine. It stays until it is released. */
export interface LocalCopy {
  readonly path: string;
  release(): void;
}

export interface StoredFile {
  /** Its path or URL, with forward slashes and no secret in it. */
  readonly path: string;
  readonly size: number;
  /** Changes when the contents do. */
  readonly version: string;
  /** When it last changed, in milliseconds. It is not known for a file on the web. */
  readonly modified?: number;
  readonly isLocal: boolean;
  /** Set where nothing tells whether the original has changed. It is a copy, which a frame keeps for all its actions. */
  readonly isSnapshot?: boolean;
  /** Set where it is no file but text that JavaScript makes. Its bytes are then never asked for. */
  readonly text?: () => AsyncIterable<string>;
  /** The bytes from `start` up to `end`. */
  read(start: number, end: number): Promise<Buffer>;
  /** `onProgress` hears how many bytes have arrived. */
  fetch(onProgress: (bytes: number) => void): Promise<LocalCopy>;
}

/** What a write puts its files in place of: nothing, all that is there, or the folders that it has files for. */
export type Replacement = 'nothing' | 'everything' | 'partitions';

/** A place that holds files. Paths are given whole, with forward slashes. */
export interface Store {
  /** The file at a path, or the files below it; undefined when nothing is there. Names that `mayEnter` refuses may be left out. */
  list(path: string, mayEnter?: (name: string, depth: number) => boolean): Promise<StoredFile[] | undefined>;
  exists(path: string): Promise<boolean>;
  /** A new, empty folder on this machine in which to make the files that are meant for `path`. */
  stage(path: string): Promise<string>;
  /** Puts a staged folder's files in place, all or none. `files` are their relative paths. */
  publish(staged: string, files: readonly string[], path: string, replace: Replacement): Promise<void>;
  /** Clears up after a write, whether it was published or not. It never fails. */
  unstage(staged: string): Promise<void>;
}

/** Copies of files on this machine, with a progress bar if they are slow to come. */
export async function fetchAll(files: readonly StoredFile[]): Promise<{ paths: string[]; release: () => void }> {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const bar = slowProgress(`Downloading ${counted(files.length, 'file')}, ${(total / 1e6).toFixed(1)} MB`);
  const copies: LocalCopy[] = [];
  const release = (): void => copies.forEach((copy) => copy.release());
  let arrived = 0;
  try {
    const paths = await mapConcurrently(files, async (file) => {
      let own = 0;
      const copy = await file.fetch((bytes) => {
        bar.update((arrived += bytes - own) / total);
        own = bytes;
      });
      copies.push(copy);
      return copy.path;
    });
    return { paths, release };
  } catch (error) {
    release();
    throw error;
  } finally {
    bar.done();
  }
}

export function fileUrl({ path, isLocal }: StoredFile): string {
  return isLocal ? pathToFileURL(path).href : path;
}

export function readFailure(path: string, reason: string, cause?: unknown): SparkError {
  return new SparkError('FAILED_READ_FILE.NO_HINT', `Cannot read ${path}: ${reason}.`, cause ? { cause } : undefined);
}

/** For an error of the file system that has left the target as it was. Any other error is given back. */
export function writeFailure(path: string, error: unknown): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const advice = mayBeHeld(error) ? ' Check that you may write there, and that no other program has it open.' : '';
  return new SparkError(
    'TASK_WRITE_FAILED',
    `Cannot write ${path}: ${error.message}. What was there is unchanged.${advice}`,
    { cause: error },
  );
}

/** Names for a message. */
export function listed(names: readonly string[]): string {
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : '';
  return names.toSorted().slice(0, MAX_LISTED).join(', ') + more;
}

export function baseName(file: StoredFile): string {
  return posix.basename(file.path);
}
