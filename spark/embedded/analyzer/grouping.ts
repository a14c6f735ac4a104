import { SparkError, unsupported } from '../../plan/errors.js';
import type { GroupBy } from '../../plan/relation.js';
import { BIGINT, TINYINT, childTypes, containsType, quoteName } from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import {
  type Attribute,
  type Operation,
  type Resolved,
  contains,
  hasRole,
  mapArgs,
  newAttribute,
  operation,
  referencesOf,
  semanticKey,
} from '../resolved/expression.js';
import type { Analyzed, AnalyzedAggregate, Definition } from '../resolved/relation.js';
import { castSql } from '../sql/text.js';
import { rowWise } from './expressions.js';
import { define } from './projection.js';

/** An aggregation by `keys`, with no aggregates yet: `liftOver` adds them as it meets them. */
export function groupedBy(input: Analyzed, keys: readonly Resolved[], sets: GroupBy['sets']): AnalyzedAggregate {
  const byMeaning = new Map<string, Definition>();
  const definitionAt = keys.map((key) => {
    const expression = rowWise(key, 'GROUP BY', 'GROUP_BY_AGGREGATE');
    if (childTypes(expression.type).some((child) => containsType(child, ({ kind }) => kind === 'map'))) {
      throw unsupported(`grouping by ${describe(expression)}, which has a map inside it`, 'Group by its to_json.');
    }
    const meaning = semanticKey(expression);
    if (!byMeaning.has(meaning)) {
      // A plain column keeps its identity, so `df.col('k')` still finds it after `groupBy('k')`.
      const isColumn = expression.kind === 'attribute' && !expression.boundBy && !expression.shownAs;
      const attribute = isColumn ? expression : define(expression).attribute;
      byMeaning.set(meaning, { attribute: sets ? { ...attribute, nullable: true } : attribute, expression });
    }
    return byMeaning.get(meaning)!;
  });
  const definitions = [...byMeaning.values()];
  const positions = sets?.map((set) => [
    ...new Set(set.map((position) => definitions.indexOf(definitionAt[position]))),
  ]);
  return {
    kind: 'aggregate',
    input,
    keys: definitions,
    aggregates: new Map(),
    sets: positions && { positions, groupingId: newAttribute('', BIGINT, false) },
    output: definitions.map(({ attribute }) => attribute).filter(({ name }) => name !== ''),
  };
}

function liftGrouping(call: Operation, { sets, keys }: AnalyzedAggregate): Resolved {
  if (!sets)
    throw new SparkError('UNSUPPORTED_GROUPING_EXPRESSION', `${call.name} goes with GROUPING SETS, ROLLUP or CUBE.`);
  const meanings = keys.map(({ expression }) => semanticKey(expression));
  const positions = call.args.map((arg) => meanings.indexOf(semanticKey(arg)));
  if (call.name === 'grouping_id') {
    if (
      positions.length === 0 ||
      (positions.length === keys.length && positions.every((position, index) => position === index))
    )
      return sets.groupingId;
    throw new SparkError('GROUPING_ID_COLUMN_MISMATCH', 'grouping_id takes all the grouping keys in order, or none.');
  }
  if (positions[0] < 0)
    throw new SparkError('GROUPING_COLUMN_MISMATCH', `${describe(call.args[0])} is not a grouping key.`);
  const shift = keys.length - 1 - positions[0];
  return operation('grouping_bit', TINYINT, [sets.groupingId], ([id]) => castSql(`(${id} >> ${shift}) & 1`, TINYINT), {
    variant: String(shift),
  });
}

function aggregateColumn(call: Operation, plan: AnalyzedAggregate): Attribute {
  if (referencesOf(call).length === 0 && contains(call, 'attribute')) {
    throw new SparkError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE',
      `${describe(call)} aggregates the outer query's columns. Compute it there.`,
    );
  }
  const meaning = semanticKey(call);
  if (!plan.aggregates.has(meaning)) plan.aggregates.set(meaning, define(call));
  return plan.aggregates.get(meaning)!.attribute;
}

/**
 * Rewrites expressions over an aggregation's input as ones over its keys and aggregates. `isAbove` tells the columns
 * that later steps have made, and `stray` is the error for any other.
 */
export function liftOver(
  plan: AnalyzedAggregate,
  stray: (column: Attribute) => Error,
  isAbove: (column: Attribute) => boolean = () => false,
): (expression: Resolved) => Resolved {
  const keys = new Map(plan.keys.map(({ attribute, expression }) => [semanticKey(expression), attribute]));
  const lift = (expression: Resolved): Resolved => {
    if (expression.kind === 'constant') return expression;
    if (hasRole(expression, 'aggregate')) return aggregateColumn(expression, plan);
    if (hasRole(expression, 'grouping')) return liftGrouping(expression, plan);
    const key = contains(expression, 'aggregate') ? undefined : keys.get(semanticKey(expression));
    if (key) return key;
    if (expression.kind === 'attribute' && !expression.boundBy && !isAbove(expression)) throw stray(expression);
    const lifted = mapArgs(expression, lift);
    return plan.sets &&
      lifted !== expression &&
      lifted.kind === 'operation' &&
      lifted.role === 'scalar' &&
      lifted.args.some((arg) => arg.nullable)
      ? { ...lifted, nullable: true }
      : lifted;
  };
  return lift;
}

export function missingAggregation(hasGroupBy: boolean): (column: Attribute) => Error {
  return ({ name }) =>
    hasGroupBy
      ? new SparkError(
          'MISSING_AGGREGATION',
          `${quoteName(name)} is neither a grouping key nor inside an aggregate. Group by it, or use any_value(…).`,
        )
      : new SparkError(
          'MISSING_GROUP_BY',
          `${quoteName(name)} stands beside an aggregate, but nothing is grouped. Group by it, or use a window.`,
        );
}
