import type { Relation, SetOperation } from '../../plan/relation.js';
import { namedArguments } from '../arguments.js';
import type { DataFrame } from '../data-frame.js';
import { otherPlan } from '../frame-plans.js';

const OPERATIONS = {
  union: { operator: 'union', all: true },
  unionByName: { operator: 'union', all: true },
  intersect: { operator: 'intersect', all: false },
  intersectAll: { operator: 'intersect', all: true },
  subtract: { operator: 'except', all: false },
  exceptAll: { operator: 'except', all: true },
} as const;

export function combine(method: keyof typeof OPERATIONS, left: Relation, other: DataFrame): SetOperation {
  return { kind: 'setOperation', ...OPERATIONS[method], left, right: otherPlan(other, method) };
}

export function unionByName(left: Relation, other: DataFrame, option: unknown): Relation {
  const { allowMissingColumns: allowMissing = false } = namedArguments<{ allowMissingColumns: boolean }>(
    'unionByName',
    ['allowMissingColumns'],
    [option],
  );
  return { ...combine('unionByName', left, other), byName: { allowMissing } };
}
