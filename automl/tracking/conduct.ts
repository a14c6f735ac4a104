import { appendFileSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { output } from '../../display/output.js';
import { alsoStoppedBy, stopSignal } from '../../display/stop-signal.js';
import { SparkSession } from '../../spark/index.js';
import { stopped } from '../../spark/plan/errors.js';
import type { Settings } from '../config.js';
import { type Problem, readProblem } from '../data/problem.js';
import { describeSteps } from '../features/steps.js';
import type { Tags } from '../options.js';
import { Search } from '../search/search.js';
import type { Params, RunRecord, Store } from '../store/records.js';
import { LiveTable } from './live-table.js';
import { thisOwner } from './owner.js';
import { Recorder } from './recorder.js';

const underWay = new Map<Promise<unknown>, AbortSignal>();

/** Stop ends a cell at once, while its run may still be writing. */
export async function stoppedRunsSaved(): Promise<void> {
  await Promise.allSettled([...underWay].filter(([, stop]) => stop.aborted).map(([run]) => run));
}

function paramsOf(settings: Settings): Params {
  return Object.fromEntries(
    Object.entries(settings)
      .filter(([name]) => !['trainingData', 'validationData', 'debugLog'].includes(name))
      .map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value).slice(0, 5000) : value]),
  );
}

/** The first line is written at once, so that a bad path is found before the search. Later failures cost only the log. */
function openLog(path: string | undefined, heading: string): (line: string) => void {
  if (path === undefined) return () => undefined;
  const append = (line: string): void => appendFileSync(path, `${new Date().toISOString()} ${line}\n`);
  mkdirSync(dirname(path), { recursive: true });
  append(heading);
  return (line) => {
    try {
      append(line);
    } catch {
      // The run's record has the same facts.
    }
  };
}

/** The time limit ends the queries that read the data, as Stop does. */
async function readInTime(settings: Settings, end: number, notes: string[]): Promise<Problem> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), end - Date.now()).unref();
  try {
    return await alsoStoppedBy(late.signal, () => readProblem(settings, notes));
  } catch (error) {
    if (!late.signal.aborted) throw error;
    throw new Error('The time was up before the data was read. Raise experimentTimeoutMinutes, or filter the data.', {
      cause: error,
    });
  } finally {
    clearTimeout(timer);
  }
}

interface Options {
  readonly showOutput: boolean;
  readonly tags: Tags;
}

async function searchAndRecord(
  store: Store,
  experiment: string,
  settings: Settings,
  { showOutput, tags }: Options,
  stop: AbortSignal,
): Promise<RunRecord> {
  const { task, primaryMetric, experimentTimeoutMinutes, maxConcurrentIterations } = settings;
  const start = Date.now();
  const end = start + experimentTimeoutMinutes * 60_000;
  const params = paramsOf(settings);
  const log = openLog(settings.debugLog, `Experiment ${experiment}: ${JSON.stringify(params)}`);
  const warnings: string[] = [];
  const problem = await readInTime(settings, end, warnings);
  const warn = (text: string): void => {
    output().notice(text);
    log(text);
  };
  warnings.forEach(warn);
  const fields = { experiment, task, primaryMetric, settings: params, startTime: start, owner: thisOwner(end) };
  const recorder = new Recorder(
    store,
    await store.createRun({ ...fields, status: 'Running', featurization: [], warnings }),
  );
  const table = showOutput ? new LiveTable(primaryMetric) : undefined;
  const threads =
    maxConcurrentIterations ?? SparkSession.getActiveSession()?.runtime.settings.threads ?? availableParallelism();
  const search = new Search(
    problem,
    settings,
    { threads, start, end, stop },
    {
      onPrepared(steps, leaks) {
        const featurization = describeSteps(steps);
        recorder.update({ featurization, warnings: [...warnings, ...leaks] });
        for (const { column, treatment } of featurization) log(`Column ${column}: ${treatment}`);
        leaks.forEach(warn);
        table?.start(problem, featurization);
      },
      onIteration(iteration, model, error) {
        recorder.add(iteration, model);
        log(`${JSON.stringify(iteration)}${error instanceof Error ? `\n${error.stack}` : ''}`);
        table?.add(iteration);
      },
    },
  );
  try {
    await store.setTags(recorder.run, recorder.run.id, tags);
    // Stop ends the cell at once, so the table must say so before the search has wound down.
    const tellStop = (): void => table?.end('it was stopped', true);
    stop.addEventListener('abort', tellStop);
    const endReason = await search.run().finally(() => stop.removeEventListener('abort', tellStop));
    log(`The search ended because ${endReason}.`);
    if (!stop.aborted) table?.end(endReason, false);
    if (!recorder.best) {
      if (stop.aborted) throw stopped();
      const failure = recorder.iterations.at(-1)?.error;
      throw new Error(
        failure
          ? `Every model failed. The last: ${failure}`
          : 'No model was trained in the time. Raise experimentTimeoutMinutes, or lower maxRows.',
      );
    }
    recorder.update({ status: stop.aborted ? 'Canceled' : 'Completed', endTime: Date.now(), endReason });
  } catch (error) {
    log(String((error as Error).stack));
    recorder.update({
      status: stop.aborted ? 'Canceled' : 'Failed',
      endTime: Date.now(),
      error: (error as Error).message,
    });
    await recorder.close().catch(() => undefined);
    throw error;
  }
  await recorder.close();
  return recorder.run;
}

/** Takes a run from reading its data to its last record. */
export function conduct(store: Store, experiment: string, settings: Settings, options: Options): Promise<RunRecord> {
  const stop = stopSignal();
  const run = searchAndRecord(store, experiment, settings, options, stop).finally(() => underWay.delete(run));
  underWay.set(run, stop);
  return run;
}
