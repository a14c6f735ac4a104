import { addScaled, dot, norm } from '../linalg/blas.js';
import { searchLine } from './line-search.js';

export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface Iterate extends Evaluation {
  readonly point: Float64Array;
}

/** One step and the change that it made to the gradient. */
interface Correction {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

const MAX_CORRECTIONS = 10;
/** Convergence compares the objective with its highest value in this many iterations. */
const VALUE_MEMORY = 20;
const LEAST_GRADIENT = 1e-8;
const LEAST_PROGRESS = 1e-10;

/** The two-loop recursion. Corrections are newest first. */
function searchDirection(gradient: Float64Array, corrections: readonly Correction[]): Float64Array {
  const direction = gradient.map((slope) => -slope);
  const shares = corrections.map(({ step, change, curvature }) => {
    const share = dot(step, direction) / curvature;
    addScaled(direction, -share, change);
    return share;
  });
  if (corrections.length === 0) return direction;
  const scale = corrections[0].curvature / dot(corrections[0].change, corrections[0].change);
  const scaled = direction.map((part) => part * scale);
  for (let index = corrections.length - 1; index >= 0; index--) {
    const { step, change, curvature } = corrections[index];
    addScaled(scaled, shares[index] - dot(change, scaled) / curvature, step);
  }
  return scaled;
}

/** Minimizes a smooth function as Spark's L-BFGS does, giving the start and then each iterate. */
export function* lbfgs(
  objective: (point: Float64Array) => Evaluation,
  start: Float64Array,
  maxIter: number,
  tolerance: number,
): Generator<Iterate> {
  let current: Iterate = { point: start, ...objective(start) };
  const firstValue = current.value;
  let corrections: Correction[] = [];
  let recent = [Infinity];
  let failedBefore = false;
  for (let iteration = 0; ;) {
    yield current;
    const { point, value, gradient } = current;
    const settled = Math.abs(value - Math.max(...recent)) <= tolerance * Math.abs(firstValue);
    if (iteration >= maxIter || settled || norm(gradient) <= Math.max(tolerance * Math.abs(value), LEAST_GRADIENT))
      return;
    const direction = searchDirection(gradient, corrections);
    const evaluate = (step: number): Iterate & { step: number; slope: number } => {
      const next = addScaled(point.slice(), step, direction);
      const evaluation = objective(next);
      return { ...evaluation, point: next, step, slope: dot(evaluation.gradient, direction) };
    };
    const found = searchLine(
      evaluate,
      { step: 0, value, slope: dot(gradient, direction) },
      iteration === 0 ? 1 / norm(direction) : 1,
    );
    if (!found || found.step * norm(gradient) < LEAST_PROGRESS) {
      // One failure may be the fault of stale corrections. A second means that no step helps.
      if (failedBefore) return;
      [failedBefore, corrections] = [true, []];
      continue;
    }
    const [step, change] = [addScaled(found.point.slice(), -1, point), addScaled(found.gradient.slice(), -1, gradient)];
    corrections = [{ step, change, curvature: dot(step, change) }, ...corrections].slice(0, MAX_CORRECTIONS);
    recent = [...recent, found.value].slice(-VALUE_MEMORY);
    [current, failedBefore] = [found, false];
    iteration++;
  }
}
