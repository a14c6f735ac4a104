import type { Task } from '../config.js';
import type { Metrics } from '../metrics/scores.js';
import { FittedModel } from '../model/fitted-model.js';
import { decodeModel } from '../model/model-file.js';
import { type GivenTags, type Tags, checkKeys, checkTags } from '../options.js';
import type { Iteration, IterationRecord, Params, RunRecord, Store } from '../store/records.js';
import { Model } from './registry.js';

export interface RegisterOptions {
  /** The name to add a version to. */
  modelName: string;
  /** What the version is, in your own words. */
  description?: string;
  /** Tags of your own, which are kept as text. */
  tags?: GivenTags;
}

/** One iteration of a run: a model, its settings and its scores. */
export class ChildRun<T extends Task = Task> {
  /** The `runId` of a model that is registered from it. */
  readonly id: string;
  /** Counts from 0. */
  readonly iteration: number;
  /** The kind of model, such as `GradientBoosting (huber)`. */
  readonly model: string;
  /** A failed iteration has no model. */
  readonly status: Iteration['status'];
  /** The hyperparameters. */
  readonly params: Params;
  /** The scores on the validation rows. */
  readonly metrics: Metrics;
  readonly #store: Store;
  readonly #run: RunRecord;
  readonly #record: IterationRecord;

  /** @internal */
  constructor(store: Store, run: RunRecord, record: IterationRecord) {
    this.id = record.id;
    this.iteration = record.iteration;
    this.model = record.model;
    this.status = record.status;
    this.params = record.params;
    this.metrics = record.metrics;
    this.#store = store;
    this.#run = run;
    this.#record = record;
  }

  #checkTrained(): void {
    if (this.status === 'Failed')
      throw new Error(`Iteration ${this.iteration} failed, so it has no model. ${this.#record.error}`);
  }

  /** All that was recorded, with the error if it failed. */
  async getDetails(): Promise<Iteration & { runId: string; parentRunId: string; tags: Tags }> {
    const { id: runId, ...iteration } = this.#record;
    return { runId, parentRunId: this.#run.id, ...iteration, tags: await this.getTags() };
  }

  /** The scores on the validation rows. */
  async getMetrics(): Promise<Metrics> {
    return { ...this.metrics };
  }

  /** The tags, as text. */
  getTags(): Promise<Tags> {
    return this.#store.tags(this.#run, this.id);
  }

  /** Adds tags, or replaces those of the same names. */
  async setTags(tags: GivenTags): Promise<void> {
    await this.#store.setTags(this.#run, this.id, checkTags(tags));
  }

  /** Loads this iteration's model. */
  async getModel(): Promise<FittedModel<T>> {
    this.#checkTrained();
    const bytes = await this.#store.readModel(this.#run, this.#record);
    return new FittedModel(await decodeModel(bytes, `The model of iteration ${this.iteration}`));
  }

  /** Registers this iteration's model as the next version of a name. */
  async registerModel(options: RegisterOptions): Promise<Model> {
    checkKeys('registerModel', options, ['modelName', 'description', 'tags']);
    this.#checkTrained();
    const record = await this.#store.register({
      name: this.#store.checkName('a model', options.modelName),
      description: String(options.description ?? ''),
      tags: checkTags(options.tags),
      run: this.#run,
      iteration: this.#record,
    });
    return new Model(this.#store, record);
  }
}
