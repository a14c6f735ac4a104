import type { Aggregate } from './source.js';

export const AGGREGATE_NAMES: Readonly<Record<Aggregate, string>> = {
  sum: 'Sum',
  avg: 'Average',
  min: 'Minimum',
  max: 'Maximum',
  count: 'Count',
};

/** As in SQL, all but the count of no values is null. */
export function aggregateOf(values: readonly number[], aggregate: Aggregate): number | null {
  if (aggregate === 'count') return values.length;
  if (values.length === 0) return null;
  if (aggregate === 'min' || aggregate === 'max') return values.reduce((one, other) => Math[aggregate](one, other));
  const sum = values.reduce((one, other) => one + other);
  return aggregate === 'sum' ? sum : sum / values.length;
}
