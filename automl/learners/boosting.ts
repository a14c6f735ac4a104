import { addScaled, sum } from '../../ml/linalg/number-arrays.js';
import { randomFor } from '../../ml/random.js';
import { type Crew, disband, newCrew } from '../../ml/tree/crew.js';
import { type GrownNode, TreeGrower, preorder } from '../../ml/tree/grower.js';
import { numberTargets } from '../../ml/tree/histogram.js';
import type { Random } from '../../spark/plan/random.js';
import { steeringLoss } from '../metrics/scores.js';
import { type Examples, type Learned, type Lesson, featuresPerNode } from './lesson.js';
import { fitLinear } from './linear.js';
import { type Loss, constantPredictor, differentiate, residualCap } from './losses.js';
import { type PackedTree, addTree, packTree } from './packed-tree.js';
import { type Predictor, outputsOf, scoresOf } from './predictor.js';
import type { BoostingRecipe } from './recipe.js';
import { type LeafStep, ResidualHistogram } from './residual-histogram.js';

const MOST_DEPTH = 24;
const LINEAR_START_ROWS = 10_000;
/** Where curvature is slight, Newton's step on a logarithm overshoots. */
const LONGEST_LOG_STEP = 4;
const CHECK_ROUNDS = 5;
/** A smaller share of the validation loss is no progress. */
const LEAST_PROGRESS = 2e-4;

/** Follows the loss on validation rows, and remembers the best round. */
class Watch {
  readonly #examples: Examples;
  readonly #start: Predictor;
  readonly #scores: Float64Array;
  #best = { loss: Infinity, rounds: 0, scores: new Float64Array(0) };

  constructor(examples: Examples, start: Predictor) {
    this.#examples = examples;
    this.#start = start;
    this.#scores = scoresOf(start, examples.matrix);
  }

  get bestRounds(): number {
    return this.#best.rounds;
  }

  get bestOutputs(): Float64Array {
    return outputsOf(this.#best.scores, this.#start.link, this.#start.base.length);
  }

  add(tree: PackedTree): void {
    const { matrix } = this.#examples;
    addTree(tree, matrix, this.#scores, this.#start.base.length, 0, matrix.rowCount);
  }

  check(rounds: number): void {
    const outputs = outputsOf(this.#scores, this.#start.link, this.#start.base.length);
    const loss = steeringLoss(this.#examples.labels, outputs, 'r2_score');
    if (loss < this.#best.loss * (1 - LEAST_PROGRESS)) this.#best = { loss, rounds, scores: this.#scores.slice() };
  }
}

/** The shift that suits a leaf under Huber's loss. Clipped pulls alone would creep towards a far group of rows. */
function robustStep(rows: Int32Array, labels: Float64Array, scores: Float64Array, cap: number, l2: number): number {
  let step = 0;
  for (let pass = 0; pass < 2; pass++) {
    let total = 0;
    let weights = 0;
    for (let place = 0; place < rows.length; place++) {
      const residual = labels[rows[place]] - scores[rows[place]];
      const weight = cap / Math.max(cap, Math.abs(residual - step));
      total += weight * residual;
      weights += weight;
    }
    step = total / weights;
  }
  return (step * rows.length) / (rows.length + l2);
}

/** Puts a share of the rows first, at least one, and gives their number. */
function sampleRows(rows: Int32Array, share: number, random: Random): number {
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (random.next() < share) rows[count++] = row;
  if (count === 0) rows[count++] = 0;
  return count;
}

function addToScores(scores: Float64Array, width: number, rows: Int32Array, step: number): void {
  for (let place = 0; place < rows.length; place++) scores[rows[place] * width] += step;
}

function boostingCrew({ bins, rowCount }: Lesson, loss: Loss): Crew {
  const curvatures = loss === 'logistic' || loss === 'poisson' ? new Float64Array(rowCount) : undefined;
  return newCrew(bins, numberTargets(new Float64Array(rowCount), curvatures), rowCount);
}

async function startOf(lesson: Lesson, { loss, linearStart }: BoostingRecipe): Promise<Predictor> {
  if (!linearStart) return constantPredictor(loss, lesson.labels.subarray(0, lesson.rowCount), lesson.classCount);
  const sample = { ...lesson, rowCount: Math.min(lesson.rowCount, LINEAR_START_ROWS) };
  return (await fitLinear(sample, { loss: loss === 'logistic' ? loss : 'huber', l2: 10 })).predictor;
}

/** What a linear start adds to the features' importances, in the unit of a split's gain. */
function startImportances({ linear }: Predictor, { matrix, rowCount }: Lesson): Float64Array {
  const importances = new Float64Array(matrix.width);
  linear?.coefficients.forEach((coefficient, at) => {
    const { feature, kind } = linear.terms[at % linear.terms.length];
    if (kind === 'number') importances[feature] += rowCount * coefficient ** 2;
  });
  return importances;
}

/** Histogram gradient boosting, leaf by leaf. With more than two classes, each round grows a tree for each. */
export async function fitBoosting(lesson: Lesson, recipe: BoostingRecipe): Promise<Learned> {
  const crew = boostingCrew(lesson, recipe.loss);
  const { bins, matrix, rowCount, validation, seed, deadline } = lesson;
  const { loss, learningRate, l2, rowShare } = recipe;
  const labels = lesson.labels.subarray(0, rowCount);
  const start = await startOf(lesson, recipe);
  const width = start.base.length;
  const scores = scoresOf(start, matrix, rowCount);
  const { values, weights } = crew.targets;
  const pulls = width === 1 ? values : new Float64Array(scores.length);
  const curvatures = width === 1 ? weights : new Float64Array(scores.length);
  // Poisson's curvature is in the label's unit, and so the penalty must be.
  const unit = loss === 'poisson' ? sum(labels) / rowCount : 1;
  const grower = new TreeGrower(crew, {
    impurity: 'variance',
    minCount: recipe.minLeafRows,
    minWeight: 1e-3 * unit,
    l2: l2 * unit,
    maxDepth: MOST_DEPTH,
    maxLeaves: recipe.leaves,
    featuresPerNode: featuresPerNode(bins, recipe.featureShare),
    randomCuts: recipe.randomCuts,
  });
  const watch = validation && new Watch(validation, start);
  const patience = Math.max(20, 2.5 / learningRate);
  const residuals =
    loss === 'squared' && rowShare >= 1 && grower.startsFromHistogram ? new ResidualHistogram(crew) : undefined;
  const allRows = new Int32Array(rowCount).map((_, row) => row);
  const trees: PackedTree[] = [];
  const gains = new Float64Array(matrix.width);

  const growTree = (output: number, cap: number): void => {
    const random = randomFor(seed, trees.length);
    const { rows } = crew;
    let count = rowCount;
    if (rowShare < 1) count = sampleRows(rows, rowShare, random);
    else rows.set(allRows);
    for (let row = 0; width > 1 && row < rowCount; row++) {
      values[row] = pulls[row * width + output];
      weights![row] = curvatures![row * width + output];
    }
    const steps: LeafStep[] = [];
    const leafValues = ({ start: from, end, totals }: GrownNode): number[] => {
      let step = totals[1] / (totals[weights ? 2 : 0] + l2 * unit) || 0;
      if (weights) step = Math.max(-LONGEST_LOG_STEP, Math.min(LONGEST_LOG_STEP, step));
      else if (cap < Infinity) step = robustStep(rows.subarray(from, end), labels, scores, cap, l2);
      step = Math.fround(step * learningRate);
      if (count === rowCount) addToScores(scores.subarray(output), width, rows.subarray(from, end), step);
      steps.push({ start: from, end, step });
      return [step];
    };
    const root = grower.grow(count, random, residuals?.current());
    const tree = packTree(preorder(root), bins, leafValues, gains, output);
    residuals?.lower(steps);
    if (count < rowCount) addTree(tree, matrix, scores, width, 0, rowCount);
    watch?.add(tree);
    trees.push(tree);
  };

  let [rounds, isLate] = [0, false];
  watch?.check(0);
  while (rounds < recipe.rounds && !isLate && !(watch && rounds - watch.bestRounds > patience)) {
    const cap = residualCap(loss, labels, scores);
    differentiate(start.link, labels, scores, cap, pulls, curvatures);
    for (let output = 0; output < width; output++) growTree(output, cap);
    isLate = ++rounds < recipe.rounds && Date.now() >= deadline;
    if (rounds % CHECK_ROUNDS === 0 || rounds === recipe.rounds || isLate) watch?.check(rounds);
  }
  disband(crew);
  const kept = watch?.bestRounds ?? rounds;
  return {
    predictor: { ...start, trees: trees.slice(0, kept * width) },
    // Each round takes only part of its gain, and later rounds find the rest again.
    importances: addScaled(startImportances(start, lesson), learningRate * (2 - learningRate), gains),
    rounds: kept,
    completion: isLate ? rounds / recipe.rounds : 1,
    outputs: watch?.bestOutputs,
  };
}
