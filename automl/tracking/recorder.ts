import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import type { ModelData } from '../model/model-data.js';
import { encodeModel } from '../model/model-file.js';
import { writeWhole } from '../store/files.js';
import { type Iteration, type RunRecord, type Store, ranked } from '../store/records.js';

/** Writes a run to its store in order, while the search goes on. */
export class Recorder {
  run: RunRecord;
  readonly iterations: Iteration[] = [];
  readonly #store: Store;
  /** A write that failed stays first in line, and is tried again with the next. */
  readonly #pending: (() => Promise<unknown>)[] = [];
  #writing: Promise<unknown> = Promise.resolve();
  #hasFailed = false;
  #bestModel: ModelData | undefined;

  constructor(store: Store, run: RunRecord) {
    this.#store = store;
    this.run = run;
  }

  get best(): Iteration | undefined {
    return ranked(this.iterations, this.run.primaryMetric)[0];
  }

  async #drain(): Promise<void> {
    for (; this.#pending.length > 0; void this.#pending.shift()) await this.#pending[0]();
  }

  #write(write: () => Promise<unknown>): void {
    const isIdle = this.#pending.push(write) === 1;
    if (isIdle || this.#hasFailed) this.#resume();
  }

  #resume(): void {
    this.#hasFailed = false;
    this.#writing = this.#drain().catch(() => (this.#hasFailed = true));
  }

  update(changes: Partial<RunRecord>): void {
    const run = (this.run = { ...this.run, ...changes });
    const best = run.endTime === undefined ? undefined : this.best;
    this.#write(() => this.#store.updateRun(run, best));
  }

  add(iteration: Iteration, model?: ModelData): void {
    this.iterations.push(iteration);
    if (this.best === iteration) this.#bestModel = model;
    this.#write(async () => this.#store.addIteration(this.run, iteration, model && (await encodeModel(model))));
  }

  /** Waits for every write. If the store will not take them, the best model is saved to a file that the error names. */
  async close(): Promise<void> {
    await this.#writing;
    try {
      await this.#drain();
    } catch (error) {
      let rescue = '';
      if (this.#bestModel) {
        const path = resolve(`rescued-${randomUUID().slice(0, 8)}.typespark`);
        rescue = await writeWhole(path, await encodeModel(this.#bestModel)).then(
          () => ` Its best model is in ${path}, which Model.loadFile reads.`,
          () => '',
        );
      }
      throw new Error(`The run could not be recorded in full. ${(error as Error).message}${rescue}`, { cause: error });
    }
  }
}
