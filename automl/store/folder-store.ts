import { createHash, randomUUID } from 'node:crypto';
import { readFile, rename } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { output } from '../../display/output.js';
import { discard, retryWhileHeld } from '../../spark/storage/stores/held-files.js';
import { MODEL_FILE } from '../model/model-file.js';
import { type Tags, checkName } from '../options.js';
import { partialPath, readJson, visibleNames, writeJson, writeWhole } from './files.js';
import { checkNotDevice, entryToWrite, findEntry, folderNames } from './folder-names.js';
import type { Iteration, IterationRecord, Named, Registration, RunRecord, Store, VersionRecord } from './records.js';

const FORMAT = 1;

/** One damaged file hides no other. */
async function readEach<Value>(paths: readonly string[]): Promise<Value[]> {
  const values: Value[] = [];
  for (const path of paths) {
    const value = await readJson<Value>(path).catch((error: Error) => output().notice(`Skipped: ${error.message}`));
    if (value) values.push(value);
  }
  return values;
}

async function versionNumbers(folder: string): Promise<number[]> {
  return (await visibleNames(folder)).filter((entry) => /^\d+$/.test(entry)).map(Number);
}

/** Systems differ in the error for a folder that is taken, and Windows gives the one for a file that is held. */
async function takeNextVersion(staged: string, folder: string): Promise<number> {
  for (;;) {
    const version = Math.max(0, ...(await versionNumbers(folder))) + 1;
    try {
      await rename(staged, join(folder, String(version)));
      return version;
    } catch (error) {
      if (!(await versionNumbers(folder)).includes(version)) throw error;
    }
  }
}

/**
 * A store with no locks. Every fact is a file of its own that appears whole, and a record appears only after the model
 * that it describes.
 */
export class FolderStore implements Store {
  readonly location: string;

  constructor(folder: string) {
    this.location = folder;
  }

  checkName(what: Named, name: unknown): string {
    return checkName(what, name);
  }

  /** A path in the store, once its format is known to be this one. Reading creates nothing. */
  async #path(mode: 'read' | 'write', ...parts: string[]): Promise<string> {
    const marker = join(this.location, 'workspace.json');
    const found = await readJson<{ format: number }>(marker);
    if (!found && mode === 'write') {
      checkNotDevice('a workspace', basename(this.location));
      await writeJson(marker, { format: FORMAT });
    }
    if (found && found.format !== FORMAT)
      throw new Error(
        `${this.location} has format ${found.format}, and this typespark reads format ${FORMAT}. Update typespark.`,
      );
    return join(this.location, ...parts);
  }

  async #inRun(mode: 'read' | 'write', { experiment, id }: RunRecord, ...parts: string[]): Promise<string> {
    const parent = await this.#path(mode, 'experiments');
    return join(parent, (await findEntry(parent, experiment)) ?? experiment, id, ...parts);
  }

  /** The folder of an experiment or a model, if it has one. */
  async #folderOf(kind: 'experiments' | 'models', name: string): Promise<string | undefined> {
    const parent = await this.#path('read', kind);
    const entry = await findEntry(parent, name);
    return entry && join(parent, entry);
  }

  async experiments(): Promise<string[]> {
    return folderNames(await this.#path('read', 'experiments'));
  }

  async runs(experiment: string): Promise<RunRecord[]> {
    const folder = await this.#folderOf('experiments', experiment);
    if (!folder) return [];
    const runs: RunRecord[] = [];
    // The folders' own names count, so that no record can point outside the store.
    for (const id of await visibleNames(folder))
      for (const run of await readEach<RunRecord>([join(folder, id, 'run.json')]))
        runs.push({ ...run, id, experiment });
    return runs;
  }

  async createRun(fields: Omit<RunRecord, 'id'>): Promise<RunRecord> {
    await entryToWrite(await this.#path('read', 'experiments'), 'an experiment', fields.experiment);
    const run = { id: randomUUID().replaceAll('-', ''), ...fields };
    await this.updateRun(run);
    return run;
  }

  async readRun(run: RunRecord): Promise<RunRecord> {
    const found = await readJson<RunRecord>(await this.#inRun('read', run, 'run.json'));
    if (!found) throw new Error(`The run ${run.id} is no longer in ${this.location}.`);
    return { ...found, id: run.id, experiment: run.experiment };
  }

  async updateRun(run: RunRecord): Promise<void> {
    await writeJson(await this.#inRun('write', run, 'run.json'), run);
  }

  async iterations(run: RunRecord): Promise<IterationRecord[]> {
    const folder = await this.#inRun('read', run, 'iterations');
    const names = (await visibleNames(folder)).filter((name) => name.endsWith('.json'));
    const iterations = await readEach<Iteration>(names.map((name) => join(folder, name)));
    return iterations.map((iteration) => ({ ...iteration, id: `${run.id}_${Number(iteration.iteration)}` }));
  }

  async addIteration(run: RunRecord, iteration: Iteration, model?: Uint8Array): Promise<IterationRecord> {
    const stem = await this.#inRun('write', run, 'iterations', String(iteration.iteration));
    if (model) await writeWhole(`${stem}.typespark`, model);
    await writeJson(`${stem}.json`, iteration);
    return { ...iteration, id: `${run.id}_${iteration.iteration}` };
  }

  async readModel(run: RunRecord, { iteration }: IterationRecord): Promise<Uint8Array> {
    return readFile(await this.#inRun('read', run, 'iterations', `${Number(iteration)}.typespark`));
  }

  async tags(run: RunRecord, id: string): Promise<Tags> {
    const folder = await this.#inRun('read', run, 'tags', id);
    const names = (await visibleNames(folder)).filter((name) => name.endsWith('.json'));
    return Object.fromEntries(await readEach<[string, string]>(names.map((name) => join(folder, name))));
  }

  /** A new tag's file is named by a hash, since `Data` and `data` are two tags, and `aux` is one. */
  async setTags(run: RunRecord, id: string, tags: Tags): Promise<void> {
    for (const [key, value] of Object.entries(tags)) {
      const folder = await this.#inRun('write', run, 'tags', id);
      const file =
        (await findEntry(folder, `${key}.json`)) ??
        `_${createHash('sha256').update(key).digest('hex').slice(0, 16)}.json`;
      await writeJson(join(folder, file), [key, value]);
    }
  }

  /** A folder cannot be renamed onto a full one, so of two kernels that want a number, one gets it. */
  async register({ run, iteration, ...given }: Registration): Promise<VersionRecord> {
    const parent = await this.#path('write', 'models');
    const folder = join(parent, await entryToWrite(parent, 'a model', given.name));
    const staged = partialPath(join(folder, 'next'));
    const record = { ...given, runId: iteration.id, createdTime: Date.now() };
    try {
      await writeWhole(join(staged, MODEL_FILE), await this.readModel(run, iteration));
      await writeJson(join(staged, 'version.json'), record);
      return { ...record, version: await retryWhileHeld(() => takeNextVersion(staged, folder)) };
    } finally {
      await discard(staged);
    }
  }

  async versions(only?: string): Promise<VersionRecord[]> {
    const versions: VersionRecord[] = [];
    for (const name of only === undefined ? await folderNames(await this.#path('read', 'models')) : [only]) {
      const folder = await this.#folderOf('models', name);
      if (!folder) continue;
      for (const version of await versionNumbers(folder))
        for (const record of await readEach<VersionRecord>([join(folder, String(version), 'version.json')]))
          versions.push({ ...record, name, version });
    }
    return versions;
  }

  async readVersion({ name, version }: VersionRecord): Promise<Uint8Array> {
    const folder = await this.#folderOf('models', name);
    if (!folder) throw new Error(`The model "${name}" is no longer in ${this.location}.`);
    return readFile(join(folder, String(version), MODEL_FILE));
  }
}
