import { SparseVector } from '../../spark/plan/vectors.js';
import type { Terms } from './term-readers.js';

/** Counts the places of one row's terms. It is reused from row to row. */
export interface TermCounter {
  /** Begins a row. Stop may have ended the last one halfway. */
  start(): void;
  add(place: number): void;
  /** The row's counts of at least `least`. */
  take(binary: boolean, least?: number): SparseVector;
}

/** The longest vector that gets a count for every place. */
const MOST_TALLIED = 2 ** 21;
/** Many rows share one allocation, which would else be most of the cost of a short row. */
const SLAB_ENTRIES = 8192;

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Finds the used places in order through two levels of bits, which takes half the time of sorting them. */
class TallyCounter implements TermCounter {
  readonly #tallies: Int32Array;
  readonly #usedPlaces: Int32Array;
  /** A bit for each word of `#usedPlaces` that is not zero. */
  readonly #usedWords: Int32Array;
  #added = 0;
  #indices = new Int32Array(0);
  #counts = new Float64Array(0);
  #slabEnd = 0;

  constructor(size: number) {
    [this.#tallies, this.#usedPlaces, this.#usedWords] = [1, 32, 1024].map(
      (per) => new Int32Array(Math.ceil(size / per)),
    );
  }

  start(): void {
    if (this.#added > 0) for (const used of [this.#tallies, this.#usedPlaces, this.#usedWords]) used.fill(0);
    this.#added = 0;
  }

  add(place: number): void {
    this.#added++;
    this.#tallies[place]++;
    this.#usedPlaces[place >> 5] |= 1 << place;
    this.#usedWords[place >> 10] |= 1 << (place >> 5);
  }

  take(binary: boolean, least = 1): SparseVector {
    if (this.#slabEnd + this.#added > this.#indices.length) {
      this.#indices = new Int32Array(Math.max(SLAB_ENTRIES, this.#added));
      this.#counts = new Float64Array(this.#indices.length);
      this.#slabEnd = 0;
    }
    const tallies = this.#tallies;
    const usedPlaces = this.#usedPlaces;
    const usedWords = this.#usedWords;
    const indices = this.#indices;
    const counts = this.#counts;
    const start = this.#slabEnd;
    let end = start;
    for (let top = 0; top < usedWords.length; top++) {
      for (let words = usedWords[top]; words !== 0; words &= (words - 1) | 0) {
        const word = (top << 5) | lowestBit(words);
        for (let places = usedPlaces[word]; places !== 0; places &= (places - 1) | 0) {
          const place = (word << 5) | lowestBit(places);
          const tally = tallies[place];
          tallies[place] = 0;
          if (tally < least) continue;
          indices[end] = place;
          counts[end++] = binary ? 1 : tally;
        }
        usedPlaces[word] = 0;
      }
    }
    usedWords.fill(0);
    this.#added = 0;
    this.#slabEnd = end;
    return new SparseVector(tallies.length, indices.subarray(start, end), counts.subarray(start, end));
  }
}

function mapCounter(size: number): TermCounter {
  const tallies = new Map<number, number>();
  return {
    start: () => tallies.clear(),
    add: (place) => void tallies.set(place, (tallies.get(place) ?? 0) + 1),
    take(binary, least = 1) {
      const places = Int32Array.from(tallies.keys())
        .filter((place) => tallies.get(place)! >= least)
        .sort();
      const counts = Float64Array.from(places, (place) => (binary ? 1 : tallies.get(place)!));
      return new SparseVector(size, places, counts);
    },
  };
}

/** A counter for vectors of this length. */
export function termCounter(size: number): TermCounter {
  return size <= MOST_TALLIED ? new TallyCounter(size) : mapCounter(size);
}

/** Begins a row with its terms counted. `places` has each term's place, or -1 for one that does not count. */
export function countTerms(counter: TermCounter, { numbers, count }: Terms, places: readonly number[]): void {
  counter.start();
  for (let position = 0; position < count; position++) {
    const place = places[numbers[position]];
    if (place >= 0) counter.add(place);
  }
}
