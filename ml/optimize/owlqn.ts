import { norm } from '../linalg/number-arrays.js';
import { type Iterate, type Method, type Objective, alongLine, searchDirection } from './lbfgs.js';
import { backtrack } from './line-search.js';

/** Spark's orthant-wise L-BFGS, for a smooth function plus an L1 penalty with these weights. */
export function owlqn(objective: Objective, penalties: Float64Array): Method {
  const evaluate = async (point: Float64Array): Promise<Iterate> => {
    const smooth = await objective(point);
    let { value } = smooth;
    const gradient = smooth.gradient.map((slope, index) => {
      value += Math.abs(penalties[index] * point[index]);
      if (point[index] !== 0) return slope + Math.sign(point[index]) * penalties[index];
      return Math.sign(slope) * Math.max(0, Math.abs(slope) - penalties[index]);
    });
    return { value, gradient, point, smooth };
  };
  return {
    evaluate,
    async advance(from, corrections, isFirst) {
      const { point, gradient, smooth } = from;
      const direction = searchDirection(gradient, corrections)?.map((part, index) =>
        part * gradient[index] < 0 ? part : 0,
      );
      if (!direction) return undefined;
      const moved = (step: number): Float64Array =>
        point.map((start, index) => {
          const end = start + step * direction[index];
          return Math.sign(end) === Math.sign(start || -gradient[index]) ? end : 0;
        });
      return backtrack(
        async (step) => alongLine(await evaluate(moved(step)), direction, step),
        alongLine(from, direction, 0),
        isFirst ? 0.5 / norm(smooth.gradient) : 1,
        smooth.value,
        isFirst ? 0.1 : 0.5,
      );
    },
  };
}
