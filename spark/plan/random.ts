/** A small seeded generator (SplitMix32). The same seed gives the same draws on every machine. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
  }

  /** In [0, 1). */
  next(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  /** A whole number from `least` to `most`, both included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }
}

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 31);
}

/** The seeds from here up are the ones drawn for a random column that was given none. */
export const OWN_SEEDS = 2n ** 63n - 2n ** 53n;

export function ownSeed(): bigint {
  return OWN_SEEDS + BigInt(Math.floor(Math.random() * 2 ** 53));
}

/** The Poisson variate at quantile `draw`. It is summed in logarithms, since `exp(-mean)` soon underflows. */
export function poisson(mean: number, draw: number): number {
  let count = 0;
  let logChance = -mean;
  for (
    let total = Math.exp(logChance);
    total < draw && (count < mean || logChance > -40);
    total += Math.exp(logChance)
  ) {
    logChance += Math.log(mean / ++count);
  }
  return count;
}

const drawnSeeds = new WeakMap<object, bigint[]>();

/** Hands out the seeds of `owner` from the first on, drawing new ones as they are needed. */
export function seedsOf(owner: object): () => bigint {
  let count = 0;
  return () => {
    if (!drawnSeeds.has(owner)) drawnSeeds.set(owner, []);
    return (drawnSeeds.get(owner)![count++] ??= ownSeed());
  };
}
