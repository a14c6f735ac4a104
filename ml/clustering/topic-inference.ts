import { addScaled, dot, normalize, sum } from '../linalg/number-arrays.js';
import type { SparseRows } from '../linalg/sparse-rows.js';
import type { Block } from '../parallel/shared-memory.js';
import { gammaNearOne, randomFor } from '../random.js';
import { digamma, logGamma } from '../stat/distributions.js';

/** The shape of the gamma draws that topics and documents start from. */
export const GAMMA_SHAPE = 100;
const SETTLED_CHANGE = 1e-3;
const MOST_STEPS = 10_000;

/** The expected log of each share under a Dirichlet distribution. */
export function expectedLogs(concentrations: Float64Array): Float64Array {
  const ofTotal = digamma(sum(concentrations));
  return concentrations.map((value) => digamma(value) - ofTotal);
}

/** Each topic's total, of a table that has a number for each topic, term by term. */
export function topicTotals(table: Float64Array, k: number): Float64Array {
  const totals = new Float64Array(k);
  for (let index = 0; index < table.length; index++) totals[index % k] += table[index];
  return totals;
}

/** The exponential of each term's expected log share of each topic: for `terms`, or for all. */
export function termAffinities(topics: Float64Array, k: number, terms?: Int32Array): Float64Array {
  const ofTotals = topicTotals(topics, k).map(digamma);
  return new Float64Array(terms ? terms.length * k : topics.length).map((_, index) =>
    Math.exp(digamma(topics[terms ? terms[Math.floor(index / k)] * k + (index % k) : index]) - ofTotals[index % k]),
  );
}

interface Document {
  /** Places in the table of affinities. */
  readonly terms: Int32Array;
  readonly counts: Float64Array;
}

/** How well each term fits a mix of topics. */
function fitOf({ terms }: Document, entry: number, mix: Float64Array, affinities: Float64Array): number {
  let fit = 1e-100;
  for (let topic = 0, at = terms[entry] * mix.length; topic < mix.length; topic++)
    fit += mix[topic] * affinities[at + topic];
  return fit;
}

/** The Dirichlet concentrations of a document's topics, by variational inference from `start`. */
export function inferTopics(
  document: Document,
  affinities: Float64Array,
  alpha: Float64Array,
  start: Float64Array,
): Float64Array {
  const { terms, counts } = document;
  const k = alpha.length;
  const [gamma, pulls] = [start.slice(), new Float64Array(k)];
  for (let step = 0, change = Infinity; change / k > SETTLED_CHANGE && step < MOST_STEPS; step++) {
    const mix = expectedLogs(gamma).map(Math.exp);
    pulls.fill(0);
    for (let entry = 0; entry < terms.length; entry++) {
      const share = counts[entry] / fitOf(document, entry, mix, affinities);
      for (let topic = 0, at = terms[entry] * k; topic < k; topic++) pulls[topic] += share * affinities[at + topic];
    }
    change = 0;
    for (let topic = 0; topic < k; topic++)
      change += Math.abs(gamma[topic] - (gamma[topic] = alpha[topic] + mix[topic] * pulls[topic]));
  }
  return gamma;
}

export function firstGamma(k: number, seed: number | bigint, ...part: number[]): Float64Array {
  const random = randomFor(seed, ...part);
  return new Float64Array(k).map(() => gammaNearOne(random, GAMMA_SHAPE));
}

function documentAt({ starts, columns, values }: SparseRows, row: number): Document {
  return {
    terms: columns.subarray(starts[row], starts[row + 1]),
    counts: values.subarray(starts[row], starts[row + 1]),
  };
}

interface Corpus extends Block {
  readonly rows: SparseRows;
  /** By column. */
  readonly affinities: Float64Array;
  readonly alpha: Float64Array;
  readonly seed: number | bigint;
}

/** The expected count of each term in each topic over some rows of `batch`, then the sum of their `expectedLogs`. */
export function topicStatisticsBlock({
  rows,
  affinities,
  alpha,
  seed,
  batch,
  round,
  start,
  end,
}: Corpus & { batch: Int32Array; round: number }): Float64Array {
  const k = alpha.length;
  const sums = new Float64Array(affinities.length + k);
  for (let place = start; place < end; place++) {
    const document = documentAt(rows, batch[place]);
    const logs = expectedLogs(inferTopics(document, affinities, alpha, firstGamma(k, seed, round, place)));
    const mix = logs.map(Math.exp);
    addScaled(sums.subarray(-k), 1, logs);
    document.terms.forEach((term, entry) => {
      const share = document.counts[entry] / fitOf(document, entry, mix, affinities);
      for (let topic = 0; topic < k; topic++)
        sums[term * k + topic] += share * mix[topic] * affinities[term * k + topic];
    });
  }
  return sums;
}

/** Some rows' part of the lower bound on the log likelihood. */
export function likelihoodBoundBlock({ rows, affinities, alpha, seed, start, end }: Corpus): number {
  const logBeta = (values: Float64Array): number => sum(values.map(logGamma)) - logGamma(sum(values));
  const [first, ofPrior] = [firstGamma(alpha.length, seed), logBeta(alpha)];
  let bound = 0;
  for (let row = start; row < end; row++) {
    const document = documentAt(rows, row);
    if (document.terms.length === 0) continue;
    const gamma = inferTopics(document, affinities, alpha, first);
    const logs = expectedLogs(gamma);
    const mix = logs.map(Math.exp);
    document.counts.forEach((count, entry) => (bound += count * Math.log(fitOf(document, entry, mix, affinities))));
    bound += dot(addScaled(alpha.slice(), -1, gamma), logs) + logBeta(gamma) - ofPrior;
  }
  return bound;
}

/**
 * One step of expectation maximization over some rows. It replaces their counts in `documentTopics`, and gives the count
 * of each term in each topic. With no `affinities`, terms are shared out at random.
 */
export function emStepBlock(
  input: Omit<Corpus, 'affinities'> & { affinities?: Float64Array; documentTopics: Float64Array },
): Float64Array {
  const { rows, affinities, alpha, seed, documentTopics, start, end } = input;
  const k = alpha.length;
  const sums = new Float64Array(rows.features.length * k);
  const shares = new Float64Array(k);
  for (let row = start; row < end; row++) {
    const { terms, counts } = documentAt(rows, row);
    const own = documentTopics.subarray(row * k, (row + 1) * k);
    const random = randomFor(seed, row);
    const mix = own.map((count, topic) => count + alpha[topic] - 1);
    own.fill(0);
    terms.forEach((term, entry) => {
      for (let topic = 0; topic < k; topic++)
        shares[topic] = affinities ? mix[topic] * affinities[term * k + topic] : random.next();
      normalize(shares);
      for (let topic = 0; topic < k; topic++) {
        own[topic] += counts[entry] * shares[topic];
        sums[term * k + topic] += counts[entry] * shares[topic];
      }
    });
  }
  return sums;
}
