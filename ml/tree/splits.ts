import type { Random } from '../../spark/plan/random.js';
import { addScaled } from '../linalg/number-arrays.js';
import type { BinnedRows } from './bins.js';
import { type Targets, weightOf } from './histogram.js';

export interface SplitRules {
  /** `variance` is for numbers, and the others for classes. */
  readonly impurity: 'variance' | 'gini' | 'entropy';
  /** The fewest rows of a child. */
  readonly minCount: number;
  /** The least weight of a child. */
  readonly minWeight?: number;
  /** The least fall in impurity, for each unit of the node's weight. */
  readonly minGain?: number;
  /** An L2 penalty on leaf values, which is added to their weights. */
  readonly l2?: number;
  /** Tries one random cut in each column, as extremely randomized trees do. */
  readonly randomCuts?: boolean;
  /** With three classes or more, every subset is tried of this many categories or fewer. Others are put in an order. */
  readonly mostUnordered?: number;
}

export interface Split {
  readonly column: number;
  /** The fall in impurity, times the node's weight. */
  readonly gain: number;
  /** For each bin of the column, 1 if its rows go left. The last is for missing values. */
  readonly goesLeft: Uint8Array;
  readonly leftTotals: Float64Array;
}

/** Gains that differ by less than this share of the scores behind them differ by rounding alone. */
const ROUNDING = 1e-14;
/** So few categories are put in order faster by insertion than by `sort`. */
const MOST_INSERTED = 64;

/** Finds the best split of a node from its histogram. Of equal ones it takes the first. */
export class SplitFinder {
  readonly #data: BinnedRows;
  readonly #targets: Targets;
  readonly #rules: Required<SplitRules>;
  readonly #left: Float64Array;
  readonly #right: Float64Array;
  readonly #bestLeft: Float64Array;
  readonly #ranks: Float64Array;
  #histogram: Float64Array = new Float64Array(0);
  #totals: Float64Array = new Float64Array(0);
  /** The score that a split must pass. */
  #bar = 0;
  #noise = 0;

  constructor(data: BinnedRows, targets: Targets, rules: SplitRules) {
    const { impurity, minCount, minWeight = 0, minGain = 0, l2 = 0, randomCuts = false, mostUnordered = 0 } = rules;
    this.#data = data;
    this.#ranks = new Float64Array(data.isCategorical.includes(1) ? data.edges.length : 0);
    this.#targets = targets;
    this.#rules = { impurity, minCount, minWeight, minGain, l2, randomCuts, mostUnordered };
    [this.#left, this.#right, this.#bestLeft] = [0, 0, 0].map(() => new Float64Array(targets.width));
  }

  /** Weight times impurity, negated, but for a term that no split changes. -Infinity if the weight is too small. */
  #score(totals: Float64Array): number {
    const { impurity, minWeight, l2 } = this.#rules;
    if (impurity === 'variance') {
      const weight = totals[totals.length === 3 ? 2 : 0];
      return weight < minWeight || weight + l2 <= 0 ? -Infinity : (totals[1] * totals[1]) / (weight + l2);
    }
    let weight = 0;
    let score = 0;
    for (let index = 1; index < totals.length; index++) {
      const part = totals[index];
      if (part <= 0) continue;
      weight += part;
      score += impurity === 'gini' ? part * part : part * Math.log2(part);
    }
    if (weight < minWeight || weight === 0) return -Infinity;
    return impurity === 'gini' ? score / weight : score - weight * Math.log2(weight);
  }

  /** Whether the sums in `#left` make the best split so far. */
  #improves(): boolean {
    const left = this.#left;
    const right = this.#right;
    const totals = this.#totals;
    if (left[0] < this.#rules.minCount || totals[0] - left[0] < this.#rules.minCount) return false;
    for (let part = 0; part < left.length; part++) right[part] = totals[part] - left[part];
    const score = this.#score(left) + this.#score(right);
    if (!(score > this.#bar)) return false;
    this.#bar = score + this.#noise;
    for (let part = 0; part < left.length; part++) this.#bestLeft[part] = left[part];
    return true;
  }

  #slot(slot: number): Float64Array {
    return this.#histogram.subarray(slot * this.#left.length, (slot + 1) * this.#left.length);
  }

  /** `#scan` for numbers, with the sums in variables. It is most of the time of a small node. */
  #scanNumbers(first: number, count: number, order: number[] | undefined, missingLeft: boolean, only: number): number {
    const histogram = this.#histogram;
    const totals = this.#totals;
    const width = totals.length;
    const weightAt = width === 3 ? 2 : 0;
    const { minCount, minWeight, l2 } = this.#rules;
    const mostRows = totals[0] - minCount;
    const allSum = totals[1];
    const allWeight = totals[weightAt];
    const missing = (first + count) * width;
    let rows = missingLeft ? histogram[missing] : 0;
    let sum = missingLeft ? histogram[missing + 1] : 0;
    let weight = missingLeft ? histogram[missing + weightAt] : 0;
    let bar = this.#bar;
    let best = -1;
    for (let place = 0, end = only < 0 ? count : only + 1; place < end; place++) {
      const at = Math.imul(first + (order ? order[place] : place), width);
      const added = histogram[at];
      if (added === 0 && place !== only) continue;
      rows += added;
      sum += histogram[at + 1];
      weight += histogram[at + weightAt];
      if (rows > mostRows) break;
      if (rows < minCount || place < only) continue;
      const rest = allWeight - weight;
      const score = (sum * sum) / (weight + l2) + ((allSum - sum) * (allSum - sum)) / (rest + l2);
      if (!(score > bar) || weight < minWeight || rest < minWeight || weight + l2 <= 0 || rest + l2 <= 0) continue;
      bar = score + this.#noise;
      best = place;
      this.#bestLeft[weightAt] = weight;
      this.#bestLeft[0] = rows;
      this.#bestLeft[1] = sum;
    }
    this.#bar = bar;
    return best;
  }

  /** Moves bins to the left one by one. Gives the place of the last one of the best split so far, or -1. */
  #scan(first: number, count: number, order: number[] | undefined, missingLeft: boolean, only: number): number {
    if (this.#rules.impurity === 'variance') return this.#scanNumbers(first, count, order, missingLeft, only);
    const histogram = this.#histogram;
    const left = this.#left;
    const width = left.length;
    for (let part = 0; part < width; part++) left[part] = missingLeft ? histogram[(first + count) * width + part] : 0;
    let best = -1;
    for (let place = 0; place < count; place++) {
      const at = (first + (order ? order[place] : place)) * width;
      if (histogram[at] === 0 && place !== only) continue;
      for (let part = 0; part < width; part++) left[part] += histogram[at + part];
      if ((only < 0 || place === only) && this.#improves()) best = place;
    }
    return best;
  }

  /** Spark's order: by mean, by the weight of class 1, or with more classes by impurity. Empty ones come last. */
  #categoryOrder(first: number, count: number): number[] {
    const { classes, width } = this.#targets;
    const totals = this.#left;
    const rankOf = (bin: number): number => {
      for (let part = 0; part < width; part++) totals[part] = this.#histogram[(first + bin) * width + part];
      const weight = weightOf(totals, this.#targets);
      if (totals[0] === 0 || weight <= 0) return Number.MAX_VALUE;
      if (!classes) return totals[1] / (weight + this.#rules.l2);
      return width === 3 ? totals[2] : -this.#score(totals) / weight;
    };
    const ranks = this.#ranks;
    const order: number[] = [];
    for (let bin = 0; bin < count; bin++) {
      const rank = (ranks[bin] = rankOf(bin));
      let place = order.push(bin) - 1;
      if (count > MOST_INSERTED) continue;
      for (; place > 0 && ranks[order[place - 1]] > rank; place--) order[place] = order[place - 1];
      order[place] = bin;
    }
    return count > MOST_INSERTED ? order.sort((left, right) => ranks[left] - ranks[right]) : order;
  }

  #bestSubset(first: number, count: number): Uint8Array | undefined {
    let best = 0;
    for (let subset = 1; subset < 2 ** (count - 1); subset++) {
      this.#left.fill(0);
      for (let bin = 0; bin < count; bin++) if ((subset >> bin) & 1) addScaled(this.#left, 1, this.#slot(first + bin));
      if (this.#improves()) best = subset;
    }
    return best > 0 ? new Uint8Array(count + 1).map((_, bin) => (best >> bin) & 1) : undefined;
  }

  #randomPlace(first: number, count: number, order: number[] | undefined, random: Random): number {
    const isEmpty = (place: number): boolean =>
      this.#histogram[(first + (order ? order[place] : place)) * this.#left.length] === 0;
    let [low, high] = [0, count - 1];
    while (low < high && isEmpty(low)) low++;
    while (high > low && isEmpty(high)) high--;
    return random.between(low, Math.max(low, high - 1));
  }

  /** A sparse column's zeros are the rows that its other slots lack. */
  #fillZeroSlot(first: number, end: number, zero: number): void {
    const histogram = this.#histogram;
    const width = this.#left.length;
    for (let part = 0; part < width; part++) {
      let rest = this.#totals[part];
      for (let slot = first; slot < end; slot++) if (slot !== zero) rest -= histogram[slot * width + part];
      histogram[zero * width + part] = rest;
    }
  }

  /** If the column has the best split so far, a function that tells which bins go left. Only the winner's is called. */
  #tryColumn(column: number, random: Random): (() => Uint8Array) | undefined {
    const { offsets, isCategorical, bins } = this.#data;
    const first = offsets[column];
    const count = offsets[column + 1] - 1 - first;
    if (bins.kind === 'sparse') this.#fillZeroSlot(first, first + count + 1, bins.zeroSlots[column]);
    if (isCategorical[column] && this.#targets.width > 3 && count <= this.#rules.mostUnordered) {
      const subset = this.#bestSubset(first, count);
      return subset && (() => subset);
    }
    const order = isCategorical[column] ? this.#categoryOrder(first, count) : undefined;
    const only = this.#rules.randomCuts ? this.#randomPlace(first, count, order, random) : -1;
    const withoutMissing = this.#scan(first, count, order, false, only);
    const withMissing =
      this.#histogram[(first + count) * this.#left.length] > 0 ? this.#scan(first, count, order, true, only) : -1;
    const last = withMissing >= 0 ? withMissing : withoutMissing;
    if (last < 0) return undefined;
    return () => {
      const goesLeft = new Uint8Array(count + 1);
      for (let place = 0; place <= last; place++) goesLeft[order ? order[place] : place] = 1;
      goesLeft[count] = Number(withMissing >= 0);
      return goesLeft;
    };
  }

  find(histogram: Float64Array, totals: Float64Array, columns: Int32Array, random: Random): Split | undefined {
    const [own, weight] = [this.#score(totals), weightOf(totals, this.#targets)];
    if (own === -Infinity) return undefined;
    this.#histogram = histogram;
    this.#totals = totals;
    this.#noise = ROUNDING * (this.#rules.impurity === 'variance' ? own + weight * Number.EPSILON : 100 * weight);
    this.#bar = own + Math.max(this.#noise, this.#rules.minGain * weight - this.#noise);
    let best: { column: number; goesLeft: () => Uint8Array } | undefined;
    for (const column of columns) {
      const goesLeft = this.#tryColumn(column, random);
      if (goesLeft) {
        best = { column, goesLeft };
        // Two columns that part the rows alike may add them in another order.
        this.#bar += ROUNDING * Math.abs(this.#bar);
      }
    }
    if (!best) return undefined;
    const leftTotals = this.#bestLeft.slice();
    return {
      column: best.column,
      goesLeft: best.goesLeft(),
      leftTotals,
      gain: this.#score(leftTotals) + this.#score(addScaled(totals.slice(), -1, leftTotals)) - own,
    };
  }
}
