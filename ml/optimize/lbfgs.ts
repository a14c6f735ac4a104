import { addScaled, dot, norm } from '../linalg/number-arrays.js';
import { type Trial, searchLine } from './line-search.js';

export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
}

export type Objective = (point: Float64Array) => Evaluation | Promise<Evaluation>;

/** `value` and `gradient` count an L1 penalty or bounds, and `smooth` does not. */
export interface Iterate extends Evaluation {
  readonly point: Float64Array;
  readonly smooth: Evaluation;
}

/** One step and the change that it made to the gradient. */
export interface Correction {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/** A member of the L-BFGS family. */
export interface Method {
  evaluate(point: Float64Array): Promise<Iterate>;
  /** The next iterate, or undefined when no step is found. Corrections are newest first. */
  advance(from: Iterate, corrections: readonly Correction[], isFirst: boolean): Promise<Iterate | undefined>;
}

export interface Stopping {
  readonly maxIter: number;
  readonly tol: number;
}

export interface Minimum {
  readonly point: Float64Array;
  /** The value at the start and after each iteration. */
  readonly objectiveHistory: number[];
}

const MAX_CORRECTIONS = 10;
/** Convergence compares the objective with its highest value in this many iterations. */
const VALUE_MEMORY = 20;
const LEAST_GRADIENT = 1e-8;
const LEAST_PROGRESS = 1e-10;

/** The two-loop recursion. Undefined when the corrections are of no use. */
export function searchDirection(gradient: Float64Array, corrections: readonly Correction[]): Float64Array | undefined {
  const direction = gradient.map((slope) => -slope);
  const shares = corrections.map(({ step, change, curvature }) => {
    const share = dot(step, direction) / curvature;
    addScaled(direction, -share, change);
    return share;
  });
  if (corrections.length === 0) return direction;
  if (!(corrections[0].curvature >= 0) || !shares.every(Number.isFinite)) return undefined;
  const scale = corrections[0].curvature / dot(corrections[0].change, corrections[0].change);
  const scaled = direction.map((part) => part * scale);
  for (let index = corrections.length - 1; index >= 0; index--) {
    const { step, change, curvature } = corrections[index];
    addScaled(scaled, shares[index] - dot(change, scaled) / curvature, step);
  }
  return scaled;
}

export function alongLine(iterate: Iterate, direction: Float64Array, step: number): Iterate & Trial {
  return { ...iterate, step, slope: dot(iterate.gradient, direction) };
}

/** Spark's L-BFGS, for a smooth function. */
export function lbfgs(objective: Objective): Method {
  const evaluate = async (point: Float64Array): Promise<Iterate> => {
    const smooth = await objective(point);
    return { ...smooth, point, smooth };
  };
  return {
    evaluate,
    async advance(from, corrections, isFirst) {
      const direction = searchDirection(from.gradient, corrections);
      if (!direction) return undefined;
      const found = await searchLine(
        async (step) => alongLine(await evaluate(addScaled(from.point.slice(), step, direction)), direction, step),
        alongLine(from, direction, 0),
        isFirst ? 1 / norm(direction) : 1,
      );
      return found && found.step * norm(from.gradient) >= LEAST_PROGRESS ? found : undefined;
    },
  };
}

/** Iterates until one of Spark's rules says to stop. `report` gets the share of `maxIter` that is used. */
export async function minimize(
  method: Method,
  start: Float64Array,
  { maxIter, tol }: Stopping,
  report?: (fraction: number) => void,
): Promise<Minimum> {
  let current = await method.evaluate(start);
  const objectiveHistory = [current.value];
  let corrections: Correction[] = [];
  let recent = [Infinity];
  for (let iteration = 0, failures = 0; iteration < maxIter && failures < 2; objectiveHistory.push(current.value)) {
    const { point, value, gradient, smooth } = current;
    const settled = Math.abs(value - Math.max(...recent)) <= tol * Math.abs(objectiveHistory[0]);
    if (settled || norm(gradient) <= Math.max(tol * Math.abs(value), LEAST_GRADIENT)) break;
    const found = await method.advance(current, corrections, iteration === 0);
    if (!found) {
      // One failure may be the fault of stale corrections. A second means that no step helps.
      [failures, corrections] = [failures + 1, []];
      continue;
    }
    const step = addScaled(found.point.slice(), -1, point);
    const change = addScaled(found.smooth.gradient.slice(), -1, smooth.gradient);
    corrections = [{ step, change, curvature: dot(step, change) }, ...corrections].slice(0, MAX_CORRECTIONS);
    recent = [...recent, found.value].slice(-VALUE_MEMORY);
    [current, failures] = [found, 0];
    iteration++;
    report?.(iteration / maxIter);
  }
  return { point: current.point, objectiveHistory };
}
