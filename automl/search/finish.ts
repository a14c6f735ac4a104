import { sum } from '../../ml/linalg/number-arrays.js';
import type { Metrics } from '../metrics/scores.js';
import { blend, selectEnsemble } from './ensemble.js';
import type { PreparedFold } from './jobs.js';
import type { Member, Trial, Trials } from './trials.js';

export interface Budget {
  readonly threads: number;
  /** By `Date.now()`. */
  readonly start: number;
  readonly end: number;
  readonly stop: AbortSignal;
}

interface Context {
  readonly trials: Trials;
  /** All the training rows. */
  readonly whole: PreparedFold;
  readonly budget: Budget;
  readonly signal: AbortSignal;
  readonly seed: number;
}

interface Weighted {
  readonly trial: Trial;
  readonly weight: number;
}

interface Finished extends Weighted {
  readonly members: readonly Member[];
  readonly rowCount: number;
}

/** The share of the run's time that is kept for choosing the weights, and for saving. */
export const CLOSING_SHARE = 0.04;
const MOST_MEMBERS = 6;
/** A model on all rows that got less far than this is no match for its folds' models. */
const LEAST_COMPLETION = 0.4;
const LEAST_PLANNED_SHARE = 0.7;
/** A member that is left with a smaller share of the rows would hold back those that have seen them all. */
const LEAST_ROW_SHARE = 0.4;

/** A guess at the time that a trial's recipe takes on more rows. */
export function refitMilliseconds({ milliseconds, rowCount }: Trial, allRows: number): number {
  return allRows > rowCount ? milliseconds * (allRows / rowCount) ** 0.9 : 0;
}

/** The heaviest first. The average never scores below the first candidate. */
async function weigh(candidates: readonly Trial[], { trials, budget }: Context): Promise<Weighted[]> {
  const { start, end, stop } = budget;
  const outputs = candidates.map((trial) => trial.outputs);
  const deadline = Math.min(end, Date.now() + CLOSING_SHARE * (end - start));
  const isLate = (): boolean => stop.aborted || Date.now() > deadline;
  const primary = (blended: Float64Array): number => trials.primaryLoss(trials.score(blended));
  let weights = await selectEnsemble(outputs, (blended) => trials.steeringLoss(blended), MOST_MEMBERS, isLate);
  if (primary(blend(outputs, weights)) > trials.primaryLoss(candidates[0].metrics))
    weights = await selectEnsemble(outputs, primary, MOST_MEMBERS, isLate);
  return candidates
    .map((trial, index) => ({ trial, weight: weights[index] }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
}

/** The trial's recipe on all the rows, or its folds' models where there is no time for that. */
async function refit({ trial, weight }: Weighted, deadline: () => number, context: Context): Promise<Finished> {
  const { trials, whole, signal, seed } = context;
  const { rowCount } = whole.examples.matrix;
  const asTried = { trial, weight, members: trial.members, rowCount: trial.rowCount };
  if (trial.rowCount === rowCount) return asTried;
  const learned = sum(trial.members.map(({ rounds }) => rounds)) / trial.members.length;
  // More rows bear more rounds.
  const rounds = Math.ceil(learned * (rowCount / trial.rowCount) ** 0.25);
  const recipe = trial.recipe.family === 'GradientBoosting' ? { ...trial.recipe, rounds } : trial.recipe;
  const plan = { recipe, rowCount, seed: seed + trial.iteration };
  const member = await trials.fit(whole, plan, deadline, signal).catch(() => undefined);
  return member && member.completion >= LEAST_COMPLETION ? { trial, weight, members: [member], rowCount } : asTried;
}

/** Where time is short, each member gets its share of what is left when it starts, so that the last are not starved. */
function refitAll(chosen: readonly Weighted[], context: Context): Promise<Finished[]> {
  const { start, end, threads } = context.budget;
  const finish = end - (CLOSING_SHARE / 2) * (end - start);
  const costs = chosen.map(({ trial }) => refitMilliseconds(trial, context.whole.examples.matrix.rowCount) + 1);
  return Promise.all(
    chosen.map((member, index) => {
      const share = Math.min(1, (threads * costs[index]) / sum(costs.slice(index)));
      return refit(member, () => Date.now() + share * (finish - Date.now()), context);
    }),
  );
}

/** Weighs the candidates, whose first is the best, and trains those that count on all the rows. */
export async function finishEnsemble(
  candidates: readonly Trial[],
  context: Context,
): Promise<{ members: Finished[]; metrics: Metrics }> {
  const { trials, budget, whole } = context;
  const outputsOf = (members: readonly Weighted[]): Float64Array =>
    blend(
      members.map(({ trial }) => trial.outputs),
      members.map(({ weight }) => weight),
    );
  const cost = ({ trial }: Weighted): number => refitMilliseconds(trial, whole.examples.matrix.rowCount);
  let chosen = await weigh(candidates, context);
  const isTooDear = (): boolean =>
    LEAST_PLANNED_SHARE * sum(chosen.map(cost)) > (budget.end - Date.now()) * budget.threads;
  // The lightest go until the rest have the time for most of their rounds.
  while (chosen.length > 2 && isTooDear()) {
    const others = chosen.map(({ trial }) => trial).filter((trial) => trial !== candidates[0]);
    chosen = await weigh([candidates[0], ...others.slice(0, chosen.length - 2)], context);
  }
  const refitted = await refitAll(chosen, context);
  const mostRows = Math.max(...refitted.map(({ rowCount }) => rowCount));
  const grown = refitted.filter(({ rowCount }) => rowCount >= LEAST_ROW_SHARE * mostRows);
  const total = grown.length < refitted.length ? sum(grown.map(({ weight }) => weight)) : 1;
  const members = grown.map((member) => ({ ...member, weight: member.weight / total }));
  const metrics = trials.score(outputsOf(members));
  const isWorse = trials.primaryLoss(metrics) > trials.primaryLoss(candidates[0].metrics);
  return grown.length < refitted.length && isWorse
    ? { members: refitted, metrics: trials.score(outputsOf(refitted)) }
    : { members, metrics };
}
