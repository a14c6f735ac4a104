import { realpath } from 'node:fs/promises';
import { join, posix, sep } from 'node:path';
import { output } from '../../display/output.js';
import { stopSignal } from '../../display/stop-signal.js';
import { SparkError, illegalArgument, stopped } from '../plan/errors.js';
import type { SaveMode, WriteRequest } from '../plan/files.js';
import type { Settings } from '../plan/settings.js';
import type { Batch } from '../plan/values/value.js';
import type { SingleFileWriter } from './formats/format.js';
import { type Location, locate } from './locations.js';
import { writeFailure } from './stores/store.js';

/** Whether the save mode lets the file be written. It throws where the mode forbids that. */
async function mayWrite({ store, path }: Location, mode: SaveMode): Promise<boolean> {
  if (!(await store.exists(path))) return true;
  if (mode === 'ignore') return false;
  if (mode === 'error')
    throw new SparkError('PATH_ALREADY_EXISTS', `The path ${path} exists. Choose another, or overwrite it.`);
  const files = await store.list(path, () => false);
  if (files?.length !== 1 || files[0].path !== path)
    throw illegalArgument(`${path} is a folder, and this format is written as one file. Give that file's path.`);
  if (mode === 'append')
    throw new SparkError(
      'UNSUPPORTED_FEATURE',
      `Rows cannot be appended to ${path}, since what else it holds would be lost. Write another file, or overwrite it with the union of the old rows and the new.`,
    );
  return true;
}

/** Where a link leads, so that the data is replaced and the link stays. */
async function linkTarget(path: string): Promise<string> {
  if (path.includes('://')) return path;
  return (await realpath(path).catch(() => path)).replaceAll(sep, '/');
}

/**
 * Writes one file whole or not at all. It is made on this machine, and only then takes its place, so `rows` may read the
 * old one. They are not asked for if the mode leaves the path alone.
 */
export async function writeSingleFile(
  { path: given, mode, partitionBy }: WriteRequest,
  writer: SingleFileWriter,
  rows: () => AsyncIterable<Batch> | Promise<AsyncIterable<Batch>>,
  settings: Settings,
): Promise<void> {
  if (partitionBy.length > 0) throw illegalArgument('This format is written as one file, so it has no partitions.');
  const signal = stopSignal();
  const location = await locate(given, settings);
  const { store, path } = location;
  let staged: string | undefined;
  try {
    if (!(await mayWrite(location, mode))) return;
    const target = await linkTarget(path);
    const name = posix.basename(target);
    staged = await store.stage(path);
    await writer.write(await rows(), join(staged, name));
    if (signal.aborted) throw stopped();
    // Something else may have written there in the meantime.
    if (!(await mayWrite(location, mode))) return;
    await store.publish(staged, [name], target.slice(0, -name.length), 'nothing');
  } catch (error) {
    throw writeFailure(path, error);
  } finally {
    if (staged) await store.unstage(staged);
  }
  if (!path.toLowerCase().endsWith(writer.extension))
    output().notice(`${path} is an ${writer.extension} file. Other programs may not open it under that name.`);
}
