import { addScaled, dot, norm } from '../linalg/number-arrays.js';
import { type Correction, type Iterate, type Method, type Objective, searchDirection } from './lbfgs.js';

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

const SUFFICIENT_DECREASE = 1e-4;
const MAX_HALVINGS = 50;

/** Projected L-BFGS, for a smooth function inside a box. It finds the minimum of Spark's L-BFGS-B, by other steps. */
export function boundedLbfgs(objective: Objective, { lower, upper }: Box): Method {
  const isHeld = (point: Float64Array, slope: number, index: number): boolean =>
    (point[index] <= lower[index] && slope >= 0) || (point[index] >= upper[index] && slope <= 0);
  const evaluate = async (wanted: Float64Array): Promise<Iterate> => {
    const point = wanted.map((value, index) => Math.min(upper[index], Math.max(lower[index], value)));
    const smooth = await objective(point);
    const gradient = smooth.gradient.map((slope, index) => (isHeld(point, slope, index) ? 0 : slope));
    return { value: smooth.value, gradient, point, smooth };
  };
  return {
    evaluate,
    async advance({ point, value, gradient, smooth }, corrections) {
      const free = (parts: Float64Array): Float64Array =>
        parts.map((part, index) => (isHeld(point, smooth.gradient[index], index) ? 0 : part));
      const usable = corrections
        .map((correction): Correction => {
          const [step, change] = [free(correction.step), free(correction.change)];
          return { step, change, curvature: dot(step, change) };
        })
        .filter(({ curvature }) => curvature > 0);
      const direction = searchDirection(gradient, usable);
      let step = usable.length === 0 ? 1 / norm(gradient) : 1;
      for (let count = 0; direction && count < MAX_HALVINGS; count++, step /= 2) {
        const trial = await evaluate(addScaled(point.slice(), step, direction));
        const promised = dot(gradient, addScaled(trial.point.slice(), -1, point));
        if (promised < 0 && trial.value <= value + SUFFICIENT_DECREASE * promised) return trial;
      }
      return undefined;
    },
  };
}
