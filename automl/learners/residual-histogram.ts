import { type Crew, sumTogether } from '../../ml/tree/crew.js';
import { histogramSize } from '../../ml/tree/histogram.js';

/** A leaf's stretch of the crew's rows, and what it adds to their scores. */
export interface LeafStep {
  readonly start: number;
  readonly end: number;
  readonly step: number;
}

/** Rounding errors add up from tree to tree, so the sums are made afresh this often. */
const MOST_UPDATES = 32;

/**
 * The histogram of all rows' residuals, under squared loss. A tree lowers those of each leaf alike, so the histogram
 * follows from the rows outside the largest leaf, which are often few.
 */
export class ResidualHistogram {
  readonly #crew: Crew;
  readonly #histogram: Float64Array;
  readonly #change: Float64Array;
  #updates = MOST_UPDATES;

  constructor(crew: Crew) {
    this.#crew = crew;
    [this.#histogram, this.#change] = [0, 0].map(() => new Float64Array(histogramSize(crew.data, crew.targets)));
  }

  /** The crew must hold every row, and their residuals. */
  current(): Float64Array {
    if (this.#updates >= MOST_UPDATES) {
      sumTogether(this.#crew, 0, this.#crew.rows.length, this.#histogram);
      this.#updates = 0;
    }
    return this.#histogram;
  }

  /** Takes in a tree that has just grown. It writes over the crew's values. */
  lower(leaves: readonly LeafStep[]): void {
    if (++this.#updates >= MOST_UPDATES) return;
    const { rows, targets } = this.#crew;
    const [histogram, change] = [this.#histogram, this.#change];
    const largest = leaves.reduce((most, leaf) => (leaf.end - leaf.start > most.end - most.start ? leaf : most));
    for (const leaf of leaves)
      if (leaf !== largest) fillAt(targets.values, rows.subarray(leaf.start, leaf.end), leaf.step - largest.step);
    for (let at = 0; at < histogram.length; at += 2) histogram[at + 1] -= largest.step * histogram[at];
    for (const [start, end] of [
      [0, largest.start],
      [largest.end, rows.length],
    ]) {
      sumTogether(this.#crew, start, end, change);
      for (let at = 1; at < histogram.length; at += 2) histogram[at] -= change[at];
    }
  }
}

function fillAt(values: Float64Array, rows: Int32Array, value: number): void {
  for (let place = 0; place < rows.length; place++) values[rows[place]] = value;
}
