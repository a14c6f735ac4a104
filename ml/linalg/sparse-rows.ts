import { SparseVector, type Vector } from '../../spark/plan/vectors.js';

/** A matrix in compressed sparse rows. Row `r` is the entries from `starts[r]` up to `starts[r + 1]`. */
export interface SparseRows {
  readonly starts: Float64Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The feature that each column stands for. Features that are zero in every row have no column. */
  readonly features: Int32Array;
}

export function toSparseRows(vectors: readonly Vector[]): SparseRows {
  const capacity = vectors.reduce((count, vector) => count + vector.values.length, 0);
  const starts = new Float64Array(vectors.length + 1);
  const columns = new Int32Array(capacity);
  const values = new Float64Array(capacity);
  const columnOf = new Int32Array(vectors[0].size).fill(-1);
  const features: number[] = [];
  let count = 0;
  vectors.forEach((vector, row) => {
    const indices = vector instanceof SparseVector ? vector.indices : undefined;
    for (let position = 0; position < vector.values.length; position++) {
      if (vector.values[position] === 0) continue;
      const feature = indices ? indices[position] : position;
      if (columnOf[feature] < 0) columnOf[feature] = features.push(feature) - 1;
      columns[count] = columnOf[feature];
      values[count++] = vector.values[position];
    }
    starts[row + 1] = count;
  });
  return {
    starts,
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
    features: Int32Array.from(features),
  };
}

/** Each column's mean and sample standard deviation. A constant column gets exactly 0. */
export function columnMoments({ starts, columns, values, features }: SparseRows): {
  means: Float64Array;
  deviations: Float64Array;
} {
  const rowCount = starts.length - 1;
  const [counts, means, squares] = [0, 0, 0].map(() => new Float64Array(features.length));
  for (let entry = 0; entry < values.length; entry++) {
    const column = columns[entry];
    const gap = values[entry] - means[column];
    means[column] += gap / ++counts[column];
    squares[column] += gap * (values[entry] - means[column]);
  }
  // So far these are the moments of the entries that are not zero.
  const deviations = squares.map((square, column) => {
    const zerosPart = (means[column] ** 2 * counts[column] * (rowCount - counts[column])) / rowCount;
    return rowCount > 1 ? Math.sqrt((square + zerosPart) / (rowCount - 1)) : 0;
  });
  return { means: means.map((mean, column) => (mean * counts[column]) / rowCount), deviations };
}
