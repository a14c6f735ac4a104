import type { Task } from '../config.js';
import type { ColumnTreatment } from '../features/steps.js';
import { type MetricName, type Metrics, lossOf } from '../metrics/scores.js';
import type { Tags } from '../options.js';

/** `Interrupted` is a run whose process ended before it did. */
export type RunStatus = 'Running' | 'Completed' | 'Canceled' | 'Failed' | 'Interrupted';

export type Params = Readonly<Record<string, string | number | boolean>>;

/** One model that a search tried. */
export interface Iteration {
  /** Counts from 0. */
  readonly iteration: number;
  /** The kind of model, such as `GradientBoosting (huber)`. */
  readonly model: string;
  /** As `allowedModels` names it, or `VotingEnsemble`. */
  readonly family: string;
  /** A failed iteration has an `error`, and no model. */
  readonly status: 'Completed' | 'Failed';
  /** The hyperparameters. */
  readonly params: Params;
  /** The rows that it was trained on. */
  readonly rowCount: number;
  /** How long it took to train. */
  readonly seconds: number;
  /** On the validation rows. */
  readonly metrics: Metrics;
  /** Why it failed. */
  readonly error?: string;
}

export interface IterationRecord extends Iteration {
  readonly id: string;
}

export interface RunRecord {
  readonly id: string;
  readonly experiment: string;
  readonly status: RunStatus;
  readonly task: Task;
  readonly primaryMetric: MetricName;
  readonly settings: Params;
  /** Times are milliseconds since 1970. */
  readonly startTime: number;
  readonly endTime?: number;
  /** Tells a run that is going on from one that was cut off. */
  readonly owner: { readonly machine: string; readonly pid: number; readonly until: number };
  readonly featurization: readonly ColumnTreatment[];
  readonly warnings: readonly string[];
  readonly endReason?: string;
  readonly error?: string;
}

export interface VersionRecord {
  readonly name: string;
  readonly version: number;
  readonly description: string;
  readonly tags: Tags;
  readonly runId: string;
  readonly createdTime: number;
}

export interface Registration extends Pick<VersionRecord, 'name' | 'description' | 'tags'> {
  readonly run: RunRecord;
  readonly iteration: IterationRecord;
}

export type Named = 'an experiment' | 'a model';

/** Where runs and models are kept. */
export interface Store {
  /** In words, with no secret. */
  readonly location: string;
  /** Throws for a name that this store cannot keep. The other methods take only names that have passed. */
  checkName(what: Named, name: unknown): string;
  experiments(): Promise<string[]>;
  runs(experiment: string): Promise<RunRecord[]>;
  createRun(run: Omit<RunRecord, 'id'>): Promise<RunRecord>;
  readRun(run: RunRecord): Promise<RunRecord>;
  /** `best` is given when the run has ended. */
  updateRun(run: RunRecord, best?: Iteration): Promise<void>;
  iterations(run: RunRecord): Promise<IterationRecord[]>;
  /** After a failure it may be called again, and records the iteration once. */
  addIteration(run: RunRecord, iteration: Iteration, model?: Uint8Array): Promise<IterationRecord>;
  readModel(run: RunRecord, iteration: IterationRecord): Promise<Uint8Array>;
  /** `id` is the run's, or one of its iterations'. */
  tags(run: RunRecord, id: string): Promise<Tags>;
  setTags(run: RunRecord, id: string, tags: Tags): Promise<void>;
  register(registration: Registration): Promise<VersionRecord>;
  /** Of one model, or of all. */
  versions(name?: string): Promise<VersionRecord[]>;
  readVersion(version: VersionRecord): Promise<Uint8Array>;
}

/** The iterations that gave a model, the best first. Of equals the later wins, since the last is trained on all rows. */
export function ranked<Tried extends Iteration>(iterations: readonly Tried[], metric: MetricName): Tried[] {
  const loss = ({ metrics }: Tried): number => lossOf(metric, metrics[metric]);
  return iterations
    .filter(({ status }) => status === 'Completed')
    .sort((a, b) => loss(a) - loss(b) || b.iteration - a.iteration);
}
