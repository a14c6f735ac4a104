import { SparkError } from '../../plan/errors.js';
import type { Expression } from '../../plan/expression.js';
import type { Distinct, Filter, Limit, Sort } from '../../plan/relation.js';
import { containsType, quoteName, sameName, sqlString } from '../../plan/types.js';
import { type Attribute, type Resolved, contains } from '../resolved/expression.js';
import type { Analyzed, AnalyzedAggregate } from '../resolved/relation.js';
import { type Context, constantValue } from './context.js';
import { asCondition, asOrder, resolveExpression, rowWise } from './expressions.js';
import { groupedBy, liftOver } from './grouping.js';
import { projectOf } from './projection.js';
import {
  type Namespace,
  ONE_ROW,
  type Scope,
  namespacesOf,
  reachablePlans,
  scopeOf,
  unresolvedColumn,
} from './scope.js';
import { filtered, ordinal } from './select.js';

function* reachableNames(input: Analyzed): Generator<Namespace> {
  for (const plan of reachablePlans(input)) yield* namespacesOf(plan);
}

/** Resolves for a filter or a sort: they may read columns that were dropped, and aggregate over a grouping below. */
function resolveAbove(expression: Expression, input: Analyzed, context: Context): Resolved {
  const visible = scopeOf(input, context, () => reachableNames(input));
  const plans = [...reachablePlans(input)];
  const grouped = plans.find((plan): plan is AnalyzedAggregate => plan.kind === 'aggregate');
  if (!grouped) return resolveExpression(expression, visible);
  const ungrouped = namespacesOf(grouped.input);
  const insideAggregates = scopeOf(input, context, () => ungrouped);
  const scope: Scope = { ...visible, namespaces: () => [...visible.namespaces(), ...ungrouped], insideAggregates };
  const isAbove = ({ id }: Attribute): boolean => plans.some(({ output }) => output.some((column) => column.id === id));
  return liftOver(
    grouped,
    ({ name }) => unresolvedColumn([name], input.output),
    isAbove,
  )(resolveExpression(expression, scope));
}

export function analyzeFilter(node: Filter, input: Analyzed, context: Context): Analyzed {
  const condition = resolveAbove(node.condition, input, context);
  if (contains(condition, 'window')) {
    throw new SparkError(
      'WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE',
      'A filter cannot hold a window function. Add it as a column first, or use QUALIFY.',
    );
  }
  return filtered(input, asCondition(rowWise(condition, 'A filter', 'INVALID_WHERE_CONDITION'), context));
}

export function analyzeSort(node: Sort, input: Analyzed, context: Context): Analyzed {
  const { output, hidden } = input;
  const [{ child: first }] = node.orders;
  const byAll =
    node.orders.length === 1 &&
    first.kind === 'column' &&
    first.origin &&
    sameName(first.name.join('.'), 'all') &&
    !output.some(({ key }) => key === 'all');
  const orders = byAll
    ? output.map((attribute) => asOrder(attribute, node.orders[0]))
    : node.orders.map((order) => {
        const position = ordinal(order.child, output.length, 'ORDER_BY_POS_OUT_OF_RANGE');
        return asOrder(
          position === undefined ? rowWise(resolveAbove(order.child, input, context), 'A sort key') : output[position],
          order,
        );
      });
  return { kind: 'sort', input, orders, output, hidden };
}

function rowCount(expression: Expression, clause: string, context: Context): number {
  const resolved = resolveExpression(expression, scopeOf(ONE_ROW, context));
  const invalid = (fault: string, message: string): Error =>
    new SparkError(`INVALID_LIMIT_LIKE_EXPRESSION.${fault}`, `${clause} ${message}.`);
  const count = constantValue(resolved, context, clause, 'INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE') as
    number | null;
  if (resolved.type.kind !== 'int') throw invalid('DATA_TYPE', `takes an INT, not ${sqlString(resolved.type)}`);
  if (count === null || count < 0)
    throw invalid(count === null ? 'IS_NULL' : 'IS_NEGATIVE', `takes 0 or more, not ${count}`);
  return count;
}

export function analyzeLimit(node: Limit, input: Analyzed, context: Context): Analyzed {
  const limit = node.limit && rowCount(node.limit, 'LIMIT', context);
  const offset = node.offset ? rowCount(node.offset, 'OFFSET', context) : 0;
  return { kind: 'limit', input, limit, offset, output: input.output, hidden: input.hidden };
}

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

export function amongFieldNames(name: string, columns: readonly Attribute[]): SparkError {
  return new SparkError(
    'UNRESOLVED_COLUMN_AMONG_FIELD_NAMES',
    `There is no column ${quoteName(name)} among ${columns.map((column) => quoteName(column.name)).join(', ')}.`,
  );
}
