/** A table is full at this many terms or codes, so that text with ever new words takes bounded memory. */
const MOST_TERMS = 2 ** 19;
const MOST_CODES = 2 ** 23;

type Codes = Uint16Array | Int32Array;

export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(2 * length);
  larger.set(array);
  return larger;
}

function hashOf(codes: Codes, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ codes[at], 0x9e3779b1) + 1;
  return hash ^ (hash >>> 15);
}

/**
 * Numbers terms by their codes, which are characters or the numbers of other terms. A string is made only for a term
 * that is new. It is a hash table with linear probing.
 */
export class TermTable {
  /** By number. */
  readonly terms: string[] = [];
  /** A term's number plus 1, or 0 where the slot is free. */
  #slots: Int32Array = new Int32Array(256);
  /** The codes of term `t` are from `#starts[t]` up to `#starts[t + 1]`. */
  #starts: Int32Array = new Int32Array(1);
  #codes: Int32Array = new Int32Array(0);

  get isFull(): boolean {
    return this.terms.length >= MOST_TERMS || this.#starts[this.terms.length] >= MOST_CODES;
  }

  /** The number of the term with these codes, or -1. */
  find(codes: Codes, start: number, end: number): number {
    const slots = this.#slots;
    const starts = this.#starts;
    const known = this.#codes;
    const mask = slots.length - 1;
    for (let slot = hashOf(codes, start, end) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const term = slots[slot] - 1;
      const shift = starts[term] - start;
      if (starts[term + 1] - shift !== end) continue;
      let at = start;
      while (at < end && known[at + shift] === codes[at]) at++;
      if (at === end) return term;
    }
    return -1;
  }

  /** Gives a new term its number. Stop may end this anywhere, so the term is found only once all of it is there. */
  add(codes: Codes, start: number, end: number, text: string): number {
    const term = this.terms.length;
    if (2 * term >= this.#slots.length) {
      const slots = new Int32Array(4 * this.#slots.length);
      for (let known = 0; known < term; known++) this.#place(known, slots);
      this.#slots = slots;
    }
    const first = this.#starts[term];
    const known = (this.#codes = withRoom(this.#codes, first + end - start));
    for (let at = start; at < end; at++) known[first + at - start] = codes[at];
    this.#starts = withRoom(this.#starts, term + 2);
    this.#starts[term + 1] = first + end - start;
    this.terms.push(text);
    this.#place(term, this.#slots);
    return term;
  }

  #place(term: number, slots: Int32Array): void {
    const mask = slots.length - 1;
    let slot = hashOf(this.#codes, this.#starts[term], this.#starts[term + 1]) & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = term + 1;
  }
}
