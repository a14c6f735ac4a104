import { illegalArgument } from '../../spark/plan/errors.js';
import { quoteName } from '../../spark/plan/types.js';
import { SparseVector, type Vector } from '../../spark/plan/vectors.js';
import { sharedDoubles, sharedInts } from '../parallel/shared-memory.js';
import { indicesOf } from './vector-math.js';

/** A matrix in compressed sparse rows, in shared memory. Row `r` is the entries from `starts[r]` up to `starts[r + 1]`. */
export interface SparseRows {
  readonly rowCount: number;
  /** The length of the vectors. */
  readonly featureCount: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The feature that each column stands for, ascending. Features that are zero in every row have no column. */
  readonly features: Int32Array;
}

/** Entries of whole rows, of which the first `count` are filled. */
interface Slab {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  count: number;
}

const MOST_SLAB_ENTRIES = 2 ** 18;

/** Collects equally long vectors. */
export class SparseRowsBuilder {
  readonly #featureCount: number;
  readonly #isUsed: Uint8Array;
  readonly #slabs: Slab[] = [];
  #starts = new Int32Array(1024);
  #rowCount = 0;
  #entryCount = 0;

  constructor(featureCount: number) {
    this.#featureCount = featureCount;
    this.#isUsed = new Uint8Array(featureCount);
  }

  /** Gives false if a value is NaN or an infinity. */
  add(vector: Vector): boolean {
    const places = indicesOf(vector);
    const stored = vector.values;
    const slab = this.#slabFor(stored.length);
    const { indices, values } = slab;
    const isUsed = this.#isUsed;
    let { count } = slab;
    let isFinite = true;
    for (let position = 0; position < stored.length; position++) {
      const value = stored[position];
      if (value === 0) continue;
      if (!Number.isFinite(value)) isFinite = false;
      isUsed[(indices[count] = places ? places[position] : position)] = 1;
      values[count++] = value;
    }
    this.#entryCount += count - slab.count;
    slab.count = count;
    if (++this.#rowCount === this.#starts.length) {
      const starts = new Int32Array(2 * this.#rowCount);
      starts.set(this.#starts);
      this.#starts = starts;
    }
    this.#starts[this.#rowCount] = this.#entryCount;
    return isFinite;
  }

  #slabFor(entryCount: number): Slab {
    const last = this.#slabs.at(-1);
    if (last && last.count + entryCount <= last.values.length) return last;
    const size = Math.max(8 * entryCount, Math.min(this.#entryCount, MOST_SLAB_ENTRIES));
    const slab = { indices: new Int32Array(size), values: new Float64Array(size), count: 0 };
    this.#slabs.push(slab);
    return slab;
  }

  finish(): SparseRows {
    const entryCount = this.#entryCount;
    if (entryCount >= 2 ** 31) throw new RangeError(`${entryCount} values are too many to fit on. Take a sample.`);
    const features: number[] = [];
    const columnOf = new Int32Array(this.#featureCount);
    for (let feature = 0; feature < columnOf.length; feature++)
      if (this.#isUsed[feature]) columnOf[feature] = features.push(feature) - 1;
    const [columns, values] = [sharedInts(entryCount), sharedDoubles(entryCount)];
    let offset = 0;
    for (const { indices, values: part, count } of this.#slabs.splice(0)) {
      values.set(part.subarray(0, count), offset);
      for (let entry = 0; entry < count; entry++) columns[offset + entry] = columnOf[indices[entry]];
      offset += count;
    }
    const starts = sharedInts(this.#starts.subarray(0, this.#rowCount + 1));
    return {
      rowCount: starts.length - 1,
      featureCount: this.#featureCount,
      starts,
      columns,
      values,
      features: sharedInts(features),
    };
  }
}

/** Spreads `width` numbers for each column over all the features, with zeros for those that have no column. */
export function byFeature({ features, featureCount }: SparseRows, byColumn: Float64Array, width = 1): Float64Array {
  const spread = new Float64Array(featureCount * width);
  features.forEach((feature, column) => {
    for (let part = 0; part < width; part++) spread[feature * width + part] = byColumn[column * width + part];
  });
  return spread;
}

/** Multiplies each column by its scale, in place. */
export function scaleColumns({ columns, values }: SparseRows, scales: Float64Array): void {
  for (let entry = 0; entry < values.length; entry++) values[entry] *= scales[columns[entry]];
}

/** The same entries column by column, each with its row. Column `c` is from `starts[c]` up to `starts[c + 1]`. */
export function transposed(rows: SparseRows): { starts: Int32Array; rows: Int32Array; values: Float64Array } {
  const starts = new Int32Array(rows.features.length + 1);
  for (let entry = 0; entry < rows.columns.length; entry++) starts[rows.columns[entry] + 1]++;
  for (let column = 1; column < starts.length; column++) starts[column] += starts[column - 1];
  const result = { starts, rows: new Int32Array(rows.values.length), values: new Float64Array(rows.values.length) };
  const next = starts.slice();
  for (let row = 0; row < rows.rowCount; row++) {
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) {
      const place = next[rows.columns[entry]]++;
      result.rows[place] = row;
      result.values[place] = rows.values[entry];
    }
  }
  return result;
}

/** Fills `products` with a row's dot product with each of several vectors, whose entries lie column by column in `table`. */
export function rowProducts(
  { starts, columns, values }: SparseRows,
  row: number,
  table: Float64Array,
  products: Float64Array,
): Float64Array {
  const width = products.length;
  const first = starts[row];
  const end = starts[row + 1];
  let part = 0;
  // Four sums at a time stay in registers.
  for (; part + 4 <= width; part += 4) {
    let sum0 = 0;
    let sum1 = 0;
    let sum2 = 0;
    let sum3 = 0;
    for (let entry = first; entry < end; entry++) {
      const value = values[entry];
      const at = columns[entry] * width + part;
      sum0 += value * table[at];
      sum1 += value * table[at + 1];
      sum2 += value * table[at + 2];
      sum3 += value * table[at + 3];
    }
    products[part] = sum0;
    products[part + 1] = sum1;
    products[part + 2] = sum2;
    products[part + 3] = sum3;
  }
  for (; part < width; part++) {
    let sum = 0;
    for (let entry = first; entry < end; entry++) sum += values[entry] * table[columns[entry] * width + part];
    products[part] = sum;
  }
  return products;
}

export function squaredNorms({ rowCount, starts, values }: SparseRows): Float64Array {
  const norms = sharedDoubles(rowCount);
  for (let row = 0; row < rowCount; row++)
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) norms[row] += values[entry] ** 2;
  return norms;
}

/** Scales each row to length 1, in place. `name` is the column that the rows came from. */
export function normalizeRows(rows: SparseRows, name: string): void {
  squaredNorms(rows).forEach((square, row) => {
    if (square === 0) throw noDirection(name);
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) rows.values[entry] /= Math.sqrt(square);
  });
}

export function noDirection(name: string): Error {
  return illegalArgument(
    `A vector in ${quoteName(name)} is all zeros, so it has no cosine distance. Filter those rows out.`,
  );
}

export function rowVector({ starts, columns, values, features, featureCount }: SparseRows, row: number): SparseVector {
  const [start, end] = [starts[row], starts[row + 1]];
  return new SparseVector(
    featureCount,
    columns.slice(start, end).map((column) => features[column]),
    values.subarray(start, end),
  );
}
