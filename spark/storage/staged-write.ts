import { readdir, writeFile } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { stopSignal } from '../../display/stop-signal.js';
import { SparkError, stopped } from '../plan/errors.js';
import type { SaveMode } from '../plan/files.js';
import type { Settings } from '../plan/settings.js';
import { locate } from './locations.js';
import { writeFailure } from './stores/store.js';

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
    const entries = await readdir(staged, { recursive: true, withFileTypes: true });
    const files = entries
      .filter((entry) => entry.isFile())
      .map((entry) => relative(staged, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
      .sort();
    // It comes last, since it takes the place of the old one for good.
    await writeFile(join(staged, SUCCESS_MARKER), '');
    if (!files.includes(SUCCESS_MARKER)) files.push(SUCCESS_MARKER);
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
    throw writeFailure(path, error);
  } finally {
    if (folder) await store.unstage(folder);
  }
}
