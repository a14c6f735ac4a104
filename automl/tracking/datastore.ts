import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { output } from '../../display/output.js';
import { checkKeys } from '../options.js';
import { writeWhole } from '../store/files.js';
import { folded } from '../store/folder-names.js';

export interface UploadOptions {
  /** Files on this machine. Each keeps its name. */
  files: readonly string[];
  /** A folder in the datastore. The default is its top. */
  targetPath?: string;
  /** Replaces files that are there. By default they are kept, with a notice. */
  overwrite?: boolean;
}

/** A workspace's folder of data files. */
export class Datastore {
  readonly #folder: string;

  /** @internal */
  constructor(folder: string) {
    this.#folder = folder;
  }

  #inside(path: string): string {
    if (typeof path !== 'string') throw new TypeError('A path in a datastore is text.');
    const full = join(this.#folder, path);
    const within = relative(this.#folder, full);
    if (within.split(sep)[0] === '..' || isAbsolute(within))
      throw new RangeError(`The path ${JSON.stringify(path)} leads out of the datastore.`);
    return full;
  }

  /** Where a file or a folder of the datastore is, for `Dataset.Tabular` or `spark.read`. */
  path(path = ''): string {
    return this.#inside(path);
  }

  /** Copies files in. Each appears whole or not at all. */
  async uploadFiles(options: UploadOptions): Promise<void> {
    checkKeys('uploadFiles', options, ['files', 'targetPath', 'overwrite']);
    const { files, targetPath = '', overwrite = false } = options;
    if (!Array.isArray(files)) throw new TypeError("uploadFiles needs a list of files: { files: ['train.csv'] }.");
    const sources = new Map<string, string>();
    const names = new Set<string>();
    for (const file of files as string[]) {
      if (!(await stat(file).catch(() => undefined))?.isFile()) throw new Error(`There is no file ${resolve(file)}.`);
      const target = join(this.#inside(targetPath), basename(file));
      if (names.has(folded(target)))
        throw new Error(`Two of the files are named ${basename(file)}, letter case aside. Upload them apart.`);
      names.add(folded(target));
      sources.set(target, file);
    }
    for (const [target, file] of sources) {
      if (overwrite || !existsSync(target)) await writeWhole(target, createReadStream(file));
      else output().notice(`${basename(file)} is already in the datastore, and was kept. overwrite: true replaces it.`);
    }
  }
}
