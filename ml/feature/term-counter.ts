import { SparseVector } from '../../spark/plan/vectors.js';

/** Counts the places of one row's terms. It is reused from row to row. */
export class TermCounter {
  #places = new Int32Array(256);
  #length = 0;

  add(place: number): void {
    if (this.#length === this.#places.length) {
      const longer = new Int32Array(2 * this.#length);
      longer.set(this.#places);
      this.#places = longer;
    }
    this.#places[this.#length++] = place;
  }

  /** The counts of at least `least`, after which the counter is empty. */
  take(size: number, binary: boolean, least = 1): SparseVector {
    const places = this.#places.subarray(0, this.#length).sort();
    this.#length = 0;
    // One allocation serves both arrays, since allocating is most of the cost of a short row.
    const buffer = new ArrayBuffer(12 * places.length);
    const counts = new Float64Array(buffer, 0, places.length);
    const indices = new Int32Array(buffer, 8 * places.length);
    let kept = 0;
    for (let start = 0, end = 0; start < places.length; start = end) {
      while (end < places.length && places[end] === places[start]) end++;
      if (end - start < least) continue;
      indices[kept] = places[start];
      counts[kept++] = binary ? 1 : end - start;
    }
    return new SparseVector(size, indices.subarray(0, kept), counts.subarray(0, kept));
  }
}
