import { sum } from '../../ml/linalg/number-arrays.js';
import { quantile, sortedValues } from '../data/columns.js';
import { type Matrix, featureValues } from '../features/steps.js';

/** One input of a linear model. */
export type Term =
  | { readonly feature: number; readonly kind: 'missing' }
  | { readonly feature: number; readonly kind: 'category'; readonly category: number }
  | {
      readonly feature: number;
      readonly kind: 'number';
      readonly mean: number;
      readonly scale: number;
      /** Where training values lay far out, every value is held between these. */
      readonly fences?: readonly [number, number];
    };

export interface LinearTerms {
  readonly terms: readonly Term[];
  /** A run of `terms.length` for each score. */
  readonly coefficients: Float64Array;
}

const SAMPLE_ROWS = 20_000;

function numberTerms(feature: number, values: Float64Array): Term[] {
  const sorted = sortedValues(values);
  const missing: Term[] = sorted.length < values.length ? [{ feature, kind: 'missing' }] : [];
  if (sorted.length === 0 || sorted[0] === sorted.at(-1)) return missing;
  const [low, high] = [quantile(sorted, 0.02), quantile(sorted, 0.98)];
  const [least, most] = [low - 2 * (high - low), high + 2 * (high - low)];
  const fences = high > low && (sorted[0] < least || sorted.at(-1)! > most) ? ([least, most] as const) : undefined;
  const held = fences ? sorted.map((value) => Math.min(most, Math.max(least, value))) : sorted;
  const mean = sum(held) / held.length;
  // Standardizing a rare flag, such as a word, would free it from the penalty.
  const isFlag = held.every((value) => value === 0 || value === 1);
  const scale = isFlag ? 1 : Math.sqrt(sum(held.map((value) => (value - mean) ** 2)) / held.length) || 1;
  return [{ feature, kind: 'number', mean, scale, fences }, ...missing];
}

/** Standardized numbers, a flag for each category, and a flag where values are missing. */
export function termsOf(matrix: Matrix, rowCount: number): Term[] {
  return matrix.categoryCounts.flatMap((count, feature) =>
    count > 0
      ? Array.from({ length: count }, (_, category): Term => ({ feature, kind: 'category', category }))
      : numberTerms(feature, featureValues(matrix, feature, Math.min(rowCount, SAMPLE_ROWS))),
  );
}

/** A term's value in each of the first rows. */
export function termValues(term: Term, matrix: Matrix, rowCount: number): Float64Array {
  const values = featureValues(matrix, term.feature, rowCount);
  if (term.kind === 'missing') return values.map((value) => Number(Number.isNaN(value)));
  if (term.kind === 'category') return values.map((value) => Number(value === term.category));
  const { mean, scale, fences: [least, most] = [-Infinity, Infinity] } = term;
  for (let row = 0; row < rowCount; row++)
    values[row] = Number.isNaN(values[row]) ? 0 : (Math.min(most, Math.max(least, values[row])) - mean) / scale;
  return values;
}

export function addLinear(
  { terms, coefficients }: LinearTerms,
  matrix: Matrix,
  scores: Float64Array,
  width: number,
): void {
  terms.forEach((term, index) => {
    const values = termValues(term, matrix, scores.length / width);
    for (let output = 0; output < width; output++) {
      const coefficient = coefficients[output * terms.length + index];
      for (let row = 0; row < values.length; row++) scores[row * width + output] += coefficient * values[row];
    }
  });
}
