import { DISPLAY } from '../../display/bundle.js';
import type { MimeBundle } from '../../display/output.js';
import type { Task } from '../config.js';
import { METRIC_NAMES, type MetricName, type Metrics } from '../metrics/scores.js';
import type { FittedModel } from '../model/fitted-model.js';
import { type GivenTags, type Tags, checkKeys, checkTags } from '../options.js';
import {
  type IterationRecord,
  type Params,
  type RunRecord,
  type RunStatus,
  type Store,
  ranked,
} from '../store/records.js';
import { ChildRun, type RegisterOptions } from './child-run.js';
import { statusOf } from './owner.js';
import type { Model } from './registry.js';

/** What a run's `getDetails` gives. */
export interface RunDetails {
  /** The run's `id`. */
  runId: string;
  /** The experiment's name. */
  experiment: string;
  /** `Interrupted` is a run whose process ended before it did. */
  status: RunStatus;
  /** Whether the label is a number or a class. */
  task: Task;
  /** What ranks the models. */
  primaryMetric: MetricName;
  /** The configuration, with its defaults. */
  settings: Params;
  /** When it was submitted. */
  startTime: Date;
  /** Absent until it has ended. */
  endTime?: Date;
  /** Why the search ended. */
  endReason?: string;
  /** Why it failed. */
  error?: string;
  /** What was done with each column. */
  featurization: RunRecord['featurization'];
  /** Leaks, samples, and rows that were left out. */
  warnings: readonly string[];
  /** The models that were tried, with the ensemble and those that failed. */
  iterationCount: number;
  /** The number of the best iteration. */
  bestIteration?: number;
  /** The best iteration's primary metric. */
  bestScore?: number;
  /** The tags, as text. */
  tags: Tags;
}

/** Picks an iteration by its number, or the best by a metric. The default is the best by the primary metric. */
export interface Choice<T extends Task = Task> {
  /** Counts from 0. */
  iteration?: number;
  /** What to rank by, in place of the primary metric. */
  metric?: MetricName<T>;
}

/** One search. At the end of a cell it shows as a leaderboard with charts. */
export class Run<T extends Task = Task> {
  /** What the experiment's `getRun` takes. */
  readonly id: string;
  /** The experiment's name. */
  readonly experiment: string;
  /** As it was when this object was made. `getDetails` has the latest. */
  readonly status: RunStatus;
  /** When it was submitted. */
  readonly startTime: Date;
  readonly #store: Store;
  readonly #record: RunRecord;

  /** @internal */
  constructor(store: Store, record: RunRecord) {
    this.id = record.id;
    this.experiment = record.experiment;
    this.status = statusOf(record);
    this.startTime = new Date(record.startTime);
    this.#store = store;
    this.#record = record;
  }

  async #iterations(): Promise<IterationRecord[]> {
    // A write that was tried again may have been recorded twice.
    const byNumber = new Map((await this.#store.iterations(this.#record)).map((one) => [one.iteration, one]));
    return [...byNumber.values()].sort((a, b) => a.iteration - b.iteration);
  }

  #child(record: IterationRecord): ChildRun<T> {
    return new ChildRun(this.#store, this.#record, record);
  }

  /** The run's state, settings, featurization, warnings and best score. */
  async getDetails(): Promise<RunDetails> {
    const record = await this.#store.readRun(this.#record);
    const iterations = await this.#iterations();
    const { experiment, task, primaryMetric, settings, endTime, endReason, error, featurization, warnings } = record;
    const best = ranked(iterations, primaryMetric).at(0);
    return {
      runId: this.id,
      experiment,
      status: statusOf(record),
      task,
      primaryMetric,
      settings,
      startTime: this.startTime,
      ...(endTime !== undefined && { endTime: new Date(endTime) }),
      ...(endReason !== undefined && { endReason }),
      ...(error !== undefined && { error }),
      featurization,
      warnings,
      iterationCount: iterations.length,
      bestIteration: best?.iteration,
      bestScore: best?.metrics[primaryMetric],
      tags: await this.getTags(),
    };
  }

  /** Every iteration, in order. */
  async getChildren(): Promise<ChildRun<T>[]> {
    return (await this.#iterations()).map((record) => this.#child(record));
  }

  /** The best iteration, or the one that is chosen. */
  async getBestChild(choice: Choice<T> = {}): Promise<ChildRun<T>> {
    checkKeys('The choice of a model', choice, ['iteration', 'metric']);
    const { task, primaryMetric } = this.#record;
    const { iteration, metric = primaryMetric } = choice;
    if (iteration !== undefined && choice.metric !== undefined)
      throw new RangeError('Give an iteration or a metric, not both.');
    const names: readonly string[] = METRIC_NAMES[task];
    if (!names.includes(metric)) throw new RangeError(`A ${task} has no metric ${metric}. It has ${names.join(', ')}.`);
    const all = await this.#iterations();
    const found = iteration === undefined ? ranked(all, metric)[0] : all.find((one) => one.iteration === iteration);
    if (found) return this.#child(found);
    throw new RangeError(
      iteration === undefined || all.length === 0
        ? `The run ${this.id} has no trained model.`
        : `The run has no iteration ${iteration}. They go from 0 to ${all.at(-1)!.iteration}.`,
    );
  }

  /** The best iteration and its model, or those of an `iteration`, or the best by another `metric`. */
  async getOutput(choice: Choice<T> = {}): Promise<{ bestRun: ChildRun<T>; fittedModel: FittedModel<T> }> {
    const bestRun = await this.getBestChild(choice);
    return { bestRun, fittedModel: await bestRun.getModel() };
  }

  /** The scores of the best iteration. */
  async getMetrics(): Promise<Metrics> {
    return (await this.getBestChild()).getMetrics();
  }

  /** The tags, as text. */
  getTags(): Promise<Tags> {
    return this.#store.tags(this.#record, this.id);
  }

  /** Adds tags, or replaces those of the same names. */
  async setTags(tags: GivenTags): Promise<void> {
    await this.#store.setTags(this.#record, this.id, checkTags(tags));
  }

  /** Registers the best model, or the one that is chosen, as the next version of a name. */
  async registerModel(options: RegisterOptions & Choice<T>): Promise<Model> {
    checkKeys('registerModel', options, ['modelName', 'description', 'tags', 'iteration', 'metric']);
    const { iteration, metric, ...registration } = options;
    return (await this.getBestChild({ iteration, metric })).registerModel(registration);
  }

  /** @internal */
  async [DISPLAY](): Promise<MimeBundle> {
    const record = await this.#store.readRun(this.#record);
    const iterations = await this.#iterations();
    const best = ranked(iterations, record.primaryMetric).at(0);
    const model = best && (await this.#child(best).getModel());
    return (await import('./leaderboard.js')).leaderboard(record, iterations, model?.featureImportances ?? []);
  }
}
