import { inspect } from 'node:util';
import { AutoMLConfig, type Task } from '../config.js';
import { type GivenTags, checkKeys, checkTags } from '../options.js';
import type { Store } from '../store/records.js';
import { conduct, stoppedRunsSaved } from './conduct.js';
import { storeOf } from './registry.js';
import { Run } from './run.js';
import type { Workspace } from './workspace.js';

export interface SubmitOptions {
  /** Shows a table that grows with each iteration. */
  showOutput?: boolean;
  /** Tags of your own, which are kept as text. */
  tags?: GivenTags;
}

/** A named series of runs. */
export class Experiment {
  /** Unique in its workspace. */
  readonly name: string;
  readonly #store: Store;

  constructor(workspace: Workspace, name: string) {
    this.#store = storeOf(workspace);
    this.name = this.#store.checkName('an experiment', name);
  }

  /** Searches for a model, and gives the run when it has ended. After Stop, `getRuns` has it, with its models so far. */
  async submit<T extends Task>(config: AutoMLConfig<T>, options: SubmitOptions = {}): Promise<Run<T>> {
    if (!(config instanceof AutoMLConfig)) throw new TypeError('submit takes a new AutoMLConfig({ … }).');
    checkKeys('submit', options, ['showOutput', 'tags']);
    const { showOutput = false, tags } = options;
    const record = await conduct(this.#store, this.name, config.settings, { showOutput, tags: checkTags(tags) });
    return new Run(this.#store, record);
  }

  /** The runs, the newest first. */
  async getRuns(): Promise<Run[]> {
    await stoppedRunsSaved();
    const records = await this.#store.runs(this.name);
    return records.sort((a, b) => b.startTime - a.startTime).map((record) => new Run(this.#store, record));
  }

  /** The run with this id. */
  async getRun(id: string): Promise<Run> {
    const found = (await this.getRuns()).find((run) => run.id === id);
    if (!found) throw new Error(`The experiment "${this.name}" has no run ${inspect(id)}.`);
    return found;
  }
}
