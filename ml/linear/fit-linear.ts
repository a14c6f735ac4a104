import { addAll } from '../linalg/number-arrays.js';
import { byFeature, scaleColumns } from '../linalg/sparse-rows.js';
import { type Box, boundedLbfgs } from '../optimize/bounded.js';
import { type Method, type Objective, type Stopping, lbfgs, minimize } from '../optimize/lbfgs.js';
import { owlqn } from '../optimize/owlqn.js';
import { blocksOf, sharedDoubles } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import type { Params } from '../params/params.js';
import { Moments, reciprocals } from '../stat/moments.js';
import type { LabeledRows } from '../training-data.js';
import { type LinearLoss, marginsOf } from './losses.js';

export interface LinearSettings extends Stopping {
  readonly regParam: number;
  readonly elasticNetParam: number;
  readonly fitIntercept: boolean;
  readonly standardization: boolean;
}

export function linearSettings(stage: Params): LinearSettings {
  const names = ['maxIter', 'tol', 'regParam', 'elasticNetParam', 'fitIntercept', 'standardization'];
  return Object.fromEntries(
    names.map((name) => [name, stage.hasParam(name) ? stage.getOrDefault(name) : 0]),
  ) as unknown as LinearSettings;
}

export interface LinearProblem extends LinearSettings {
  readonly loss: LinearLoss;
  /** Where each margin's intercept starts. There are as many as a row has margins. */
  readonly firstIntercepts: Float64Array;
  /** Keeps the intercept of the centred features where it starts, as least squares may. */
  readonly holdsIntercept?: boolean;
  /** Where Huber's loss turns from squared to linear. */
  readonly epsilon?: number;
  /** Limits, laid out as `LinearFit.coefficients` and then the intercepts. */
  readonly bounds?: Box;
}

export interface LinearFit {
  /** For each feature, a number for each margin. */
  readonly coefficients: Float64Array;
  readonly intercepts: Float64Array;
  /** Huber's scale. */
  readonly scale: number;
  readonly objectiveHistory: number[];
  /** The margins of a training row. The array is reused. */
  margins(row: number): Float64Array;
}

/** The limits of the optimizer's point, in which features are scaled. */
function scaledBox({ bounds, firstIntercepts }: LinearProblem, { rows }: LabeledRows, deviations: Float64Array): Box {
  const width = firstIntercepts.length;
  const scaled = (limits: Float64Array): Float64Array =>
    Float64Array.from({ length: (deviations.length + 1) * width }, (_, index) => {
      const [column, part] = [Math.floor(index / width), index % width];
      if (column === deviations.length) return limits[rows.featureCount * width + part];
      return deviations[column] === 0 ? 0 : limits[rows.features[column] * width + part] * deviations[column];
    });
  return { lower: scaled(bounds!.lower), upper: scaled(bounds!.upper) };
}

/**
 * Minimizes the mean loss plus the penalty, as Spark does: features are scaled by their deviation, in place, and are
 * centred without filling in their zeros.
 */
export async function fitLinear(data: LabeledRows, problem: LinearProblem, work: Work): Promise<LinearFit> {
  const { rows, labels, weights } = data;
  const {
    loss,
    firstIntercepts,
    regParam,
    elasticNetParam,
    fitIntercept,
    standardization,
    epsilon = 0,
    bounds,
  } = problem;
  const [width, moments] = [firstIntercepts.length, Moments.ofRows(rows, weights)];
  const size = rows.features.length * width;
  const deviations = moments.deviations();
  const scales = reciprocals(deviations);
  scaleColumns(rows, scales);
  const hasFreeIntercept =
    !bounds || [bounds.lower, bounds.upper].every((limits) => !limits.slice(-width).some(Number.isFinite));
  const centres = moments.means().map((mean, column) => (fitIntercept && hasFreeIntercept ? mean * scales[column] : 0));
  const start = new Float64Array(size + width + Number(loss === 'huber')).fill(1, size + width);
  if (fitIntercept) start.set(firstIntercepts, size);
  const penalties = (strength: number, power: number): Float64Array =>
    start.map((_, index) =>
      index >= size ? 0 : standardization ? strength : strength * scales[Math.floor(index / width)] ** power,
    );

  const point = sharedDoubles(start.length);
  const uncentre = (centred: Float64Array): void => {
    point.set(centred);
    for (let index = 0; index < size; index++)
      point[size + (index % width)] -= centres[Math.floor(index / width)] * centred[index];
  };
  const cost = 2 * width * (rows.values.length + 10 * rows.rowCount);
  const inputs = blocksOf(rows.rowCount, cost, size).map((block) => ({
    ...block,
    rows,
    labels,
    weights,
    loss,
    width,
    point,
    epsilon,
  }));
  const ridge = penalties((1 - elasticNetParam) * regParam, 2);
  const objective: Objective = async (centred) => {
    uncentre(centred);
    const sums = addAll(await work.map('linearLossBlock', inputs, cost)).map((total) => total / moments.weightSum);
    const gradient = sums.subarray(0, -1);
    let value = sums.at(-1)!;
    for (let index = 0; index < size; index++) {
      value += 0.5 * ridge[index] * centred[index] ** 2;
      gradient[index] +=
        ridge[index] * centred[index] - centres[Math.floor(index / width)] * gradient[size + (index % width)];
    }
    if (!fitIntercept || problem.holdsIntercept) gradient.fill(0, size, size + width);
    return { value, gradient };
  };

  let method: Method;
  if (bounds) method = boundedLbfgs(objective, scaledBox(problem, data, deviations));
  else if (loss === 'huber')
    method = boundedLbfgs(objective, {
      lower: start.map(() => -Infinity).fill(1e-12, -1),
      upper: start.map(() => Infinity),
    });
  else if (loss === 'hinge' || elasticNetParam * regParam > 0)
    method = owlqn(objective, penalties(elasticNetParam * regParam, 1));
  else method = lbfgs(objective);
  const { point: solution, objectiveHistory } = await minimize(method, start, problem, (fraction) =>
    work.report(fraction),
  );

  uncentre(solution);
  const reused = new Float64Array(width);
  return {
    coefficients: byFeature(
      rows,
      solution.slice(0, size).map((value, index) => value * scales[Math.floor(index / width)] + 0),
      width,
    ),
    intercepts: point.slice(size, size + width),
    scale: loss === 'huber' ? solution.at(-1)! : 1,
    objectiveHistory,
    margins: (row) => marginsOf(rows, row, point, reused),
  };
}
