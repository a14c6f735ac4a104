import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { didYouMean } from '../../spark/plan/errors.js';
import { FittedModel } from '../model/fitted-model.js';
import { MODEL_FILE, decodeModel } from '../model/model-file.js';
import { type Tags, checkKeys } from '../options.js';
import { writeWhole } from '../store/files.js';
import type { Store, VersionRecord } from '../store/records.js';
import type { Workspace } from './workspace.js';

export function storeOf(workspace: Workspace): Store {
  if (!workspace?.store)
    throw new TypeError("The first argument must be a workspace: new Workspace({ name: 'mine' }).");
  return workspace.store;
}

/** One version of a registered model. */
export class Model {
  /** The name that its versions share. */
  readonly name: string;
  /** Counts from 1 for each name. */
  readonly version: number;
  /** As it was given to `registerModel`. */
  readonly description: string;
  /** The tags, as text. */
  readonly tags: Readonly<Tags>;
  /** The iteration that trained it. */
  readonly runId: string;
  /** When it was registered. */
  readonly createdTime: Date;
  readonly #read: () => Promise<Uint8Array>;

  /** @internal */
  constructor(store: Store, record: VersionRecord) {
    this.name = record.name;
    this.version = record.version;
    this.description = record.description;
    this.tags = record.tags;
    this.runId = record.runId;
    this.createdTime = new Date(record.createdTime);
    this.#read = () => store.readVersion(record);
  }

  /** The versions of one model or of all, by name and then oldest first. */
  static async list(workspace: Workspace, name?: string): Promise<Model[]> {
    const store = storeOf(workspace);
    const records = await store.versions(name === undefined ? undefined : store.checkName('a model', name));
    return records
      .sort((a, b) => a.name.localeCompare(b.name, 'en') || a.version - b.version)
      .map((record) => new Model(store, record));
  }

  /** A version of a model. The default is the latest. */
  static async get(workspace: Workspace, name: string, version?: number): Promise<Model> {
    const versions = await Model.list(workspace, storeOf(workspace).checkName('a model', name));
    if (versions.length === 0) {
      const names = (await Model.list(workspace)).map((model) => model.name);
      throw new Error(`No model "${name}" is registered in ${workspace.location}.${didYouMean(name, names, 3)}`);
    }
    const found = version === undefined ? versions.at(-1) : versions.find((model) => model.version === Number(version));
    if (found) return found;
    throw new Error(
      `The model "${name}" has no version ${version}. It has ${versions.map((model) => model.version).join(', ')}.`,
    );
  }

  /** Loads a version of a model, ready to predict. The default is the latest. */
  static async load(workspace: Workspace, name: string, version?: number): Promise<FittedModel> {
    return (await Model.get(workspace, name, version)).load();
  }

  /** Loads a file that `download` or `save` wrote. It needs no workspace. */
  static loadFile(path: string): Promise<FittedModel> {
    return FittedModel.load(path);
  }

  /** Loads this version, ready to predict. */
  async load(): Promise<FittedModel> {
    return new FittedModel(await decodeModel(await this.#read(), `Version ${this.version} of "${this.name}"`));
  }

  /** Writes the model's file into a folder, by default the current one, and gives the file's path. */
  async download(options: { targetDir?: string; existOk?: boolean } = {}): Promise<string> {
    checkKeys('download', options, ['targetDir', 'existOk']);
    const path = resolve(options.targetDir ?? '.', MODEL_FILE);
    if (!options.existOk && existsSync(path)) throw new Error(`${path} exists. existOk: true replaces it.`);
    await writeWhole(path, await this.#read());
    return path;
  }
}
