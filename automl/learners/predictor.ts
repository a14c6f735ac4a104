import { normalize, sigmoid, softmax } from '../../ml/linalg/number-arrays.js';
import type { Matrix } from '../features/steps.js';
import { type LinearTerms, addLinear } from './design.js';
import { type PackedTree, addTree } from './packed-tree.js';

/** How scores become outputs. `sigmoid` turns one score into the probabilities of two classes. */
export type Link = 'identity' | 'exp' | 'sigmoid' | 'softmax' | 'shares';

/** Every kind of model: a row's scores are a constant, plus linear terms, plus a leaf of each tree. */
export interface Predictor {
  readonly base: readonly number[];
  readonly linear?: LinearTerms;
  readonly trees: readonly PackedTree[];
  readonly link: Link;
}

/** So many rows stay in the cache while every tree reads them. */
const BLOCK_ROWS = 1024;

export function scoresOf({ base, linear, trees }: Predictor, matrix: Matrix, rowCount = matrix.rowCount): Float64Array {
  const scores = new Float64Array(rowCount * base.length).map((_, at) => base[at % base.length]);
  if (linear) addLinear(linear, matrix, scores, base.length);
  for (let start = 0; start < rowCount; start += BLOCK_ROWS)
    for (const tree of trees) addTree(tree, matrix, scores, base.length, start, Math.min(rowCount, start + BLOCK_ROWS));
  return scores;
}

/** For each row a number, or a probability of each class. */
export function outputsOf(scores: Float64Array, link: Link, width: number): Float64Array {
  if (link === 'exp') return scores.map(Math.exp);
  if (link === 'sigmoid')
    return new Float64Array(2 * scores.length).map((_, at) => sigmoid(at % 2 ? scores[at >> 1] : -scores[at >> 1]));
  if (link === 'identity') return scores;
  const outputs = scores.slice();
  const toChances = link === 'softmax' ? softmax : normalize;
  for (let at = 0; at < outputs.length; at += width) toChances(outputs.subarray(at, at + width));
  return outputs;
}

export function predict(predictor: Predictor, matrix: Matrix): Float64Array {
  return outputsOf(scoresOf(predictor, matrix), predictor.link, predictor.base.length);
}
