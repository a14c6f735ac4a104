import { SparkError } from '../../plan/errors.js';
import type { Distinct } from '../../plan/relation.js';
import { containsType, quoteName, sameName } from '../../plan/types.js';
import type { Attribute } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { groupedBy } from './grouping.js';
import { projectOf } from './projection.js';
import { amongFieldNames } from './scope.js';

export function checkComparable(columns: readonly Attribute[]): void {
  const map = columns.find(({ type }) => containsType(type, ({ kind }) => kind === 'map'));
  if (map)
    throw new SparkError(
      'UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE',
      `Rows cannot be compared by ${quoteName(map.name)}, which holds a map.`,
    );
}

export function distinctRows(input: Analyzed): Analyzed {
  checkComparable(input.output);
  const grouped = groupedBy(input, input.output, undefined);
  return { ...projectOf(grouped, [], input.output), opaque: true };
}

export function analyzeDistinct({ on }: Distinct, input: Analyzed): Analyzed {
  if (!on) return distinctRows(input);
  const keys = on.flatMap((name) => {
    const matches = input.output.filter((attribute) => sameName(attribute.name, name));
    if (matches.length === 0) throw amongFieldNames(name, input.output);
    return matches;
  });
  checkComparable(keys);
  return { kind: 'deduplicate', input, keys, output: input.output };
}
