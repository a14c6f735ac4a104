import { randomUUID } from 'node:crypto';
import { readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { output } from '../../display/output.js';
import { MODEL_FILE } from '../model/model-file.js';
import type { Tags } from '../options.js';
import { codeOf, partialPath, readJson, visibleNames, writeJson, writeWhole } from './files.js';
import type { Iteration, IterationRecord, Registration, RunRecord, Store, VersionRecord } from './records.js';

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

/**
 * A store with no locks. Every fact is a file of its own that appears whole, and a record appears only after the model
 * that it describes.
 */
export class FolderStore implements Store {
  readonly location: string;

  constructor(folder: string) {
    this.location = folder;
  }

  /** A path in the store, once its format is known to be this one. Reading creates nothing. */
  async #path(mode: 'read' | 'write', ...parts: string[]): Promise<string> {
    const marker = join(this.location, 'workspace.json');
    const found = await readJson<{ format: number }>(marker);
    if (!found && mode === 'write') await writeJson(marker, { format: FORMAT });
    if (found && found.format !== FORMAT)
      throw new Error(
        `${this.location} has format ${found.format}, and this typespark reads format ${FORMAT}. Update typespark.`,
      );
    return join(this.location, ...parts);
  }

  #inRun(mode: 'read' | 'write', { experiment, id }: RunRecord, ...parts: string[]): Promise<string> {
    return this.#path(mode, 'experiments', experiment, id, ...parts);
  }

  async experiments(): Promise<string[]> {
    return visibleNames(await this.#path('read', 'experiments'));
  }

  async runs(experiment: string): Promise<RunRecord[]> {
    const folder = await this.#path('read', 'experiments', experiment);
    const runs: RunRecord[] = [];
    // The folders' own names count, so that no record can point outside the store.
    for (const id of await visibleNames(folder))
      for (const run of await readEach<RunRecord>([join(folder, id, 'run.json')]))
        runs.push({ ...run, id, experiment });
    return runs;
  }

  async createRun(fields: Omit<RunRecord, 'id'>): Promise<RunRecord> {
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
    const names = await visibleNames(folder);
    return Object.fromEntries(await readEach<[string, string]>(names.map((name) => join(folder, name))));
  }

  async setTags(run: RunRecord, id: string, tags: Tags): Promise<void> {
    for (const entry of Object.entries(tags))
      await writeJson(await this.#inRun('write', run, 'tags', id, `${entry[0]}.json`), entry);
  }

  async #numbers(name: string): Promise<number[]> {
    const names = await visibleNames(await this.#path('read', 'models', name));
    return names.filter((entry) => /^\d+$/.test(entry)).map(Number);
  }

  /** A folder cannot be renamed onto a full one, so of two kernels that want a number, one gets it. */
  async register({ run, iteration, ...given }: Registration): Promise<VersionRecord> {
    const folder = await this.#path('write', 'models', given.name);
    const staged = partialPath(join(folder, 'next'));
    const record = { ...given, runId: iteration.id, createdTime: Date.now() };
    try {
      await writeWhole(join(staged, MODEL_FILE), await this.readModel(run, iteration));
      await writeJson(join(staged, 'version.json'), record);
      for (;;) {
        const version = Math.max(0, ...(await this.#numbers(given.name))) + 1;
        try {
          await rename(staged, join(folder, String(version)));
          return { ...record, version };
        } catch (error) {
          const isTaken = (await this.#numbers(given.name)).includes(version);
          if (!isTaken || !['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(codeOf(error) ?? '')) throw error;
        }
      }
    } finally {
      await rm(staged, { recursive: true, force: true });
    }
  }

  async versions(only?: string): Promise<VersionRecord[]> {
    const folder = await this.#path('read', 'models');
    const versions: VersionRecord[] = [];
    for (const name of only === undefined ? await visibleNames(folder) : [only])
      for (const version of await this.#numbers(name))
        for (const record of await readEach<VersionRecord>([join(folder, name, String(version), 'version.json')]))
          versions.push({ ...record, name, version });
    return versions;
  }

  async readVersion({ name, version }: VersionRecord): Promise<Uint8Array> {
    return readFile(await this.#path('read', 'models', name, String(version), MODEL_FILE));
  }
}
