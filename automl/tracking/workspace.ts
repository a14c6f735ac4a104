import { join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { checkKeys, checkName } from '../options.js';
import { DEFAULT_FOLDER, openStore } from '../store/open.js';
import type { Store } from '../store/records.js';
import { Datastore } from './datastore.js';
import { Experiment } from './experiment.js';
import { Model } from './registry.js';

export interface WorkspaceOptions {
  /** The default is `default`. */
  name?: string;
  /** The folder that holds workspaces. The default is `typespark-workspaces`, beside the notebook. */
  folder?: string;
  /** An MLflow server for runs and models. The default is `MLFLOW_TRACKING_URI`, and empty text is none. */
  trackingUri?: string;
}

/** Keeps experiments, registered models and data files. The same name opens it again after a restart. */
export class Workspace {
  /** Also the name of its folder. */
  readonly name: string;
  /** @internal */
  readonly store: Store;
  readonly #folder: string;

  constructor(options: WorkspaceOptions = {}) {
    checkKeys('Workspace', options, ['name', 'folder', 'trackingUri']);
    this.name = checkName('a workspace', options.name ?? 'default');
    this.#folder = resolve(options.folder ?? DEFAULT_FOLDER, this.name);
    this.store = openStore(this.#folder, options.trackingUri);
  }

  /** The folder or the server that has the runs and the models. */
  get location(): string {
    return this.store.location;
  }

  /** The workspace's files, which are always on this machine. */
  getDefaultDatastore(): Datastore {
    return new Datastore(join(this.#folder, 'datastore'));
  }

  /** The experiments that have runs, by name. */
  async experiments(): Promise<Experiment[]> {
    return (await this.store.experiments()).map((name) => new Experiment(this, name));
  }

  /** Every version of every registered model. */
  models(): Promise<Model[]> {
    return Model.list(this);
  }

  /** @internal */
  [inspect.custom](): string {
    return `Workspace "${this.name}" at ${this.location}`;
  }
}
