import { sum } from '../../ml/linalg/number-arrays.js';
import type { Settings } from '../config.js';
import { gather } from '../data/columns.js';
import type { Problem } from '../data/problem.js';
import type { Step } from '../features/steps.js';
import type { Recipe } from '../learners/recipe.js';
import { type Metrics, lossOf, scoreAll, steeringLoss } from '../metrics/scores.js';
import type { Fit, PreparedFold } from './jobs.js';
import type { Lanes } from './lanes.js';
import type { Outcome, Proposal } from './planner.js';

/** A fit, and the steps that make its features. */
export type Member = Omit<Fit, 'outputs'> & { readonly steps: readonly Step[] };

export interface Trial extends Outcome {
  readonly iteration: number;
  /** One for each fold. */
  readonly members: readonly Member[];
  /** For the validation rows of all the folds, in turn. */
  readonly outputs: Float64Array;
  readonly metrics: Metrics;
}

/** A learner is asked to end at this share of its time, which leaves some to score it in. */
const LEARNING_SHARE = 0.8;

/** Fits recipes to the folds, and scores their outputs. */
export class Trials {
  /** What each class's probability is multiplied by before the likeliest is taken. */
  readonly classWeights: readonly number[];
  /** How many folds a thread fits in turn for one trial. */
  readonly waves: number;
  /** The labels of `Trial.outputs`. */
  readonly #labels: Float64Array;
  readonly #settings: Settings;
  readonly #folds: readonly PreparedFold[];
  readonly #lanes: Lanes;

  constructor(problem: Problem, settings: Settings, folds: readonly PreparedFold[], lanes: Lanes) {
    this.#settings = settings;
    this.#folds = folds;
    this.#lanes = lanes;
    this.waves = Math.ceil(folds.length / lanes.count);
    this.#labels = gather(problem.labels, Int32Array.from(problem.folds.flatMap(({ validation }) => [...validation])));
    const sizes = problem.classes.map(() => 0);
    if (sizes.length > 0) for (const row of problem.training) sizes[problem.labels[row]]++;
    const isBalanced = ['balanced_accuracy', 'norm_macro_recall'].includes(settings.primaryMetric);
    this.classWeights = sizes.map((size) => (isBalanced ? Math.sign(size) / Math.max(1, size) : 1));
  }

  /** The time that one fold may take. */
  get foldMilliseconds(): number {
    return (this.#settings.iterationTimeoutMinutes * 60_000) / this.waves;
  }

  score(outputs: Float64Array): Metrics {
    return scoreAll(this.#labels, outputs, this.classWeights);
  }

  primaryLoss(metrics: Metrics): number {
    return lossOf(this.#settings.primaryMetric, metrics[this.#settings.primaryMetric]);
  }

  steeringLoss(outputs: Float64Array): number {
    return steeringLoss(this.#labels, outputs, this.#settings.primaryMetric);
  }

  /** `deadline` is asked as the fit starts. */
  async fit(
    { steps, examples }: PreparedFold,
    { recipe, rowCount, seed }: { recipe: Recipe; rowCount: number; seed: number },
    deadline: () => number,
    signal: AbortSignal,
    milliseconds?: number,
  ): Promise<Fit & Member> {
    const lesson = {
      ...examples,
      rowCount: Math.min(rowCount, examples.matrix.rowCount),
      classCount: this.classWeights.length,
      seed,
    };
    const input = () => ({ lesson: { ...lesson, deadline: deadline() }, recipe }) as const;
    return { ...(await this.#lanes.run('fit', input, signal, milliseconds)), steps };
  }

  /** Learners hurry so as to be done by `end`. */
  async run(proposal: Proposal, iteration: number, end: () => number, signal: AbortSignal): Promise<Trial> {
    const limit = this.foldMilliseconds;
    const fits = await Promise.all(
      this.#folds.map((fold, index) => {
        const wavesLeft = this.waves - Math.floor(index / this.#lanes.count);
        const deadline = (): number => Date.now() + Math.min(LEARNING_SHARE * limit, (end() - Date.now()) / wavesLeft);
        const seed = this.#settings.seed + 1000 * iteration + index;
        return this.fit(fold, { ...proposal, seed }, deadline, signal, limit);
      }),
    );
    const outputs = new Float64Array(sum(fits.map((fit) => fit.outputs!.length)));
    let filled = 0;
    const members = fits.map(({ outputs: own, ...member }) => {
      outputs.set(own!, filled);
      filled += own!.length;
      return member;
    });
    const milliseconds = sum(fits.map((fit) => fit.milliseconds)) / fits.length;
    const scores = { metrics: this.score(outputs), loss: this.steeringLoss(outputs) };
    return { ...proposal, ...scores, iteration, members, outputs, milliseconds };
  }
}
