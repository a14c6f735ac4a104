import { gramian, squareByFeature } from '../linalg/decompositions.js';
import { byFeature } from '../linalg/sparse-rows.js';
import type { Work } from '../parallel/work.js';
import { Moments, reciprocals } from '../stat/moments.js';
import type { LabeledRows } from '../training-data.js';
import type { LinearSettings } from './fit-linear.js';
import { solveIteratively } from './normal-equations.js';

export interface LeastSquaresFit {
  readonly coefficients: Float64Array;
  readonly intercept: number;
  readonly objectiveHistory: number[];
  /** Each estimate's variance over that of the errors, the intercept's last. Only an exact solution has them. */
  readonly varianceFactors?: Float64Array;
}

/** Solves the normal equations of features and labels that are scaled by their deviations, as Spark does. */
export async function fitLeastSquares(
  data: LabeledRows,
  settings: LinearSettings,
  labelScale: number,
  work: Work,
): Promise<LeastSquaresFit> {
  const { rows, labels, weights } = data;
  const { regParam, elasticNetParam, fitIntercept, standardization } = settings;
  const [count, moments] = [rows.featureCount, Moments.ofRows(rows, weights)];
  const { weightSum } = moments;
  const scales = reciprocals(byFeature(rows, moments.deviations('population')));
  const means = byFeature(rows, moments.means()).map((mean, feature) => mean * scales[feature]);
  const size = count + Number(fitIntercept);
  const [matrix, target] = [new Float64Array(size * size), new Float64Array(size)];

  let labelSquare = 0;
  for (let row = 0; row < rows.rowCount; row++) {
    const share = ((weights ? weights[row] : 1) * labels[row]) / labelScale / weightSum;
    labelSquare += (share * labels[row]) / labelScale;
    if (fitIntercept) target[count] += share;
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) {
      const feature = rows.features[rows.columns[entry]];
      target[feature] += share * rows.values[entry] * scales[feature];
    }
  }
  const products = squareByFeature(rows, await gramian(rows, work, weights));
  const [lasso, ridge] = [elasticNetParam, 1 - elasticNetParam].map((share) => (share * regParam) / labelScale);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < count; column++)
      matrix[row * size + column] = (products[row * count + column] / weightSum) * scales[row] * scales[column];
    matrix[row * (size + 1)] += standardization ? ridge : ridge * scales[row] ** 2;
    if (fitIntercept) matrix[row * size + count] = matrix[count * size + row] = means[row];
  }
  if (fitIntercept) matrix[size * size - 1] = 1;

  const unscaled = (solution: Float64Array): Pick<LeastSquaresFit, 'coefficients' | 'intercept'> => ({
    coefficients: scales.map((scale, feature) => solution[feature] * labelScale * scale + 0),
    intercept: fitIntercept ? solution[count] * labelScale : 0,
  });
  const exact = lasso > 0 ? undefined : await work.run('solveDirectly', { matrix, target }, size ** 3);
  if (exact) {
    const varianceFactors = exact.inverse.map(
      (value, index) => (value / weightSum) * (index < count ? (scales[index] || Infinity) ** 2 : 1),
    );
    return { ...unscaled(exact.solution), objectiveHistory: [0], varianceFactors };
  }
  const penalties = target.map((_, index) => (index === count ? 0 : standardization ? lasso : lasso * scales[index]));
  const system = {
    matrix,
    target,
    labelSquare,
    means: fitIntercept ? means : undefined,
    penalties: lasso > 0 ? penalties : undefined,
  };
  const { point, objectiveHistory } = await solveIteratively(system, settings, () => work.pause());
  return { ...unscaled(point), objectiveHistory };
}
