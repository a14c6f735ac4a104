import { type SparseRows, rowProducts } from '../linalg/sparse-rows.js';
import type { Block } from '../parallel/shared-memory.js';

interface Assignment extends Block {
  readonly rows: SparseRows;
  readonly rowNorms: Float64Array;
  readonly weights: Float64Array | undefined;
  /** For each column, its value in each centre. */
  readonly table: Float64Array;
  readonly centerNorms: Float64Array;
  /** Filled in: each row's nearest centre, and its squared distance from it. */
  readonly nearest: Int32Array;
  readonly distances: Float64Array;
}

/** Finds some rows' nearest centres. Gives the weighted sum of each centre's rows, laid out as `table`, then their weight. */
export function nearestCentersBlock({
  rows,
  rowNorms,
  weights,
  table,
  centerNorms,
  nearest,
  distances,
  start,
  end,
}: Assignment): Float64Array {
  const { starts, columns, values } = rows;
  const count = centerNorms.length;
  const products = new Float64Array(count);
  const sums = new Float64Array(table.length + count);
  for (let row = start; row < end; row++) {
    rowProducts(rows, row, table, products);
    let best = 0;
    let least = Infinity;
    for (let center = 0; center < count; center++) {
      const distance = centerNorms[center] - 2 * products[center];
      if (distance >= least) continue;
      least = distance;
      best = center;
    }
    nearest[row] = best;
    distances[row] = Math.max(0, least + rowNorms[row]);
    const weight = weights ? weights[row] : 1;
    sums[table.length + best] += weight;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++)
      sums[columns[entry] * count + best] += weight * values[entry];
  }
  return sums;
}
