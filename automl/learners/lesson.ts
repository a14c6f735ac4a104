import { lowerBound } from '../../ml/linalg/number-arrays.js';
import { type BinnedRows, binColumns } from '../../ml/tree/bins.js';
import type { GrowthRules } from '../../ml/tree/grower.js';
import { sortedValues } from '../data/columns.js';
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

/**
 * Cuts midway between neighbours. Bins narrow towards both ends, as Chebyshev's nodes do: with equal counts a long tail
 * would be one bin, and that is where the largest errors are.
 */
function cutsOf(values: Float64Array, binCount: number): number[] {
  const sorted = sortedValues(values);
  const steps: number[] = [];
  for (let place = 1; place < sorted.length; place++) if (sorted[place] !== sorted[place - 1]) steps.push(place);
  const chosen = new Set(steps.length < binCount ? steps : []);
  for (let bin = 1; bin < binCount && steps.length >= binCount; bin++) {
    const place = (sorted.length * (1 - Math.cos((Math.PI * bin) / binCount))) / 2;
    const next = Math.min(steps.length - 1, lowerBound(steps, place));
    chosen.add(next > 0 && place - steps[next - 1] < steps[next] - place ? steps[next - 1] : steps[next]);
  }
  return [...chosen].map((place) => {
    const middle = sorted[place - 1] / 2 + sorted[place] / 2;
    return middle < sorted[place] ? middle : sorted[place - 1];
  });
}

/** Few rows get few bins: a split's cost is in its bins, and finer ones would only fit noise. */
export function binMatrix(matrix: Matrix, features = [...matrix.categoryCounts.keys()]): BinnedRows {
  const binCount = Math.max(LEAST_BINS, Math.min(MOST_BINS, matrix.rowCount >> 3));
  const columns = features.map((feature) => {
    const count = matrix.categoryCounts[feature];
    const values = featureValues(matrix, feature);
    const layout = count ? { categoryCount: count } : { cuts: cutsOf(values, binCount) };
    if (values.reduce((filled, value) => filled + Number(value !== 0), 0) > values.length / 4)
      return { feature, values, ...layout };
    const rows = Int32Array.from(values.keys()).filter((row) => values[row] !== 0);
    return { feature, values: values.filter((value) => value !== 0), rows, ...layout };
  });
  return binColumns(columns, matrix.rowCount, binCount);
}

export function featuresPerNode({ features }: BinnedRows, share: number): GrowthRules['featuresPerNode'] {
  return share < 1 ? { count: Math.max(1, Math.round(share * features.length)), of: features.length } : undefined;
}
