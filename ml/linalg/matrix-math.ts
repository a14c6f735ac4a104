import type { DenseMatrix } from '../../spark/plan/matrices.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import { dotVector } from './vector-math.js';

/** The entries column by column. It may be the matrix's own array. */
export function columnMajor({ numRows, numCols, values, isTransposed }: DenseMatrix): Float64Array {
  if (!isTransposed || numRows === 1 || numCols === 1) return values;
  return values.map((_, index) => values[(index % numRows) * numCols + Math.floor(index / numRows)]);
}

export function rowMajor(matrix: DenseMatrix): Float64Array {
  return columnMajor(matrix.transpose());
}

/** Multiplies a row vector by the matrix, and adds `offsets`. A product lasts until the next. */
export function projection(matrix: DenseMatrix, offsets?: Float64Array): (vector: Vector) => DenseVector {
  const { numRows, numCols } = matrix;
  const entries = columnMajor(matrix);
  const product = new DenseVector(new Float64Array(numCols));
  return (vector) => {
    for (let column = 0; column < numCols; column++)
      product.values[column] = dotVector(vector, entries, column * numRows) + (offsets ? offsets[column] : 0);
    return product;
  };
}
