import { createRequire } from 'node:module';
import type * as MlMatrix from 'ml-matrix';
import type { Block } from '../parallel/shared-memory.js';
import type { SparseRows } from './sparse-rows.js';

/** The lower triangle of the weighted sum of each row's product with itself, by column. */
export function gramianBlock({
  rows,
  weights,
  start,
  end,
}: Block & { rows: SparseRows; weights?: Float64Array }): Float64Array {
  const { starts, columns, values } = rows;
  const size = rows.features.length;
  const sums = new Float64Array(size * size);
  for (let row = start; row < end; row++) {
    const first = starts[row];
    for (let entry = first; entry < starts[row + 1]; entry++) {
      const scaled = values[entry] * (weights ? weights[row] : 1);
      const offset = columns[entry] * size;
      for (let other = first; other <= entry; other++) sums[offset + columns[other]] += scaled * values[other];
    }
  }
  return sums;
}

/** The Gramian times a vector, without forming the Gramian. */
export function gramianProductBlock({
  rows,
  vector,
  start,
  end,
}: Block & { rows: SparseRows; vector: Float64Array }): Float64Array {
  const { starts, columns, values } = rows;
  const product = new Float64Array(vector.length);
  for (let row = start; row < end; row++) {
    let along = 0;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) along += values[entry] * vector[columns[entry]];
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) product[columns[entry]] += along * values[entry];
  }
  return product;
}

export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** The `count` greatest eigenpairs of a symmetric matrix. */
export function symmetricEigenpairs({
  matrix,
  size,
  count,
}: {
  matrix: Float64Array;
  size: number;
  count: number;
}): Eigenpair[] {
  if (size === 0) return [];
  // Loaded here, since few notebooks need it.
  const { EigenvalueDecomposition, Matrix } = createRequire(import.meta.url)('ml-matrix') as typeof MlMatrix;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(Matrix.from1DArray(size, size, matrix), {
    assumeSymmetric: true,
  });
  return realEigenvalues
    .map((value, index) => ({ value, index }))
    .sort((left, right) => right.value - left.value)
    .slice(0, count)
    .map(({ value, index }) => ({ value, vector: Float64Array.from(eigenvectorMatrix.getColumn(index)) }));
}
