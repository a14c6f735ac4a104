import { sigmoid, softplus, sum } from '../../ml/linalg/number-arrays.js';
import { quantile } from '../data/columns.js';
import type { Link, Predictor } from './predictor.js';
import type { BoostingRecipe } from './recipe.js';

export type Loss = BoostingRecipe['loss'];

/** The share of the residuals that a robust loss treats as squared. */
const SQUARED_SHARE: Partial<Record<Loss, number>> = { huber: 0.97, absolute: 0.5 };
const RESIDUAL_SAMPLE = 1000;

function linkOf(loss: Loss, classCount: number): Link {
  if (loss === 'logistic') return classCount === 2 ? 'sigmoid' : 'softmax';
  return loss === 'poisson' ? 'exp' : 'identity';
}

/** The best guess that reads no feature. */
export function constantPredictor(loss: Loss, labels: Float64Array, classCount: number): Predictor {
  const link = linkOf(loss, classCount);
  if (loss !== 'logistic') {
    const centre = loss === 'absolute' ? quantile(labels.slice().sort(), 0.5) : sum(labels) / labels.length;
    return { base: [link === 'exp' ? Math.log(Math.max(centre, 1e-9)) : centre], trees: [], link };
  }
  const counts = new Array<number>(classCount).fill(0.5);
  for (const label of labels) counts[label]++;
  return { base: link === 'sigmoid' ? [Math.log(counts[1] / counts[0])] : counts.map(Math.log), trees: [], link };
}

/** The size past which a residual pulls no harder. The rows are in random order. */
export function residualCap(loss: Loss, labels: Float64Array, scores: Float64Array): number {
  const share = SQUARED_SHARE[loss];
  if (share === undefined) return Infinity;
  const sizes = scores.slice(0, RESIDUAL_SAMPLE).map((score, row) => Math.abs(labels[row] - score));
  return quantile(sizes.sort(), share) || sum(sizes) / sizes.length || Infinity;
}

function clippedResiduals(labels: Float64Array, scores: Float64Array, cap: number, pulls: Float64Array): number {
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const residual = labels[row] - scores[row];
    const pull = Math.abs(residual) > cap ? Math.sign(residual) * cap : residual;
    pulls[row] = pull;
    total += pull * (residual - 0.5 * pull);
  }
  return total;
}

/** Gives the summed loss. `pulls` gets its negative gradient by each score, and `curvatures` its second derivative. */
export function differentiate(
  link: Link,
  labels: Float64Array,
  scores: Float64Array,
  cap: number,
  pulls: Float64Array,
  curvatures?: Float64Array,
): number {
  const width = scores.length / labels.length;
  if (link === 'identity') return clippedResiduals(labels, scores, cap, pulls);
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const [label, first] = [labels[row], row * width];
    if (link !== 'softmax') {
      const score = scores[row];
      const mean = link === 'exp' ? Math.exp(score) : sigmoid(score);
      pulls[row] = label - mean;
      if (curvatures) curvatures[row] = link === 'exp' ? mean : mean * (1 - mean);
      total += (link === 'exp' ? mean : softplus(score)) - label * score;
      continue;
    }
    let top = -Infinity;
    let mass = 0;
    for (let at = first; at < first + width; at++) top = Math.max(top, scores[at]);
    for (let at = first; at < first + width; at++) mass += pulls[at] = Math.exp(scores[at] - top);
    for (let at = first; at < first + width; at++) {
      const chance = pulls[at] / mass;
      pulls[at] = Number(at - first === label) - chance;
      if (curvatures) curvatures[at] = (chance * (1 - chance) * width) / (width - 1);
    }
    total += Math.log(mass) + top - scores[first + label];
  }
  return total;
}
