import { argmax, lowerBound, sum } from '../../ml/linalg/number-arrays.js';
import { type TypedColumn, gather, quantile, sortedValues } from '../data/columns.js';
import type { Problem } from '../data/problem.js';
import { correlation, ranksOf } from '../metrics/correlation.js';

const SAMPLE_ROWS = 4000;
const LEAST_ROWS = 30;
/** A column that alone explains this share of the label is too good to be true. */
const SUSPECT = 0.98;

/** Groups rows by their value, or by its range when a number has many. */
function groupsOf({ type }: TypedColumn, values: Float64Array): Float64Array {
  const sorted = sortedValues(values);
  const count = Math.ceil(values.length / 10);
  if (type === 'text' || new Set(sorted).size <= count) return values;
  const cuts = Array.from({ length: count }, (_, cut) => quantile(sorted, (cut + 1) / count));
  return values.map((value) => (Number.isNaN(value) ? NaN : lowerBound(cuts, value)));
}

/** The share of a constant guess's error that goes when each row is guessed from the others of its group. */
function explained(groups: Float64Array, labels: Float64Array, classCount: number): number {
  const errorWithin = (members: number[], fallback: number): [error: number, guess: number] => {
    if (classCount === 0) {
      const [size, mean] = [members.length, sum(members) / members.length];
      const gaps = members.map((label) => (size > 1 ? ((label - mean) * size) / (size - 1) : label - fallback));
      return [sum(gaps.map((gap) => gap * gap)), mean];
    }
    const counts = new Float64Array(classCount);
    for (const label of members) counts[label]++;
    const guess = Math.max(...counts) > 1 ? argmax(counts) : fallback;
    return [members.length - counts[guess], guess];
  };
  const byGroup = new Map<number, number[]>();
  groups.forEach((group, row) => (byGroup.get(group) ?? byGroup.set(group, []).get(group)!).push(labels[row]));
  const [baseline, overall] = errorWithin([...labels], 0);
  return 1 - sum([...byGroup.values()].map((members) => errorWithin(members, overall)[0])) / baseline;
}

/** A warning for each column that all but gives the label away. */
export function findLeaks({ columns, labels: allLabels, classes, training, label }: Problem): string[] {
  const rows = training.subarray(0, SAMPLE_ROWS);
  if (rows.length < LEAST_ROWS) return [];
  const labels = gather(allLabels, rows);
  const labelRanks = ranksOf(labels);
  const leaks = (column: TypedColumn): boolean => {
    const values = gather(column.values, rows);
    if (explained(groupsOf(column, values), labels, classes.length) >= SUSPECT) return true;
    if (classes.length > 0 || column.type === 'text' || values.some(Number.isNaN)) return false;
    return Math.max(correlation(values, labels) ** 2, correlation(ranksOf(values), labelRanks) ** 2) >= SUSPECT;
  };
  return columns
    .filter(leaks)
    .map(
      ({ name }) =>
        `"${name}" alone predicts "${label}" almost exactly, so it may leak the label. If it is not known at the time of prediction, leave it out with featurization: { dropColumns }.`,
    );
}
