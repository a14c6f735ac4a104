import { inspect } from 'node:util';
import { MODEL_FILE } from '../model/model-file.js';
import { RESERVED_TAG, type Tags } from '../options.js';
import { MlflowClient, MlflowError } from './mlflow-client.js';
import type {
  Iteration,
  IterationRecord,
  Named,
  Params,
  Registration,
  RunRecord,
  RunStatus,
  Store,
  VersionRecord,
} from './records.js';

type Pairs = { key: string; value: string }[];

interface MlflowRun {
  info: { run_id: string; experiment_id: string; artifact_uri: string; status: string };
  data: { tags?: Pairs };
}

interface MlflowVersion {
  name: string;
  version: string;
  description?: string;
  tags?: Pairs;
  run_id: string;
  creation_timestamp: number | string;
}

/** Marks our runs and versions, with the format of their records. */
const [FORMAT_TAG, FORMAT] = ['typespark.format', '1'];
const OUR_RUNS = `tags.\`${FORMAT_TAG}\` = '${FORMAT}'`;
const ITERATION_TAG = 'typespark.iteration';
/** A child run has this from its creation on, and its record only once it is whole. */
const STEP_TAG = 'typespark.step';
const MAX_NAME_LENGTH = 500;
const RECORD_FILE = 'run.json';
const MLMODEL = `flavors:\n  typespark:\n    data: ${MODEL_FILE}\n`;

const STATUSES: Record<RunStatus, string> = {
  Running: 'RUNNING',
  Completed: 'FINISHED',
  Canceled: 'KILLED',
  Interrupted: 'KILLED',
  Failed: 'FAILED',
};

const pairsOf = (values: Params): Pairs =>
  Object.entries(values).map(([key, value]) => ({ key, value: String(value) }));
const valueOf = (pairs: Pairs | undefined, name: string): string | undefined =>
  pairs?.find(({ key }) => key === name)?.value;
const userTags = (pairs: Pairs = []): Tags =>
  Object.fromEntries(pairs.filter(({ key }) => !RESERVED_TAG.test(key)).map(({ key, value }) => [key, value ?? '']));
const metricsOf = (metrics: Record<string, number | undefined>, step = 0, timestamp = Date.now()): object[] =>
  Object.entries(metrics)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ({ key, value, step, timestamp }));

const unless =
  (code: string) =>
  (error: unknown): undefined => {
    if (error instanceof MlflowError && error.code === code) return undefined;
    throw error;
  };

const versionOf = (found: MlflowVersion): VersionRecord => ({
  name: found.name,
  version: Number(found.version),
  description: found.description ?? '',
  tags: userTags(found.tags),
  runId: found.run_id,
  createdTime: Number(found.creation_timestamp),
});

/** A search is a run on the server, and each iteration a child run with its params, metrics and model. */
export class MlflowStore implements Store {
  readonly location: string;
  readonly #client: MlflowClient;
  /** The iterations whose recording has begun and not ended, each with the time at which it began. */
  readonly #unfinished = new Map<string, number>();

  constructor(uri: string) {
    this.#client = new MlflowClient(uri);
    this.location = this.#client.address;
  }

  /** By MLflow's own rules. */
  checkName(what: Named, name: unknown): string {
    const isModel = what === 'a model';
    const isText = typeof name === 'string' && name.trim() !== '' && [...name].length <= MAX_NAME_LENGTH;
    if (isText && !(isModel && /[/:]/.test(name))) return name;
    throw new RangeError(
      `${inspect(name)} cannot name ${what} in MLflow. Use up to ${MAX_NAME_LENGTH} characters${isModel ? ', with no / and no :' : ''}.`,
    );
  }

  async #experimentId(name: string): Promise<string | undefined> {
    const reply = await this.#client
      .call<{ experiment: { experiment_id: string } }>('GET', 'experiments/get-by-name', { experiment_name: name })
      .catch(unless('RESOURCE_DOES_NOT_EXIST'));
    return reply?.experiment.experiment_id;
  }

  async #get(id: string): Promise<MlflowRun> {
    return (await this.#client.call<{ run: MlflowRun }>('GET', 'runs/get', { run_id: id })).run;
  }

  #find(experimentIds: string[], filter: string): Promise<MlflowRun[]> {
    return this.#client.search('POST', 'runs', 'runs', { experiment_ids: experimentIds, filter });
  }

  async #create(experimentId: string, name: string, startTime: number, tags: Tags): Promise<MlflowRun> {
    const fields = { experiment_id: experimentId, run_name: name, start_time: startTime, tags: pairsOf(tags) };
    return (await this.#client.call<{ run: MlflowRun }>('POST', 'runs/create', fields)).run;
  }

  async #log(id: string, batch: { params?: Pairs; metrics?: object[]; tags?: Pairs }): Promise<void> {
    await this.#client.call('POST', 'runs/log-batch', { run_id: id, ...batch });
  }

  async #record({ info }: MlflowRun): Promise<RunRecord> {
    return JSON.parse((await this.#client.download(`${info.artifact_uri}/${RECORD_FILE}`)).toString()) as RunRecord;
  }

  async experiments(): Promise<string[]> {
    const all = await this.#client.search<{ experiment_id: string; name: string }>(
      'POST',
      'experiments',
      'experiments',
      {},
    );
    const ids = all.map(({ experiment_id: id }) => id);
    const runs = ids.length > 0 ? await this.#find(ids, OUR_RUNS) : [];
    const used = new Set(runs.map(({ info }) => info.experiment_id));
    return all
      .filter(({ experiment_id: id }) => used.has(id))
      .map(({ name }) => name)
      .sort();
  }

  async runs(experiment: string): Promise<RunRecord[]> {
    const id = await this.#experimentId(experiment);
    const records: RunRecord[] = [];
    for (const run of id === undefined ? [] : await this.#find([id], OUR_RUNS)) records.push(await this.#record(run));
    return records;
  }

  async createRun(fields: Omit<RunRecord, 'id'>): Promise<RunRecord> {
    const name = fields.experiment;
    if ((await this.#experimentId(name)) === undefined)
      await this.#client.call('POST', 'experiments/create', { name }).catch(unless('RESOURCE_ALREADY_EXISTS'));
    const { info } = await this.#create(
      (await this.#experimentId(name))!,
      `AutoML ${fields.task}`,
      fields.startTime,
      {},
    );
    const run = { id: info.run_id, ...fields };
    try {
      await this.updateRun(run);
    } catch (error) {
      await this.#client
        .call('POST', 'runs/update', { run_id: run.id, status: STATUSES.Failed })
        .catch(() => undefined);
      throw error;
    }
    // The mark comes last, so that every run that has it has its record.
    await this.#log(run.id, { params: pairsOf(run.settings), tags: pairsOf({ [FORMAT_TAG]: FORMAT }) });
    return run;
  }

  async readRun({ id }: RunRecord): Promise<RunRecord> {
    return this.#record(await this.#get(id));
  }

  async updateRun(run: RunRecord, best?: Iteration): Promise<void> {
    const { info } = await this.#get(run.id);
    await this.#client.upload(`${info.artifact_uri}/${RECORD_FILE}`, JSON.stringify(run, undefined, 2));
    if (best)
      await this.#log(run.id, {
        metrics: metricsOf(best.metrics),
        tags: pairsOf({ 'typespark.best': best.iteration }),
      });
    if (run.endTime !== undefined)
      await this.#client.call('POST', 'runs/update', {
        run_id: run.id,
        status: STATUSES[run.status],
        end_time: run.endTime,
      });
  }

  async iterations(run: RunRecord): Promise<IterationRecord[]> {
    const { info } = await this.#get(run.id);
    const children = await this.#find([info.experiment_id], `tags.\`mlflow.parentRunId\` = '${info.run_id}'`);
    return children.flatMap((child) => {
      const record = valueOf(child.data.tags, ITERATION_TAG);
      return record ? [{ ...(JSON.parse(record) as Iteration), id: child.info.run_id }] : [];
    });
  }

  async addIteration(run: RunRecord, iteration: Iteration, model?: Uint8Array): Promise<IterationRecord> {
    const { iteration: step, metrics, params, family, rowCount, seconds, status } = iteration;
    const parent = await this.#get(run.id);
    const key = `${run.id} ${step}`;
    // Even a request that failed may have made the run. And MLflow keeps one of two metrics only if their times agree.
    const filter = `tags.\`mlflow.parentRunId\` = '${parent.info.run_id}' and tags.\`${STEP_TAG}\` = '${step}'`;
    const [begun] = this.#unfinished.has(key) ? await this.#find([parent.info.experiment_id], filter) : [];
    const end = this.#unfinished.get(key) ?? Date.now();
    this.#unfinished.set(key, end);
    const name = `${step}: ${iteration.model}`;
    const tags = { 'mlflow.parentRunId': run.id, [STEP_TAG]: String(step) };
    const { info } =
      begun ?? (await this.#create(parent.info.experiment_id, name, Math.round(end - 1000 * seconds), tags));
    if (model) {
      await this.#client.upload(`${info.artifact_uri}/model/${MODEL_FILE}`, model);
      await this.#client.upload(`${info.artifact_uri}/model/MLmodel`, MLMODEL);
    }
    await this.#log(info.run_id, {
      params: pairsOf({ family, rowCount, ...params }),
      metrics: metricsOf(metrics, 0, end),
      tags: pairsOf({ [ITERATION_TAG]: JSON.stringify({ ...iteration, error: iteration.error?.slice(0, 1000) }) }),
    });
    await this.#client.call('POST', 'runs/update', { run_id: info.run_id, status: STATUSES[status], end_time: end });
    await this.#log(run.id, {
      metrics: metricsOf({ [`iteration_${run.primaryMetric}`]: metrics[run.primaryMetric] }, step, end),
    });
    this.#unfinished.delete(key);
    return { ...iteration, id: info.run_id };
  }

  async readModel(_: RunRecord, { id }: IterationRecord): Promise<Uint8Array> {
    return this.#client.download(`${(await this.#get(id)).info.artifact_uri}/model/${MODEL_FILE}`);
  }

  async tags(_: RunRecord, id: string): Promise<Tags> {
    return userTags((await this.#get(id)).data.tags);
  }

  async setTags(_: RunRecord, id: string, tags: Tags): Promise<void> {
    for (const tag of pairsOf(tags)) await this.#client.call('POST', 'runs/set-tag', { run_id: id, ...tag });
  }

  async register({ name, description, tags, iteration }: Registration): Promise<VersionRecord> {
    await this.#client.call('POST', 'registered-models/create', { name }).catch(unless('RESOURCE_ALREADY_EXISTS'));
    const { info } = await this.#get(iteration.id);
    const reply = await this.#client.call<{ model_version: MlflowVersion }>('POST', 'model-versions/create', {
      name,
      description,
      source: `${info.artifact_uri}/model`,
      run_id: iteration.id,
      tags: pairsOf({ ...tags, [FORMAT_TAG]: FORMAT }),
    });
    return versionOf(reply.model_version);
  }

  async versions(name?: string): Promise<VersionRecord[]> {
    // MLflow's filters have no sure way to escape a quote.
    const filter = name === undefined || /['"\\`]/.test(name) ? {} : { filter: `name = '${name}'` };
    const all = await this.#client.search<MlflowVersion>('GET', 'model-versions', 'model_versions', filter);
    const ours = all.filter(({ tags }) => valueOf(tags, FORMAT_TAG) !== undefined);
    return ours.filter((version) => name === undefined || version.name === name).map(versionOf);
  }

  async readVersion({ name, version }: VersionRecord): Promise<Uint8Array> {
    const reply = await this.#client.call<{ artifact_uri: string }>('GET', 'model-versions/get-download-uri', {
      name,
      version,
    });
    return this.#client.download(`${reply.artifact_uri}/${MODEL_FILE}`);
  }
}
