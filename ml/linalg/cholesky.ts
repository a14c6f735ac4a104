/** A pivot that has lost all but this share of its size is rounding noise. */
const LEAST_PIVOT = 1e-13;

/** Replaces the lower triangle of a symmetric matrix with its Cholesky factor. Gives false if the matrix is singular. */
export function factorInPlace(matrix: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const entry = matrix[row * size + column];
      let rest = entry;
      for (let inner = 0; inner < column; inner++) rest -= matrix[row * size + inner] * matrix[column * size + inner];
      if (column < row) matrix[row * size + column] = rest / matrix[column * size + column];
      else if (rest > LEAST_PIVOT * entry && rest > 0) matrix[row * size + row] = Math.sqrt(rest);
      else return false;
    }
  }
  return true;
}

function solveLower(factor: Float64Array, vector: Float64Array, firstNonZero: number): void {
  const size = vector.length;
  for (let row = firstNonZero; row < size; row++) {
    let rest = vector[row];
    for (let column = firstNonZero; column < row; column++) rest -= factor[row * size + column] * vector[column];
    vector[row] = rest / factor[row * size + row];
  }
}

/** Replaces a right-hand side with the solution. */
export function solveInPlace(factor: Float64Array, vector: Float64Array): Float64Array {
  const size = vector.length;
  solveLower(factor, vector, 0);
  for (let row = size - 1; row >= 0; row--) {
    vector[row] /= factor[row * size + row];
    for (let column = 0; column < row; column++) vector[column] -= factor[row * size + column] * vector[row];
  }
  return vector;
}

/** The diagonal of the inverse of the matrix that was factored. */
export function inverseDiagonal(factor: Float64Array, size: number): Float64Array {
  const unit = new Float64Array(size);
  return unit.slice().map((_, index) => {
    unit.fill(0)[index] = 1;
    solveLower(factor, unit, index);
    return unit.reduce((total, value) => total + value * value, 0);
  });
}
