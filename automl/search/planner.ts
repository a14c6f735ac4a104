import { randomFor } from '../../ml/random.js';
import type { Random } from '../../spark/plan/random.js';
import { type Family, type Recipe, variantOf } from '../learners/recipe.js';
import { type Shape, mutate, portfolio } from './space.js';

export interface Proposal {
  readonly recipe: Recipe;
  /** The rows of each fold to train on. */
  readonly rowCount: number;
  /** A guess at the time of one fold, or 0. */
  readonly milliseconds: number;
}

/** A proposal that was tried, with the time that a fold took. */
export interface Outcome extends Proposal {
  readonly loss: number;
}

const LEAST_SAMPLE = 5000;
const GROWTH = 4;
const PROMOTED = 4;
/** A contender's loss is within this share of the best. */
const CONTENTION = 0.4;
const ROBUST = ['huber', 'absolute'];
const MOST_DRAWS = 50;

/** The best outcome of each variant, the best first. */
export function leaders<Tried extends Outcome>(outcomes: readonly Tried[]): Tried[] {
  const seen = new Set<string>();
  return outcomes
    .toSorted((a, b) => a.loss - b.loss)
    .filter(({ recipe }) => !seen.has(variantOf(recipe)) && seen.add(variantOf(recipe)));
}

/** The leaders that are worth more rows, with unlike ones first: an ensemble gains little from two of a kind. */
export function contenders<Tried extends Outcome>(outcomes: readonly Tried[]): Tried[] {
  const near = leaders(outcomes).filter(({ loss }, _, [best]) => loss <= best.loss + CONTENTION * Math.abs(best.loss));
  const kinds = near.map(({ recipe }) => `${recipe.family} ${'loss' in recipe && ROBUST.includes(recipe.loss)}`);
  const unlike = near.filter((_, index) => kinds.indexOf(kinds[index]) === index);
  return [...new Set([...unlike, ...near])].slice(0, PROMOTED);
}

/**
 * Chooses what to try next. The portfolio runs on a sample, the best of it on four times the rows, and so on up to all
 * of them. After that, good recipes are varied.
 */
export class Planner {
  readonly #shape: Shape;
  readonly #random: Random;
  readonly #opening: Recipe[];
  readonly #tried = new Set<string>();
  /** The sample sizes, smallest first. */
  readonly #sizes: number[];
  #level = 0;
  #promotions = 0;

  constructor(shape: Shape, families: readonly Family[], seed: number) {
    this.#shape = shape;
    this.#random = randomFor(seed, 1);
    this.#opening = portfolio(shape).filter(({ family }) => families.includes(family));
    this.#sizes = [shape.rowCount];
    while (this.#sizes[0] / GROWTH >= LEAST_SAMPLE) this.#sizes.unshift(Math.round(this.#sizes[0] / GROWTH));
  }

  /** Whether the portfolio and its promotions are all proposed. */
  get isRefining(): boolean {
    return this.#opening.length === 0 && this.#level === this.#sizes.length - 1 && this.#promotions === 0;
  }

  #fresh(recipe: Recipe, rowCount: number, milliseconds: number): Proposal | undefined {
    const key = JSON.stringify([recipe, rowCount]);
    if (this.#tried.has(key)) return undefined;
    this.#tried.add(key);
    return { recipe, rowCount, milliseconds };
  }

  /** `affordable` is the time that one fold may take. Undefined when nothing new fits in it. */
  next(outcomes: readonly Outcome[], affordable: number): Proposal | undefined {
    if (this.#opening.length > 0) return this.#fresh(this.#opening.shift()!, this.#sizes[0], 0);
    const ranked = leaders(outcomes);
    if (ranked.length === 0) return undefined;
    const costAt = ({ milliseconds, rowCount }: Outcome, rows: number): number =>
      milliseconds * (rows / rowCount) ** 0.8;
    const larger = this.#sizes[this.#level + 1];
    if (this.#promotions === 0 && larger && contenders(outcomes).some((one) => costAt(one, larger) < affordable))
      [this.#level, this.#promotions] = [this.#level + 1, PROMOTED];
    const rows = this.#sizes[this.#level];
    for (const outcome of this.#promotions > 0 ? contenders(outcomes) : []) {
      const cost = costAt(outcome, rows);
      const proposal = cost < affordable && this.#fresh(outcome.recipe, rows, cost);
      if (!proposal) continue;
      this.#promotions--;
      return proposal;
    }
    this.#promotions = 0;
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      // The leader is varied most often, and the rest keep the ensemble diverse.
      const parent = ranked[Math.floor(this.#random.next() ** 2.5 * ranked.length)];
      const cost = costAt(parent, rows);
      const proposal = cost < affordable && this.#fresh(mutate(parent.recipe, this.#shape, this.#random), rows, cost);
      if (proposal) return proposal;
    }
    return undefined;
  }
}
