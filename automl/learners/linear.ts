import { addScaled, dot, sum } from '../../ml/linalg/number-arrays.js';
import { type Evaluation, lbfgs, minimize } from '../../ml/optimize/lbfgs.js';
import { termValues, termsOf } from './design.js';
import type { Learned, Lesson } from './lesson.js';
import { constantPredictor, differentiate, residualCap } from './losses.js';
import type { LinearRecipe } from './recipe.js';

const STOPPING = { maxIter: 60, tol: 1e-7 };
/** More rows than fit in this many cells would hardly move the coefficients. */
const MOST_CELLS = 20_000_000;
/** Huber's threshold comes from the residuals, so it is set again once they have shrunk. */
const HUBER_PASSES = 2;

/** Ridge, Huber or logistic regression. */
export async function fitLinear(lesson: Lesson, { loss, l2 }: Omit<LinearRecipe, 'family'>): Promise<Learned> {
  const { matrix, classCount, deadline } = lesson;
  const terms = termsOf(matrix, lesson.rowCount);
  const rowCount = Math.min(lesson.rowCount, Math.ceil(MOST_CELLS / terms.length));
  const columns = terms.map((term) => termValues(term, matrix, rowCount));
  const given = lesson.labels.subarray(0, rowCount);
  const { base, link } = constantPredictor(loss, given, classCount);
  const [width, size] = [base.length, terms.length];
  const shift = classCount ? 0 : base[0];
  const unit = classCount ? 1 : Math.sqrt(sum(given.map((label) => (label - shift) ** 2)) / rowCount) || 1;
  const labels = given.map((label) => (label - shift) / unit);
  const [scores, pulls] = [0, 0].map(() => new Float64Array(rowCount * width));
  const oneOutput = new Float64Array(rowCount);
  let cap = Infinity;

  // A point is the coefficients of each score, then the intercepts.
  const evaluate = (point: Float64Array): Evaluation => {
    for (let output = 0; output < width; output++) {
      oneOutput.fill(point[width * size + output]);
      columns.forEach((column, index) => addScaled(oneOutput, point[output * size + index], column));
      for (let row = 0; row < rowCount; row++) scores[row * width + output] = oneOutput[row];
    }
    const coefficients = point.subarray(0, width * size);
    const value = differentiate(link, labels, scores, cap, pulls) + (l2 * dot(coefficients, coefficients)) / 2;
    const gradient = new Float64Array(point.length);
    for (let output = 0; output < width; output++) {
      for (let row = 0; row < rowCount; row++) oneOutput[row] = pulls[row * width + output];
      for (let index = 0, at = output * size; index < size; index++, at++)
        gradient[at] = (l2 * point[at] - dot(columns[index], oneOutput)) / rowCount;
      gradient[width * size + output] = -sum(oneOutput) / rowCount;
    }
    return { value: value / rowCount, gradient };
  };

  const method = lbfgs(evaluate);
  let completion = 1;
  const advance: typeof method.advance = async (from, corrections, isFirst) => {
    if (isFirst || Date.now() < deadline) return method.advance(from, corrections, isFirst);
    completion = 0;
    return undefined;
  };
  let point: Float64Array = new Float64Array(width * (size + 1));
  if (classCount) point.set(base, width * size);
  for (let pass = 0; pass < (loss === 'huber' ? HUBER_PASSES : 1); pass++) {
    cap = residualCap(loss === 'huber' ? 'absolute' : loss, labels, scores);
    ({ point } = await minimize({ ...method, advance }, point, STOPPING));
  }

  const coefficients = point.slice(0, width * size).map((value) => value * unit);
  const importances = new Float64Array(matrix.width);
  columns.forEach((column, index) => {
    const variance = dot(column, column) / rowCount - (sum(column) / rowCount) ** 2;
    for (let output = 0; output < width; output++)
      importances[terms[index].feature] += Math.max(0, variance) * coefficients[output * size + index] ** 2;
  });
  const intercepts = Array.from(point.subarray(width * size), (value) => value * unit + shift);
  const predictor = { base: intercepts, linear: { terms, coefficients }, trees: [], link };
  return { predictor, importances, rounds: 0, completion };
}
