import { illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';

/** A copy of a user's list of terms or labels. */
export function checkedLabels(labels: readonly string[], what: string): string[] {
  if (Array.isArray(labels) && labels.every((label) => typeof label === 'string')) return [...labels];
  throw illegalArgument(`${what} is an array of strings, not ${describeValue(labels)}.`);
}
