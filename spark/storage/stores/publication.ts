/**
 * Puts a staged folder's files in place on this machine. That takes several renames, so a journal beside the folder
 * says what they are for. If the process is killed among them, another can undo the work.
 */
import { existsSync, mkdirSync, readFileSync, renameSync, rmdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SparkError } from '../../plan/errors.js';
import { retryWhileHeldSync } from './held-files.js';
import { listed } from './store.js';

/** Ends the name of the folder in which replaced data waits until the new data is in place. */
export const OLD_SUFFIX = '-old';
export const JOURNAL_SUFFIX = '-journal';

/** Stands for the whole target among the replaced folders. */
export const WHOLE = '.';

/** Its paths are relative, as another machine may have the disk under another path. */
interface Journal {
  /** The name of the target, which lies beside the staged folder. */
  readonly target: string;
  readonly replaced: readonly string[];
  readonly files: readonly string[];
}

type Move = readonly [from: string, to: string];

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, or is not there.
  }
}

/** Makes the folder for a path, and gives those that are new, the outermost first. */
function makeFolderFor(path: string): string[] {
  const missing: string[] = [];
  for (let folder = dirname(path); !existsSync(folder) && !missing.includes(folder); folder = dirname(folder))
    missing.unshift(folder);
  if (missing.length > 0) mkdirSync(dirname(path), { recursive: true });
  return missing;
}

/**
 * Makes all the moves or none, unless taking one back fails too. They are synchronous, so nothing else in this process
 * sees them half made.
 */
function moveAll(moves: readonly Move[]): void {
  const undoSteps: (() => void)[] = [];
  try {
    for (const [from, to] of moves) {
      for (const folder of makeFolderFor(to)) undoSteps.push(() => removeIfEmpty(folder));
      renameSync(from, to);
      undoSteps.push(() => {
        // Windows renames nothing onto a folder, even an empty one.
        removeIfEmpty(from);
        renameSync(to, from);
      });
    }
  } catch (error) {
    for (const undo of undoSteps.reverse()) retryWhileHeldSync(undo);
    throw error;
  }
}

const setAside = (staged: string, { replaced }: Journal): string[] =>
  replaced.filter((name) => existsSync(join(staged + OLD_SUFFIX, name)));

const movedFiles = (staged: string, { files }: Journal): string[] =>
  files.filter((file) => !existsSync(join(staged, file)));

function isHalfMade(staged: string, journal: Journal): boolean {
  const moved = movedFiles(staged, journal).length;
  return moved < journal.files.length && moved + setAside(staged, journal).length > 0;
}

function halfMadeError(staged: string, journal: Journal, cause: unknown): SparkError {
  const target = join(dirname(staged), journal.target);
  const moved = movedFiles(staged, journal);
  const missing = setAside(staged, journal).map((name) => (name === WHOLE ? 'all its old data' : name));
  const facts = [
    ...(missing.length > 0 ? [`lacks ${listed(missing)}, now in ${staged + OLD_SUFFIX}`] : []),
    ...(moved.length > 0 ? [`has the new files ${listed(moved)}`] : []),
  ];
  return new SparkError(
    'TASK_WRITE_FAILED',
    `A write to ${target} ended half way, and could not be undone: ${(cause as Error).message}. The folder ${facts.join(', and ')}. The next read or write of it tries again to put the old data back.`,
    { cause },
  );
}

/**
 * `files` are relative to `staged`, and the `replaced` folders to `target`. After an error of the file system's own,
 * the target is as it was.
 */
export function publishStaged(
  staged: string,
  target: string,
  files: readonly string[],
  replaced: readonly string[],
): void {
  if (!existsSync(target)) return moveAll([[staged, target]]);
  const arrivals = replaced.includes(WHOLE) ? [WHOLE] : files;
  const moves = [
    ...replaced.map((name): Move => [join(target, name), join(staged + OLD_SUFFIX, name)]),
    ...arrivals.map((name): Move => [join(staged, name), join(target, name)]),
  ];
  if (moves.length === 1) return moveAll(moves);
  const journal: Journal = { target: basename(target), replaced, files };
  writeFileSync(staged + JOURNAL_SUFFIX, JSON.stringify(journal));
  try {
    moveAll(moves);
  } catch (error) {
    throw isHalfMade(staged, journal) ? halfMadeError(staged, journal, error) : error;
  }
}

function isInside(name: unknown): boolean {
  return typeof name === 'string' && name !== '' && !name.split(/[\\/]/).includes('..');
}

/** A journal that is cut short was being written, so no move had been made. One that points elsewhere is not obeyed. */
function readJournal(staged: string): Journal | undefined {
  try {
    const journal = JSON.parse(readFileSync(staged + JOURNAL_SUFFIX, 'utf8')) as Journal;
    return [journal.target, ...journal.replaced, ...journal.files].every(isInside) ? journal : undefined;
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall && code !== 'ENOENT') throw error;
    return undefined;
  }
}

/** The target that a write has left with neither all its old data nor all the new. */
export function halfPublishedTarget(staged: string): string | undefined {
  const journal = readJournal(staged);
  return journal && isHalfMade(staged, journal) ? join(dirname(staged), journal.target) : undefined;
}

/** Records that there is nothing to undo, so that old data that could not be removed is never put back. */
export function closeJournal(staged: string): void {
  const journal = readJournal(staged);
  if (journal) writeFileSync(staged + JOURNAL_SUFFIX, JSON.stringify({ ...journal, replaced: [], files: [] }));
}

/** Whether anything was put back. A folder whose place has been taken since is left where it is. */
function undo(staged: string, target: string, journal: Journal): boolean {
  const move = (from: string, to: string): void => retryWhileHeldSync(() => moveAll([[from, to]]));
  // Moved back and not deleted, so that an undoing that is itself cut short can be taken up again.
  const strays = isHalfMade(staged, journal) ? movedFiles(staged, journal) : [];
  for (const file of strays) {
    if (existsSync(join(target, file))) move(join(target, file), join(staged, file));
    if (dirname(file) !== WHOLE) removeIfEmpty(join(target, dirname(file)));
  }
  let hasRestored = strays.length > 0;
  for (const name of setAside(staged, journal)) {
    const place = join(target, name);
    removeIfEmpty(place);
    if (existsSync(place)) continue;
    move(join(staged + OLD_SUFFIX, name), place);
    hasRestored = true;
  }
  return hasRestored;
}

/**
 * Leaves the target of a write that has ended with all the new data or all the old. It gives the target if that was
 * `restored`, and the folder of old data if that has to be `kept`.
 */
export function recoverPublication(staged: string): { restored?: string; kept?: string } {
  const old = staged + OLD_SUFFIX;
  const journal = readJournal(staged);
  if (!journal) return existsSync(old) ? { kept: old } : {};
  const target = join(dirname(staged), journal.target);
  const isComplete = journal.files.every((file) => !existsSync(join(staged, file)) && existsSync(join(target, file)));
  if (isComplete) return {};
  try {
    const restored = undo(staged, target, journal) ? target : undefined;
    return { restored, kept: setAside(staged, journal).length > 0 ? old : undefined };
  } catch (error) {
    throw halfMadeError(staged, journal, error);
  }
}
