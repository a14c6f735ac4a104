import { SparkError } from '../../plan/errors.js';
import type { Expression } from '../../plan/expression.js';
import type { Filter, Sort } from '../../plan/relation.js';
import { sameName } from '../../plan/types.js';
import { type Attribute, type Resolved, contains } from '../resolved/expression.js';
import type { Analyzed, AnalyzedAggregate } from '../resolved/relation.js';
import type { Context } from './context.js';
import { asCondition, asOrder, resolveExpression, rowWise } from './expressions.js';
import { liftOver } from './grouping.js';
import { type Namespace, type Scope, namespacesOf, reachablePlans, scopeOf, unresolvedColumn } from './scope.js';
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
