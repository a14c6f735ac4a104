import { type BinnedRows, binColumns } from '../../ml/tree/bins.js';
import type { GrowthRules } from '../../ml/tree/grower.js';
import { type Matrix, featureValues } from '../features/steps.js';
import type { Predictor } from './predictor.js';

export interface Examples {
  readonly matrix: Matrix;
  /** Numbers, or classes counted from 0. */
  readonly labels: Float64Array;
}

/** What a learner is given. */
export interface Lesson extends Examples {
  readonly bins: BinnedRows;
  /** 0 for a regression. */
  readonly classCount: number;
  /** It learns from this many of the first rows. */
  readonly rowCount: number;
  readonly validation?: Examples;
  readonly seed: number;
  /** When `Date.now()` passes this, the learner gives what it has. */
  readonly deadline: number;
}

export interface Learned {
  readonly predictor: Predictor;
  /** How much each feature counts, in any unit. */
  readonly importances: Float64Array;
  /** The rounds that the predictor keeps. */
  readonly rounds: number;
  /** The share of the planned work that was done by the deadline. */
  readonly completion: number;
  /** The outputs for the validation rows, if the learner has them already. */
  readonly outputs?: Float64Array;
}

const MOST_BINS = 255;
const LEAST_BINS = 32;

/** Few rows get few bins: a split's cost is in its bins, and finer ones would only fit noise. */
export function binMatrix(matrix: Matrix): BinnedRows {
  const columns = matrix.categoryCounts.map((count, feature) => {
    const values = featureValues(matrix, feature);
    const categoryCount = count || undefined;
    if (values.reduce((filled, value) => filled + Number(value !== 0), 0) > values.length / 4)
      return { feature, values, categoryCount };
    const rows = Int32Array.from(values.keys()).filter((row) => values[row] !== 0);
    return { feature, values: values.filter((value) => value !== 0), rows, categoryCount };
  });
  return binColumns(columns, matrix.rowCount, Math.max(LEAST_BINS, Math.min(MOST_BINS, matrix.rowCount >> 3)));
}

export function featuresPerNode({ features }: BinnedRows, share: number): GrowthRules['featuresPerNode'] {
  return share < 1 ? { count: Math.max(1, Math.round(share * features.length)), of: features.length } : undefined;
}
