import { setMaxListeners } from 'node:events';
import { sum } from '../../ml/linalg/blas.js';
import type { Settings } from '../config.js';
import type { Problem } from '../data/problem.js';
import { type Step, describeStep } from '../features/steps.js';
import { variantOf } from '../learners/recipe.js';
import { lossOf } from '../metrics/scores.js';
import { type ModelData, assembleModel } from '../model/model-data.js';
import type { Iteration } from '../store/records.js';
import { blend, selectEnsemble } from './ensemble.js';
import type { PreparedFold } from './jobs.js';
import { Lanes } from './lanes.js';
import { Planner, type Proposal, leaders } from './planner.js';
import { type Member, type Trial, Trials } from './trials.js';

export interface SearchListener {
  /** The steps are those of all the training rows. */
  onPrepared(steps: readonly Step[], warnings: readonly string[]): void;
  onIteration(iteration: Iteration, model?: ModelData, error?: unknown): void;
}

export interface Budget {
  readonly threads: number;
  /** By `Date.now()`. */
  readonly start: number;
  readonly end: number;
  readonly stop: AbortSignal;
}

const PATIENCE = 20;
const MOST_FAILURES_IN_A_ROW = 20;
const MOST_CANDIDATES = 16;
const MOST_MEMBERS = 6;
/** Shares of the run's time: the most that is kept for training the ensemble on all rows, and for the rest of the end. */
const REFIT_SHARE = 0.36;
const CLOSING_SHARE = 0.04;
/** A model on all rows that got less far than this is no match for its folds' models. */
const LEAST_COMPLETION = 0.6;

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
    const [problem, { signal }] = [this.#problem, this.#ending];
    const { allowedModels, blockedModels, seed } = this.#settings;
    const [leaks, whole, ...folds] = await Promise.all([
      this.#lanes.run('findLeaks', () => problem, signal),
      ...[{ training: problem.training }, ...problem.folds].map((fold) =>
        this.#lanes.run('prepare', () => ({ problem, fold }), signal),
      ),
    ]);
    if (whole.examples.matrix.width === 0) {
      const reasons = whole.steps.map((step) => `"${step.column}" is ${describeStep(step)}`);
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

  #refitMilliseconds({ milliseconds, rowCount }: Trial): number {
    const ratio = this.#problem.training.length / rowCount;
    return ratio > 1 ? milliseconds * ratio ** 0.9 : 0;
  }

  /** When trials must end, so that the leaders can be trained on all the rows. */
  #searchEnd(): number {
    const { start, end, threads } = this.#budget;
    const costs = leaders(this.#kept)
      .slice(0, 4)
      .map((trial) => this.#refitMilliseconds(trial));
    const refits = 1.3 * Math.max(0, ...costs, sum(costs) / threads);
    return end - CLOSING_SHARE * (end - start) - Math.min(refits, REFIT_SHARE * (end - start));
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
          return this.#count >= iterations ? `it had tried ${iterations} models` : 'no other model fitted in the time';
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

  /** Weights for `candidates`, whose first is the best. The ensemble never scores below it. */
  async #weigh(candidates: readonly Trial[]): Promise<number[]> {
    const { start, end, stop } = this.#budget;
    const trials = this.#trials;
    const outputs = candidates.map((trial) => trial.outputs);
    const deadline = Math.min(end, Date.now() + CLOSING_SHARE * (end - start));
    const isLate = (): boolean => stop.aborted || Date.now() > deadline;
    const primary = (blended: Float64Array): number => trials.primaryLoss(trials.score(blended));
    const smooth = await selectEnsemble(outputs, (blended) => trials.steeringLoss(blended), MOST_MEMBERS, isLate);
    const bar = trials.primaryLoss(candidates[0].metrics);
    return primary(blend(outputs, smooth)) <= bar ? smooth : selectEnsemble(outputs, primary, MOST_MEMBERS, isLate);
  }

  /** The trial's recipe on all the rows, or its folds' models where there is no time for that. */
  async #refit(trial: Trial): Promise<readonly Member[]> {
    const { start, end } = this.#budget;
    const rowCount = this.#problem.training.length;
    if (trial.rowCount === rowCount) return trial.members;
    const learned = sum(trial.members.map(({ rounds }) => rounds)) / trial.members.length;
    // More rows bear more rounds.
    const rounds = Math.ceil(learned * (rowCount / trial.rowCount) ** 0.25);
    const recipe = trial.recipe.family === 'GradientBoosting' ? { ...trial.recipe, rounds } : trial.recipe;
    const deadline = (): number => end - (CLOSING_SHARE / 2) * (end - start);
    const plan = { recipe, rowCount, seed: this.#settings.seed + trial.iteration };
    const member = await this.#trials.fit(this.#whole, plan, deadline, this.#ending.signal).catch(() => undefined);
    return member && member.completion >= LEAST_COMPLETION ? [member] : trial.members;
  }

  async #finish(): Promise<void> {
    const began = Date.now();
    const { enableVotingEnsemble } = this.#settings;
    const candidates = [...new Set([this.#best(this.#kept), ...(enableVotingEnsemble ? this.#kept : [])])];
    const weights = await this.#weigh(candidates);
    const chosen = candidates
      .map((trial, index) => ({ trial, weight: weights[index] }))
      .filter(({ weight }) => weight > 0)
      .sort((a, b) => b.weight - a.weight);
    const refits = Promise.all(
      chosen.map(async ({ trial, weight }) => ({ weight, members: await this.#refit(trial) })),
    );
    const outputs = candidates.map((trial) => trial.outputs);
    const metrics = this.#trials.score(blend(outputs, weights));
    const groups = await refits;
    if (this.#budget.stop.aborted) return;
    const rowCounts = chosen.map(({ trial }, index) =>
      groups[index].members === trial.members ? trial.rowCount : this.#problem.training.length,
    );
    const iteration: Iteration = {
      iteration: this.#count++,
      model: enableVotingEnsemble ? 'VotingEnsemble' : `${variantOf(chosen[0].trial.recipe)}, refitted`,
      family: enableVotingEnsemble ? 'VotingEnsemble' : chosen[0].trial.recipe.family,
      status: 'Completed',
      params: {
        iterations: chosen.map(({ trial }) => trial.iteration).join(', '),
        weights: chosen.map(({ weight }) => weight.toFixed(3)).join(', '),
        rowCounts: rowCounts.join(', '),
      },
      rowCount: Math.max(...rowCounts),
      seconds: (Date.now() - began) / 1000,
      metrics,
    };
    this.#listener.onIteration(iteration, this.#model(groups));
  }
}
