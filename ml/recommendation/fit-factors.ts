import { norm } from '../linalg/number-arrays.js';
import { blocksOf, sharedArray, sharedDoubles, sharedInts } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { normal, randomFor } from '../random.js';
import { type Factors, type Ratings, type SolveSettings, factorGramian, placeFinder } from './factors.js';

interface Settings extends SolveSettings {
  readonly maxIter: number;
  readonly implicitPrefs: boolean;
  readonly seed: number | bigint;
}

function distinctIds(column: Float64Array): Int32Array {
  const ids = new Set<number>();
  for (let row = 0; row < column.length; row++) ids.add(column[row] | 0);
  return sharedInts(Int32Array.from(ids).sort());
}

function placesOf(column: Float64Array, { ids }: Factors): Int32Array {
  const placeOf = placeFinder(ids);
  const places = new Int32Array(column.length);
  for (let row = 0; row < column.length; row++) places[row] = placeOf(column[row] | 0);
  return places;
}

/** A random vector of length 1 for each distinct id. */
function firstFactors(column: Float64Array, side: number, { rank, seed, nonnegative }: Settings): Factors {
  const ids = distinctIds(column);
  const values = sharedArray<Float32Array>(Float32Array, ids.length * rank);
  const draws = new Float64Array(rank);
  ids.forEach((id, place) => {
    const random = randomFor(seed, side, id);
    for (let part = 0; part < rank; part++) draws[part] = nonnegative ? Math.abs(normal(random)) : normal(random);
    const length = norm(draws);
    for (let part = 0; part < rank; part++) values[place * rank + part] = draws[part] / length;
  });
  return { ids, values };
}

function grouped(places: Int32Array, count: number, otherPlaces: Int32Array, given: Float64Array): Ratings {
  const starts = sharedInts(count + 1);
  const others = sharedInts(given.length);
  const values = sharedDoubles(given.length);
  for (let row = 0; row < places.length; row++) starts[places[row] + 1]++;
  for (let place = 0; place < count; place++) starts[place + 1] += starts[place];
  const next = starts.slice();
  for (let row = 0; row < places.length; row++) {
    const entry = next[places[row]]++;
    others[entry] = otherPlaces[row];
    values[entry] = Math.fround(given[row]);
  }
  return { starts, others, values };
}

/** Alternating least squares. `columns` are the ids of users and of items, and the result their factors. */
export async function fitFactors(
  columns: readonly Float64Array[],
  given: Float64Array,
  settings: Settings,
  work: Work,
): Promise<Factors[]> {
  const { rank, maxIter, implicitPrefs } = settings;
  const sides = columns.map((column, side) => firstFactors(column, side, settings));
  const places = columns.map((column, side) => placesOf(column, sides[side]));
  const bySide = sides.map(({ ids }, side) => grouped(places[side], ids.length, places[1 - side], given));
  for (let round = 0; round < maxIter; work.report(++round / maxIter)) {
    for (const side of [1, 0]) {
      const { ids, values: own } = sides[side];
      const { values: fixed } = sides[1 - side];
      const shared = {
        ...settings,
        ratings: bySide[side],
        own,
        fixed,
        gramian: implicitPrefs ? factorGramian(fixed, rank) : undefined,
      };
      const cost = rank * rank * (given.length + ids.length * rank);
      await work.map(
        'solveFactorsBlock',
        blocksOf(ids.length, cost).map((block) => ({ ...block, ...shared })),
        cost,
      );
    }
  }
  return sides;
}
