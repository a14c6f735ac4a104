import { dot } from '../linalg/number-arrays.js';
import { factorInPlace, inverseDiagonal, solveInPlace } from '../linalg/cholesky.js';
import { type Objective, lbfgs, minimize } from '../optimize/lbfgs.js';
import { owlqn } from '../optimize/owlqn.js';

export interface System {
  readonly matrix: Float64Array;
  readonly target: Float64Array;
}

/** The solution, and the diagonal of the matrix's inverse. Undefined if the matrix is singular. */
export function solveDirectly({
  matrix,
  target,
}: System): { solution: Float64Array; inverse: Float64Array } | undefined {
  const factor = matrix.slice();
  if (!factorInPlace(factor, target.length)) return undefined;
  return { solution: solveInPlace(factor, target.slice()), inverse: inverseDiagonal(factor, target.length) };
}

export interface IterativeSystem extends System {
  /** The mean square of the labels. */
  readonly labelSquare: number;
  /** The features' means, if the last unknown is an intercept. */
  readonly means: Float64Array | undefined;
  readonly penalties: Float64Array | undefined;
}

/** Minimizes the squared error that the equations stand for, plus an L1 penalty if there is one. */
export function solveIteratively(
  { matrix, target, labelSquare, means, penalties }: IterativeSystem,
  stopping: Parameters<typeof minimize>[2],
  pause: () => Promise<void>,
): ReturnType<typeof minimize> {
  const size = target.length;
  const objective: Objective = async (point) => {
    await pause();
    // As in Spark, the intercept is put at its best value in the optimizer's own point.
    if (means) point[size - 1] = target[size - 1] - dot(means, point);
    const product = point.map((_, row) => dot(point, matrix.subarray(row * size, (row + 1) * size)));
    return {
      value: 0.5 * labelSquare - dot(target, point) + 0.5 * dot(point, product),
      gradient: product.map((value, index) => value - target[index]),
    };
  };
  return minimize(penalties ? owlqn(objective, penalties) : lbfgs(objective), new Float64Array(size), stopping);
}
