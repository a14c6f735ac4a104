import { addAll, addScaled, sum } from '../linalg/number-arrays.js';
import { type SparseRows, byFeature } from '../linalg/sparse-rows.js';
import { blocksOf, sharedDoubles, sharedInts } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { poisson, randomFor } from '../random.js';
import { digamma, logGamma, trigamma } from '../stat/distributions.js';
import { expectedLogs, firstGamma, termAffinities, topicTotals } from './topic-inference.js';

export interface Topics {
  /** Term by term, its weight in each topic. */
  readonly table: Float64Array;
  /** The prior on a document's topics. */
  readonly alpha: Float64Array;
  /** The prior on a topic's terms. */
  readonly eta: number;
}

interface TopicSettings extends Omit<Topics, 'table'> {
  readonly maxIter: number;
  readonly seed: number | bigint;
  readonly subsamplingRate: number;
  readonly learningOffset: number;
  readonly learningDecay: number;
  readonly optimizeDocConcentration: boolean;
}

/** About how many steps a document's inference takes. */
const STEPS = 30;

/** A damped Newton step towards the prior that best explains the documents' mean `logs`. */
function improvedAlpha(alpha: Float64Array, logs: Float64Array, rate: number): Float64Array {
  const slopes = addScaled(logs.slice(), -1, expectedLogs(alpha));
  const curvatures = alpha.map((value) => -trigamma(value));
  const shared =
    sum(slopes.map((slope, topic) => slope / curvatures[topic])) /
    (1 / trigamma(sum(alpha)) + sum(curvatures.map((value) => 1 / value)));
  const next = alpha.map((value, topic) => value - (rate * (slopes[topic] - shared)) / curvatures[topic]);
  return next.every((value) => value > 0) ? next : alpha;
}

/** Online variational Bayes, with Spark's schedule. */
export async function fitOnline(rows: SparseRows, settings: TopicSettings, work: Work): Promise<Topics> {
  const { eta, maxIter, seed, subsamplingRate, learningOffset, learningDecay } = settings;
  const k = settings.alpha.length;
  const random = randomFor(seed, -1);
  const { rowCount, starts } = rows;
  const table = firstGamma(rows.featureCount * k, seed, -2);
  const affinities = sharedDoubles(rows.features.length * k);
  const scale = rowCount / Math.ceil(subsamplingRate * rowCount);
  let { alpha } = settings;
  for (let round = 0, updates = 0; round < maxIter; work.report(++round / maxIter)) {
    const drawn: number[] = [];
    for (let row = 0; row < rowCount; row++)
      for (let copies = poisson(random, subsamplingRate); copies > 0 && starts[row] < starts[row + 1]; copies--)
        drawn.push(row);
    if (drawn.length === 0) continue;
    affinities.set(termAffinities(table, k, rows.features));
    const batch = sharedInts(drawn);
    const cost = STEPS * k * drawn.length * (20 + (2 * rows.values.length) / rowCount);
    const inputs = blocksOf(batch.length, cost, affinities.length).map((block) => ({
      ...block,
      rows,
      affinities,
      alpha,
      seed,
      batch,
      round,
    }));
    const sums = addAll(await work.map('topicStatisticsBlock', inputs, cost));
    const counts = byFeature(rows, sums, k);
    const rate = (learningOffset + ++updates) ** -learningDecay;
    for (let index = 0; index < table.length; index++)
      table[index] += rate * (eta + scale * counts[index] - table[index]);
    if (settings.optimizeDocConcentration)
      alpha = improvedAlpha(
        alpha,
        sums.slice(-k).map((total) => total / batch.length),
        rate,
      );
  }
  return { table, alpha, eta };
}

/** Expectation maximization of the posterior. The table holds expected counts. */
export async function fitByEm(
  rows: SparseRows,
  { alpha, eta, maxIter, seed }: TopicSettings,
  work: Work,
): Promise<Topics> {
  const k = alpha.length;
  const documentTopics = sharedDoubles(rows.rowCount * k);
  const size = rows.features.length * k;
  const cost = 4 * k * rows.values.length;
  const step = async (affinities?: Float64Array): Promise<Float64Array> => {
    const inputs = blocksOf(rows.rowCount, cost, size).map((block) => ({
      ...block,
      rows,
      affinities,
      alpha,
      seed,
      documentTopics,
    }));
    return addAll(await work.map('emStepBlock', inputs, cost));
  };
  const affinities = sharedDoubles(size);
  let counts = await step();
  for (let round = 0; round < maxIter; work.report(++round / maxIter)) {
    const totals = topicTotals(counts, k);
    affinities.set(
      counts.map((count, index) => (count + eta - 1) / (totals[index % k] + rows.featureCount * (eta - 1))),
    );
    counts = await step(affinities);
  }
  return { table: byFeature(rows, counts, k), alpha, eta };
}

/** The variational lower bound on the log likelihood of some rows. */
export async function likelihoodBound(
  rows: SparseRows,
  { table, alpha, eta }: Topics,
  seed: number | bigint,
  work: Work,
): Promise<number> {
  const k = alpha.length;
  const affinities = sharedDoubles(termAffinities(table, k, rows.features));
  const cost = STEPS * k * (2 * rows.values.length + 20 * rows.rowCount);
  const inputs = blocksOf(rows.rowCount, cost).map((block) => ({ ...block, rows, affinities, alpha, seed }));
  const totals = topicTotals(table, k);
  const [ofTotals, ofPrior] = [totals.map(digamma), logGamma(eta)];
  const ofTerms = table.map(
    (weight, index) => (eta - weight) * (digamma(weight) - ofTotals[index % k]) + logGamma(weight) - ofPrior,
  );
  const ofTopics = totals.map((total) => logGamma(eta * rows.featureCount) - logGamma(total));
  return sum(await work.map('likelihoodBoundBlock', inputs, cost)) + sum(ofTerms) + sum(ofTopics);
}
