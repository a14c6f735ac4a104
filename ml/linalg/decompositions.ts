import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix } from '../../spark/plan/matrices.js';
import { blocksOf, sharedDoubles } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { Moments } from '../stat/moments.js';
import { addAll, addScaled, dot, sum } from './number-arrays.js';
import { lanczos } from './lanczos.js';
import type { Eigenpair } from './products.js';
import { type SparseRows, byFeature } from './sparse-rows.js';

/** With more columns than this, a few eigenvectors are cheaper to find by iteration. */
const MOST_DIRECT_COLUMNS = 200;
const MOST_MATRIX_COLUMNS = 20_000;

function checkSquareFits(size: number): void {
  if (size > MOST_MATRIX_COLUMNS)
    throw illegalArgument(
      `A matrix of ${size} by ${size} features is too large. Use at most ${MOST_MATRIX_COLUMNS} features.`,
    );
}

/** The weighted sum of each row's product with itself, by column. */
export async function gramian(rows: SparseRows, work: Work, weights?: Float64Array): Promise<Float64Array> {
  const size = rows.features.length;
  checkSquareFits(size);
  const cost = rows.values.length ** 2 / rows.rowCount / 2;
  const blocks = blocksOf(rows.rowCount, cost, size * size * Math.max(1, size / 200));
  const sums = addAll(
    await work.map(
      'gramianBlock',
      blocks.map((block) => ({ ...block, rows, weights })),
      cost,
    ),
  );
  for (let row = 0; row < size; row++)
    for (let column = 0; column < row; column++) sums[column * size + row] = sums[row * size + column];
  return sums;
}

/** Spreads a square matrix by column over all the features. */
export function squareByFeature({ features, featureCount }: SparseRows, byColumn: Float64Array): Float64Array {
  checkSquareFits(featureCount);
  const spread = new Float64Array(featureCount * featureCount);
  features.forEach((row, down) =>
    features.forEach(
      (column, across) => (spread[row * featureCount + column] = byColumn[down * features.length + across]),
    ),
  );
  return spread;
}

/** Centres, in place, the columns that have no zeros, whose large means would swamp their variance. */
export function centreFullColumns(rows: SparseRows): { shifts: Float64Array; meansLeft: Float64Array } {
  const { columns, values } = rows;
  const means = Moments.ofRows(rows).means();
  const counts = new Int32Array(means.length);
  for (let entry = 0; entry < columns.length; entry++) counts[columns[entry]]++;
  const shifts = means.map((mean, column) => (counts[column] === rows.rowCount ? mean : 0));
  for (let entry = 0; entry < values.length; entry++) values[entry] -= shifts[columns[entry]];
  return { shifts, meansLeft: addScaled(means, -1, shifts) };
}

async function scatterMatrix(rows: SparseRows, means: Float64Array, work: Work): Promise<Float64Array> {
  const size = means.length;
  return (await gramian(rows, work)).map(
    (total, index) => total - rows.rowCount * (means[index % size] * means[Math.floor(index / size)]),
  );
}

function checkTwoRows({ rowCount }: SparseRows): void {
  if (rowCount < 2) throw illegalArgument('A covariance needs two rows or more, and there is one.');
}

/** The sample covariance, by column. It changes `rows`. */
export async function covariance(rows: SparseRows, work: Work): Promise<Float64Array> {
  checkTwoRows(rows);
  return (await scatterMatrix(rows, centreFullColumns(rows).meansLeft, work)).map(
    (total) => total / (rows.rowCount - 1),
  );
}

/** The `k` greatest eigenvalues of the Gramian of the rows less `means`, and their eigenvectors as columns. */
export async function topEigenvectors(
  rows: SparseRows,
  k: number,
  work: Work,
  means: Float64Array = new Float64Array(rows.features.length),
): Promise<{ values: Float64Array; vectors: DenseMatrix }> {
  const { featureCount, rowCount, features } = rows;
  if (!Number.isInteger(k) || k < 1 || k > featureCount)
    throw illegalArgument(`k must be a whole number from 1 to ${featureCount}, the length of the vectors, not ${k}.`);
  const size = features.length;
  let pairs: Eigenpair[];
  if (size <= MOST_DIRECT_COLUMNS || 3 * k > size) {
    pairs = await work.run(
      'symmetricEigenpairs',
      { matrix: await scatterMatrix(rows, means, work), size, count: k },
      10 * size ** 3,
    );
  } else {
    const [vector, cost] = [sharedDoubles(size), 2 * rows.values.length];
    const inputs = blocksOf(rowCount, cost, size).map((block) => ({ ...block, rows, vector }));
    const multiply = async (given: Float64Array): Promise<Float64Array> => {
      vector.set(given);
      return addScaled(
        addAll(await work.map('gramianProductBlock', inputs, cost)),
        -rowCount * dot(means, given),
        means,
      );
    };
    pairs = await lanczos(multiply, size, k, work);
  }
  const [values, entries] = [new Float64Array(k), new Float64Array(k * featureCount)];
  pairs.forEach(({ value, vector }, index) => {
    // The sign is free. This choice is often, but not always, that of Spark's LAPACK.
    const sign = vector.find((part) => Math.abs(part) > 1e-9)! > 0 ? -1 : 1;
    values[index] = Math.max(0, value);
    entries.set(
      byFeature(
        rows,
        vector.map((part) => sign * part + 0),
      ),
      index * featureCount,
    );
  });
  // A feature that is always zero is an eigenvector by itself.
  const used = new Set(features);
  for (let index = pairs.length, feature = 0; index < k; feature++)
    if (!used.has(feature)) entries[index++ * featureCount + feature] = 1;
  return { values, vectors: new DenseMatrix(featureCount, k, entries) };
}

/** The first `k` principal components, and the share of the variance that each explains. It changes `rows`. */
export async function principalComponents(
  rows: SparseRows,
  k: number,
  work: Work,
): Promise<{ components: DenseMatrix; shares: Float64Array }> {
  checkTwoRows(rows);
  const total = sum(Moments.ofRows(rows).variances()) * (rows.rowCount - 1);
  const { values, vectors } = await topEigenvectors(rows, k, work, centreFullColumns(rows).meansLeft);
  return { components: vectors, shares: values.map((value) => value / total) };
}
