import { addScaled, dot, normalize, sum } from '../linalg/number-arrays.js';
import type { SparseRows } from '../linalg/sparse-rows.js';
import type { Block } from '../parallel/shared-memory.js';
import { gammaNearOne, randomFor } from '../random.js';
import { digamma, logGamma } from '../stat/distributions.js';

/** The shape of the gamma draws that topics and documents start from. */
export const GAMMA_SHAPE = 100;
const SETTLED_CHANGE = 1e-3;
const MOST_STEPS = 10_000;
/** Keeps a term that fits no topic from a division by zero. */
const LEAST_FIT = 1e-100;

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
  let fit = LEAST_FIT;
  for (let topic = 0, at = terms[entry] * mix.length; topic < mix.length; topic++)
    fit += mix[topic] * affinities[at + topic];
  return fit;
}

/**
 * Adds what each term draws to each topic under a mix. Four terms go at once, which spares most loads and stores, and
 * every sum is still added in the terms' order.
 */
function addPulls(document: Document, mix: Float64Array, affinities: Float64Array, pulls: Float64Array): void {
  const { terms, counts } = document;
  const k = mix.length;
  let entry = 0;
  for (; entry + 4 <= terms.length; entry += 4) {
    const at0 = Math.imul(terms[entry], k);
    const at1 = Math.imul(terms[entry + 1], k);
    const at2 = Math.imul(terms[entry + 2], k);
    const at3 = Math.imul(terms[entry + 3], k);
    let fit0 = LEAST_FIT;
    let fit1 = LEAST_FIT;
    let fit2 = LEAST_FIT;
    let fit3 = LEAST_FIT;
    for (let topic = 0; topic < k; topic++) {
      const weight = mix[topic];
      fit0 += weight * affinities[(at0 + topic) | 0];
      fit1 += weight * affinities[(at1 + topic) | 0];
      fit2 += weight * affinities[(at2 + topic) | 0];
      fit3 += weight * affinities[(at3 + topic) | 0];
    }
    const share0 = counts[entry] / fit0;
    const share1 = counts[entry + 1] / fit1;
    const share2 = counts[entry + 2] / fit2;
    const share3 = counts[entry + 3] / fit3;
    for (let topic = 0; topic < k; topic++) {
      pulls[topic] =
        pulls[topic] +
        share0 * affinities[(at0 + topic) | 0] +
        share1 * affinities[(at1 + topic) | 0] +
        share2 * affinities[(at2 + topic) | 0] +
        share3 * affinities[(at3 + topic) | 0];
    }
  }
  for (; entry < terms.length; entry++) {
    const share = counts[entry] / fitOf(document, entry, mix, affinities);
    for (let topic = 0, at = terms[entry] * k; topic < k; topic++) pulls[topic] += share * affinities[at + topic];
  }
}

/** The Dirichlet concentrations of a document's topics, by variational inference from `start`. */
export function inferTopics(
  document: Document,
  affinities: Float64Array,
  alpha: Float64Array,
  start: Float64Array,
): Float64Array {
  const k = alpha.length;
  const gamma = start.slice();
  const mix = new Float64Array(k);
  const pulls = new Float64Array(k);
  for (let step = 0, change = Infinity; change / k > SETTLED_CHANGE && step < MOST_STEPS; step++) {
    const ofTotal = digamma(sum(gamma));
    for (let topic = 0; topic < k; topic++) {
      mix[topic] = Math.exp(digamma(gamma[topic]) - ofTotal);
      pulls[topic] = 0;
    }
    addPulls(document, mix, affinities, pulls);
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
