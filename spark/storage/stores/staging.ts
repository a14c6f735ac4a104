/** The hidden folders in which local writes make their files, and what becomes of those that a write leaves behind. */
import { existsSync, statSync } from 'node:fs';
import { lstat, mkdir, readdir, rm, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { output } from '../../../display/output.js';
import { SparkError } from '../../plan/errors.js';
import { discard, retryWhileHeld } from './held-files.js';
import { JOURNAL_SUFFIX, OLD_SUFFIX, closeJournal, halfPublishedTarget, recoverPublication } from './publication.js';
import { hasEnded, newWriteId, setAbandoned } from './write-owner.js';

const PREFIX = '.typespark-staging-';
const SUFFIX = new RegExp(`(${OLD_SUFFIX}|${JOURNAL_SUFFIX})$`);

/** Another machine's process cannot be asked after. It touches its folder instead, and is dead once it has long ceased to. */
const HEARTBEAT_MILLISECONDS = 60_000;
const ABANDONED_MILLISECONDS = 24 * 3_600_000;

/** This process's folders: when each was made, and what tells it from another of the same name. */
const running = new Map<string, { readonly since: number; readonly identity: string | undefined }>();

async function isUntouched(path: string): Promise<boolean> {
  const info = await lstat(path);
  if (Date.now() - info.mtimeMs < ABANDONED_MILLISECONDS) return false;
  for (const name of info.isDirectory() ? await readdir(path) : []) {
    if (!(await isUntouched(join(path, name)))) return false;
  }
  return true;
}

/** In the order of their removal: the journal explains the old data, and is read against the staged files. */
const partsOf = (staged: string): string[] => [staged + OLD_SUFFIX, staged + JOURNAL_SUFFIX, staged];

async function isAbandoned(staged: string): Promise<boolean> {
  return hasEnded(staged) ?? (await Promise.all(partsOf(staged).filter(existsSync).map(isUntouched))).every(Boolean);
}

async function clearUp(staged: string): Promise<void> {
  const { restored, kept } = recoverPublication(staged);
  if (restored) output().notice(`A write to ${restored} was cut off before it ended. The old data has been put back.`);
  if (kept)
    output().notice(
      `A killed write left ${kept}, which may hold the only copy of the data that it replaced. Move it or delete it.`,
    );
  else closeJournal(staged);
  for (const path of partsOf(staged)) if (path !== kept) await rm(path, { recursive: true, force: true });
}

async function stagingFoldersBeside(target: string): Promise<string[]> {
  const names = (await readdir(dirname(target)).catch(() => [])).filter((name) => name.startsWith(PREFIX));
  return [...new Set(names.map((name) => join(dirname(target), name.replace(SUFFIX, ''))))];
}

function isHalfPublishedAt(staged: string, target: string): boolean {
  try {
    return halfPublishedTarget(staged) === join(target);
  } catch {
    // It is another user's.
    return false;
  }
}

/** Litter that cannot be removed must not fail the work that found it. A target that stays half written must. */
async function clearUpIfAbandoned(staged: string, target: string): Promise<void> {
  try {
    if (await isAbandoned(staged)) await clearUp(staged);
  } catch (error) {
    if (isHalfPublishedAt(staged, target)) throw error;
  }
}

/** Puts back the old data of a folder whose write was cut off, so that no reader takes part of it for the whole. */
export async function recoverTarget(target: string): Promise<void> {
  for (const staged of await stagingFoldersBeside(target))
    if (isHalfPublishedAt(staged, target)) await clearUpIfAbandoned(staged, target);
}

function identityOf(folder: string): string | undefined {
  const info = statSync(folder, { throwIfNoEntry: false });
  return info && `${info.ino} ${info.birthtimeMs}`;
}

/** Touches a folder for as long as it exists. */
function keepAlive(folder: string): void {
  running.set(folder, { since: Date.now(), identity: identityOf(folder) });
  const timer = setInterval(() => {
    utimes(folder, new Date(), new Date()).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') return;
      clearInterval(timer);
      // A write that outlasted the limit is remembered, since its folder may have been taken from it.
      if (!mayHaveLapsed(folder)) running.delete(folder);
    });
  }, HEARTBEAT_MILLISECONDS).unref();
}

function mayHaveLapsed(folder: string): boolean {
  return Date.now() - (running.get(folder)?.since ?? Infinity) > ABANDONED_MILLISECONDS / 2;
}

/** A machine that slept for a day may find its folder removed as litter, and made again with only the later files. */
export function checkStagingIsWhole(folder: string, target: string): void {
  if (mayHaveLapsed(folder) && identityOf(folder) !== running.get(folder)?.identity)
    throw new SparkError(
      'TASK_WRITE_FAILED',
      `Cannot write ${target}: the write paused for so long that its files were cleared away. What was there is unchanged.`,
    );
}

/** Makes a staging folder beside `target`, once what earlier writes left there is cleared up. */
export async function createStagingFolder(target: string): Promise<string> {
  for (const staged of await stagingFoldersBeside(target)) await clearUpIfAbandoned(staged, target);
  const folder = join(dirname(target), PREFIX + newWriteId());
  await mkdir(folder, { recursive: true });
  keepAlive(folder);
  return folder;
}

async function discardParts(staged: string): Promise<boolean> {
  if (await retryWhileHeld(() => halfPublishedTarget(staged))) return false;
  for (const path of partsOf(staged)) {
    if (await discard(path)) continue;
    await retryWhileHeld(() => closeJournal(staged));
    return false;
  }
  return true;
}

/** Removes what a write no longer needs. What must stay, or cannot go, is left to the next write. */
export async function discardStagingFolder(staged: string): Promise<void> {
  setAbandoned(staged, !(await discardParts(staged).catch(() => false)));
}
