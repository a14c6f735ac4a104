import type { Random } from '../../spark/plan/random.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { addAll, addScaled, dot, norm, sum } from '../linalg/number-arrays.js';
import { type SparseRows, SparseRowsBuilder, byFeature, squaredNorms } from '../linalg/sparse-rows.js';
import { blocksOf, sharedDoubles, sharedInts } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';

/** By column. */
type Center = Float64Array;

/** The candidates are few, so clustering them several times and keeping the best is cheap. */
const CANDIDATE_ATTEMPTS = 5;
const CANDIDATE_ITERATIONS = 30;

function drawByWeight(weights: Float64Array, random: Random): number {
  let rest = random.next() * sum(weights);
  return weights.findIndex((weight) => (rest -= weight) < 0);
}

function distinct(centers: readonly Center[]): Center[] {
  return [...new Map(centers.map((center) => [Buffer.from(center.buffer).toString('latin1'), center])).values()];
}

/** Clusters one set of rows by squared distance. For the cosine, rows have length 1 and centres are kept so. */
export class Clustering {
  /** Each row's nearest centre, as of the last `assign`. */
  readonly nearest: Int32Array;
  readonly #distances: Float64Array;
  readonly #rows: SparseRows;
  readonly #rowNorms: Float64Array;
  readonly #weights: Float64Array | undefined;
  readonly #isCosine: boolean;
  readonly #work: Work;

  constructor(rows: SparseRows, weights: Float64Array | undefined, isCosine: boolean, work: Work) {
    this.nearest = sharedInts(rows.rowCount);
    this.#distances = sharedDoubles(rows.rowCount);
    this.#rows = rows;
    this.#rowNorms = squaredNorms(rows);
    this.#weights = weights;
    this.#isCosine = isCosine;
    this.#work = work;
  }

  #row(row: number): Center {
    const { starts, columns, values, features } = this.#rows;
    const center = new Float64Array(features.length);
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) center[columns[entry]] = values[entry];
    return center;
  }

  #weighted(values: Float64Array): Float64Array {
    const weights = this.#weights;
    return weights ? values.map((value, row) => value * weights[row]) : values;
  }

  /** Finds each row's nearest centre, and gives the sums of `nearestCentersBlock`. */
  async assign(centers: readonly Center[]): Promise<Float64Array> {
    const rows = this.#rows;
    const table = sharedDoubles(rows.features.length * centers.length);
    centers.forEach((center, index) =>
      center.forEach((value, column) => (table[column * centers.length + index] = value)),
    );
    const centerNorms = Float64Array.from(centers, (center) => dot(center, center));
    const shared = {
      rows,
      rowNorms: this.#rowNorms,
      weights: this.#weights,
      table,
      centerNorms,
      nearest: this.nearest,
      distances: this.#distances,
    };
    const cost = (rows.values.length + rows.rowCount) * (centers.length + 1);
    const inputs = blocksOf(rows.rowCount, cost, table.length).map((block) => ({ ...block, ...shared }));
    return addAll(await this.#work.map('nearestCentersBlock', inputs, cost));
  }

  /** Up to `k` distinct rows. */
  randomCenters(k: number, random: Random): Center[] {
    const chosen = new Set<number>();
    while (chosen.size < Math.min(k, this.#rows.rowCount)) chosen.add(random.between(0, this.#rows.rowCount - 1));
    return distinct([...chosen].map((row) => this.#row(row)));
  }

  /** Adds rows to a random first one, in rounds. `pick` gets each row's weighted squared distance from those so far. */
  async #spreadOut(rounds: number, random: Random, pick: (costs: Float64Array) => number[]): Promise<Center[]> {
    const costs = new Float64Array(this.#rows.rowCount);
    const centers = [this.#row(drawByWeight(this.#weighted(costs.fill(1)), random))];
    costs.fill(Infinity);
    for (let round = 0, known = 0; round < rounds; round++) {
      if (known < centers.length) await this.assign(centers.slice(known));
      known = centers.length;
      this.#distances.forEach((distance, row) => (costs[row] = Math.min(costs[row], distance)));
      for (const row of pick(this.#weighted(costs))) centers.push(this.#row(row));
    }
    return distinct(centers);
  }

  /** k-means||: a few rounds each draw about 2k candidates, which are then clustered by k-means++. */
  async parallelCenters(k: number, rounds: number, random: Random): Promise<Center[]> {
    const candidates = await this.#spreadOut(rounds, random, (costs) => {
      const [total, drawn] = [sum(costs), [] as number[]];
      costs.forEach((cost, row) => random.next() * total < 2 * k * cost && drawn.push(row));
      return drawn;
    });
    if (candidates.length <= k) return candidates;
    const weights = sharedDoubles((await this.assign(candidates)).subarray(-candidates.length));
    const builder = new SparseRowsBuilder(candidates[0].length);
    for (const candidate of candidates) builder.add(new DenseVector(candidate));
    const rows = builder.finish();
    const few = new Clustering(rows, weights, this.#isCosine, this.#work);
    let best = { centers: [] as Center[], cost: Infinity };
    for (let attempt = 0; attempt < CANDIDATE_ATTEMPTS; attempt++) {
      const seeds = await few.#spreadOut(k - 1, random, (costs) =>
        [drawByWeight(costs, random)].filter((row) => row >= 0),
      );
      const result = await few.iterate(seeds, CANDIDATE_ITERATIONS, 0);
      if (result.cost < best.cost) best = result;
    }
    return best.centers.map((center) => byFeature(rows, center));
  }

  /** Lloyd's iterations. As in Spark, the cost is that before the last move. */
  async iterate(
    first: readonly Center[],
    maxIter: number,
    tol: number,
    report?: (fraction: number) => void,
  ): Promise<{ centers: Center[]; cost: number; numIter: number }> {
    const result = { centers: [...first], cost: 0, numIter: 0 };
    const [count, limit] = [first.length, this.#isCosine ? 2 * tol : tol * tol];
    for (let isSettled = false; !isSettled && result.numIter < maxIter;) {
      const sums = await this.assign(result.centers);
      result.cost = sum(this.#weighted(this.#distances)) / (this.#isCosine ? 2 : 1);
      isSettled = true;
      result.centers = result.centers.map((old, index) => {
        const total = old.map((_, column) => sums[column * count + index]);
        const divisor = this.#isCosine ? norm(total) : sums[old.length * count + index];
        const center = divisor > 0 ? total.map((value) => value / divisor) : old;
        if (norm(addScaled(old.slice(), -1, center)) ** 2 > limit) isSettled = false;
        return center;
      });
      result.numIter++;
      report?.(result.numIter / maxIter);
    }
    return result;
  }
}
