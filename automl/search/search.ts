import { setMaxListeners } from 'node:events';
import { sum } from '../../ml/linalg/number-arrays.js';
import type { Settings } from '../config.js';
import type { Problem } from '../data/problem.js';
import { type Step, describeSteps } from '../features/steps.js';
import { variantOf } from '../learners/recipe.js';
import { lossOf } from '../metrics/scores.js';
import { type ModelData, assembleModel } from '../model/model-data.js';
import type { Iteration } from '../store/records.js';
import { type Budget, CLOSING_SHARE, finishEnsemble, refitMilliseconds } from './finish.js';
import type { PreparedFold } from './jobs.js';
import { Lanes } from './lanes.js';
import { Planner, type Proposal, contenders, leaders } from './planner.js';
import { type Member, type Trial, Trials } from './trials.js';

interface SearchListener {
  /** The steps are those of all the training rows. */
  onPrepared(steps: readonly Step[], warnings: readonly string[]): void;
  onIteration(iteration: Iteration, model?: ModelData, error?: unknown): void;
}

const PATIENCE = 20;
const MOST_FAILURES_IN_A_ROW = 20;
const MOST_CANDIDATES = 16;
/** The most of the run's time that is kept for training the ensemble on all the rows. */
const REFIT_SHARE = 0.38;

const OUT_OF_TIME = new Error('The run was out of time.');

/** One search: trials from cheap to dear, then an ensemble of the best, trained again on all the rows. */
export class Search {
  readonly #problem: Problem;
  readonly #settings: Settings;
  readonly #budget: Budget;
  readonly #listener: SearchListener;
  readonly #lanes: Lanes;
  readonly #ending = new AbortController();
  #trials!: Trials;
  #whole!: PreparedFold;
  /** The trials that may yet be varied or join the ensemble. */
  #kept: Trial[] = [];
  #count = 0;

  constructor(problem: Problem, settings: Settings, budget: Budget, listener: SearchListener) {
    this.#problem = problem;
    this.#settings = settings;
    this.#budget = budget;
    this.#listener = listener;
    this.#lanes = new Lanes(budget.threads);
    setMaxListeners(0, this.#ending.signal);
  }

  /** Gives the reason that the search ended. */
  async run(): Promise<string> {
    const { end, stop } = this.#budget;
    const abort = (): void => this.#ending.abort(OUT_OF_TIME);
    const timer = setTimeout(abort, end - Date.now()).unref();
    stop.addEventListener('abort', abort);
    try {
      if (stop.aborted) abort();
      const reason = await this.#explore(await this.#prepare());
      if (this.#kept.length > 0 && !stop.aborted) await this.#finish();
      return stop.aborted ? 'it was stopped' : reason;
    } catch (error) {
      if (error !== OUT_OF_TIME) throw error;
      return stop.aborted ? 'it was stopped' : 'the time was up';
    } finally {
      clearTimeout(timer);
      stop.removeEventListener('abort', abort);
      abort();
    }
  }

  async #prepare(): Promise<Planner> {
    const problem = this.#problem;
    const { signal } = this.#ending;
    const { allowedModels, blockedModels, seed } = this.#settings;
    const [leaks, whole, ...folds] = await Promise.all([
      this.#lanes.run('findLeaks', () => problem, signal),
      ...[{ training: problem.training }, ...problem.folds].map((fold) =>
        this.#lanes.run('prepare', () => ({ problem, fold }), signal),
      ),
    ]);
    if (whole.examples.matrix.width === 0) {
      const reasons = describeSteps(whole.steps).map(({ column, treatment }) => `"${column}" is ${treatment}`);
      throw new Error(`No column is left to learn from. ${reasons.slice(0, 10).join('; ')}.`);
    }
    this.#whole = whole;
    this.#trials = new Trials(problem, this.#settings, folds, this.#lanes);
    this.#listener.onPrepared(whole.steps, leaks);
    const shape = {
      rowCount: Math.max(...problem.folds.map(({ training }) => training.length)),
      featureCount: whole.examples.matrix.width,
      classCount: problem.classes.length,
      hasNegativeLabels: whole.examples.labels.some((label) => label < 0),
    };
    const families = allowedModels.filter((family) => !blockedModels.includes(family));
    return new Planner(shape, families, seed);
  }

  /** When trials must end, so that the leaders can be trained on all the rows. */
  #searchEnd(): number {
    const { start, end, threads } = this.#budget;
    const costs = contenders(this.#kept).map((trial) => refitMilliseconds(trial, this.#problem.training.length));
    const refits = 1.3 * Math.max(0, ...costs, sum(costs) / threads);
    return (
      end -
      CLOSING_SHARE * (end - start) -
      Math.min(refits + CLOSING_SHARE * (end - start), REFIT_SHARE * (end - start))
    );
  }

  #model(groups: readonly { weight: number; members: readonly Member[] }[]): ModelData {
    const members = groups.flatMap(({ weight, members: own }) =>
      own.map((member) => ({ ...member, weight: weight / own.length })),
    );
    return assembleModel(this.#problem, this.#trials.classWeights, members, this.#settings.modelExplainability);
  }

  #record({ recipe, rowCount }: Proposal, result: Trial | { error: unknown }, startTime: number): void {
    const { family, ...params } = recipe;
    const common = { iteration: this.#count++, model: variantOf(recipe), family, params, rowCount };
    if ('error' in result) {
      const error = result.error instanceof Error ? result.error.message : String(result.error);
      const failure = { status: 'Failed', seconds: (Date.now() - startTime) / 1000, metrics: {}, error } as const;
      return this.#listener.onIteration({ ...common, ...failure }, undefined, result.error);
    }
    const { milliseconds, metrics, members } = result;
    const seconds = (milliseconds * this.#trials.waves) / 1000;
    const model = this.#model([{ weight: 1, members }]);
    this.#listener.onIteration({ ...common, status: 'Completed', seconds, metrics }, model);
    const all = [...this.#kept, result].sort((a, b) => a.loss - b.loss);
    this.#kept = [...new Set([this.#best(all), ...leaders(all), ...all])].slice(0, MOST_CANDIDATES);
  }

  #best(trials: readonly Trial[]): Trial {
    const loss = (trial: Trial): number => this.#trials.primaryLoss(trial.metrics);
    return trials.reduce((best, trial) => (loss(trial) < loss(best) ? trial : best));
  }

  /** Several trials are under way at once. They are taken in order, so a seed gives one search whichever ends first. */
  async #explore(planner: Planner): Promise<string> {
    const { iterations, enableEarlyStopping, experimentExitScore, primaryMetric } = this.#settings;
    const trials = this.#trials;
    const ahead = 1 + Math.ceil(this.#lanes.count / this.#problem.folds.length);
    const running: { proposal: Proposal; startTime: number; result: Promise<Trial | { error: unknown }> }[] = [];
    const exploring = new AbortController();
    const abort = (): void => exploring.abort(OUT_OF_TIME);
    setMaxListeners(0, exploring.signal);
    this.#ending.signal.addEventListener('abort', abort);
    // With no model yet, a trial may take all the time that there is.
    const end = (): number => (this.#kept.length > 0 ? this.#searchEnd() : this.#budget.end);
    let [bestLoss, stale, failures] = [Infinity, 0, 0];
    try {
      for (;;) {
        while (running.length < ahead && this.#count + running.length < iterations && Date.now() < end()) {
          const queued = (sum(running.map(({ proposal }) => proposal.milliseconds)) * trials.waves) / ahead;
          const affordable = Math.min(trials.foldMilliseconds, (end() - Date.now() - queued) / trials.waves);
          const proposal = planner.next(this.#kept, affordable);
          if (!proposal) break;
          const result = trials.run(proposal, this.#count + running.length, end, exploring.signal);
          running.push({ proposal, startTime: Date.now(), result: result.catch((error: unknown) => ({ error })) });
        }
        const next = running.shift();
        if (!next)
          return this.#count >= iterations
            ? `it had tried ${iterations} models`
            : 'the time left was too short for another model';
        const result = await next.result;
        if (exploring.signal.aborted) return 'the time was up';
        this.#record(next.proposal, result, next.startTime);
        const loss = 'error' in result ? Infinity : trials.primaryLoss(result.metrics);
        stale = loss < bestLoss || !planner.isRefining ? 0 : stale + 1;
        failures = 'error' in result ? failures + 1 : 0;
        bestLoss = Math.min(bestLoss, loss);
        if (experimentExitScore !== undefined && bestLoss <= lossOf(primaryMetric, experimentExitScore))
          return 'a model reached experimentExitScore';
        if (enableEarlyStopping && stale >= PATIENCE) return `${PATIENCE} models in a row were no better`;
        if (failures >= MOST_FAILURES_IN_A_ROW) return `${failures} models in a row failed`;
      }
    } finally {
      abort();
    }
  }

  async #finish(): Promise<void> {
    const began = Date.now();
    const { enableVotingEnsemble, seed } = this.#settings;
    const candidates = [...new Set([this.#best(this.#kept), ...(enableVotingEnsemble ? this.#kept : [])])];
    const context = {
      trials: this.#trials,
      whole: this.#whole,
      budget: this.#budget,
      signal: this.#ending.signal,
      seed,
    };
    const { members, metrics } = await finishEnsemble(candidates, context);
    if (this.#budget.stop.aborted) return;
    const { recipe } = members[0].trial;
    const iteration: Iteration = {
      iteration: this.#count++,
      model: enableVotingEnsemble ? 'VotingEnsemble' : `${variantOf(recipe)}, refitted`,
      family: enableVotingEnsemble ? 'VotingEnsemble' : recipe.family,
      status: 'Completed',
      params: {
        iterations: members.map(({ trial }) => trial.iteration).join(', '),
        weights: members.map(({ weight }) => weight.toFixed(3)).join(', '),
        rowCounts: members.map(({ rowCount }) => rowCount).join(', '),
      },
      rowCount: Math.max(...members.map(({ rowCount }) => rowCount)),
      seconds: (Date.now() - began) / 1000,
      metrics,
    };
    this.#listener.onIteration(iteration, this.#model(members));
  }
}
