import { readdir, rm, writeFile } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { stopSignal } from '../../display/stop-signal.js';
import { SparkError, stopped } from '../plan/errors.js';
import type { SaveMode } from '../plan/files.js';
import type { Settings } from '../plan/settings.js';
import { locate } from './locations.js';

const SUCCESS_MARKER = '_SUCCESS';

/**
 * Writes a folder whole or not at all. `fill` makes its files in a folder on this machine, and only when it has ended
 * do they take their place. Until then the old data is untouched, so `fill` may read it.
 */
export async function writeStaged(
  given: string,
  mode: SaveMode | 'overwritePartitions',
  settings: Settings,
  fill: (folder: string) => Promise<void>,
): Promise<void> {
  const signal = stopSignal();
  const { store, path } = await locate(given, settings);
  const mayWrite = async (): Promise<boolean> => {
    if ((mode !== 'error' && mode !== 'ignore') || !(await store.exists(path))) return true;
    if (mode === 'ignore') return false;
    throw new SparkError('PATH_ALREADY_EXISTS', `The path ${path} exists. Choose another, or overwrite it.`);
  };
  let folder: string | undefined;
  try {
    if (!(await mayWrite())) return;
    const staged = (folder = await store.stage(path));
    await fill(staged);
    await writeFile(join(staged, SUCCESS_MARKER), '');
    const entries = await readdir(staged, { recursive: true, withFileTypes: true });
    const files = entries
      .filter((entry) => entry.isFile())
      .map((entry) => relative(staged, join(entry.parentPath, entry.name)).replaceAll(sep, '/'));
    if (signal.aborted) throw stopped();
    // Something else may have written there in the meantime.
    if (await mayWrite())
      await store.publish(
        staged,
        files,
        path,
        mode === 'overwrite' ? 'everything' : mode === 'overwritePartitions' ? 'partitions' : 'nothing',
      );
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new SparkError('TASK_WRITE_FAILED', `Cannot write ${path}: ${error.message}. What was there is unchanged.`, {
      cause: error,
    });
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
