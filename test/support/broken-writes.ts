import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Random } from '../../spark/plan/random.js';
import { findFiles } from '../../spark/storage/listing.js';
import { writeSingleFile } from '../../spark/storage/single-file-write.js';
import { writeStaged } from '../../spark/storage/staged-write.js';

export const SEED = Number(process.env.SEED ?? 1);
export const MODES = ['error', 'overwrite', 'append', 'overwritePartitions', 'single file'];

/** Each file holds one row. `files` maps its path in the table to that row. */
export function writeFiles(path, mode, files, settings) {
  return writeStaged(path, mode, settings, async (folder) => {
    for (const [name, row] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), row);
    }
  });
}

/** What a reader of the path finds. A table that is not there has no rows. */
export async function rowsAt(path, settings) {
  const found = await findFiles([path], settings).catch((error) =>
    error.condition === 'PATH_NOT_FOUND' ? [] : Promise.reject(error),
  );
  return (await Promise.all(found.map(async ({ file }) => String(await file.read(0, file.size))))).sort();
}

/** A write, with the rows before and after it. The seed picks the partitions: one that both have, and one each of its own. */
export function scenario(mode, settings, seed = SEED) {
  if (mode === 'single file') {
    const writing = (row) => (path) => {
      const writer = { extension: '', write: async (_, file) => writeFileSync(file, row) };
      return writeSingleFile({ path, mode: 'overwrite', partitionBy: [] }, writer, () => [], settings);
    };
    return { before: ['old'], after: ['new'], prepare: writing('old'), write: writing('new') };
  }
  const random = new Random(seed);
  const partition = (number) => (seed % 2 ? `p=${number}/q=${random.pick([1, 2])}` : `p=${number}`);
  const [shared, kept, fresh] = [1, 2, 3].map(partition);
  const filesIn = (age, folders) =>
    Object.fromEntries(folders.map((folder, index) => [`${folder}/${age}-${index}`, `${age} ${index} in ${folder}`]));
  const oldFiles = mode === 'error' ? {} : filesIn('old', [kept, shared]);
  const newFiles = filesIn('new', [shared, fresh, ...random.pick([[], [shared], [fresh]])]);
  const before = Object.values(oldFiles).sort();
  const staying = { append: before, overwritePartitions: before.filter((row) => row.endsWith(kept)) }[mode] ?? [];
  return {
    before,
    after: [...staying, ...Object.values(newFiles)].sort(),
    prepare: (path) => mode !== 'error' && writeFiles(path, 'error', oldFiles, settings),
    write: (path) => writeFiles(path, mode, newFiles, settings),
  };
}
