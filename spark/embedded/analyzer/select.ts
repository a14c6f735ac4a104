import { SparkError, at } from '../../plan/errors.js';
import type { Expression } from '../../plan/expression.js';
import type { Aggregate, GroupBy, Select } from '../../plan/relation.js';
import { quoteName } from '../../plan/types.js';
import { type Attribute, type Resolved, contains, newAttribute } from '../resolved/expression.js';
import type { Analyzed, AnalyzedAggregate } from '../resolved/relation.js';
import type { Context } from './context.js';
import { asCondition, resolveExpression } from './expressions.js';
import { groupedBy, liftOver, missingAggregation } from './grouping.js';
import { type Item, resolveItems, withExpression } from './items.js';
import { extractGenerators, extractWindows, project } from './projection.js';
import { type Namespace, type Scope, scopeOf, unresolvedColumn } from './scope.js';

export function filtered(input: Analyzed, condition: Resolved): Analyzed {
  return { kind: 'filter', input, condition, output: input.output, hidden: input.hidden };
}

/** The position that a whole literal stands for in GROUP BY or ORDER BY. */
export function ordinal(written: Expression, count: number, condition: string): number | undefined {
  if (written.kind !== 'literal' || written.type.kind !== 'int' || written.value === null) return undefined;
  const position = written.value as number;
  if (position < 1 || position > count)
    throw new SparkError(condition, `There is no column number ${position}: the query has ${count}.`);
  return position - 1;
}

function aliasesOf(items: readonly Item[]): Namespace {
  const named = items.flatMap(({ names, expression }) =>
    names ? [{ attribute: newAttribute(names[0], expression.type, true), expression }] : [],
  );
  return {
    attributes: named.map(({ attribute }) => attribute),
    meanings: new Map(named.map(({ attribute, expression }) => [attribute.id, expression])),
  };
}

function resolveKeys({ keys }: GroupBy, items: readonly Item[], scope: Scope): Resolved[] {
  if (keys === 'all') {
    return items
      .map(({ expression }) => expression)
      .filter((expression) => !contains(expression, 'aggregate', 'window'));
  }
  const aliases = aliasesOf(items);
  const withAliases: Scope = { ...scope, namespaces: () => [...scope.namespaces(), aliases] };
  return keys.map((key) => {
    const position = ordinal(key, items.length, 'GROUP_BY_POS_OUT_OF_RANGE');
    if (position === undefined) return resolveExpression(key, withAliases);
    const { expression } = items[position];
    if (contains(expression, 'aggregate'))
      throw new SparkError(
        'GROUP_BY_POS_AGGREGATE',
        `Column number ${position + 1} is an aggregate, so it cannot be a key.`,
      );
    return expression;
  });
}

function applyHaving(plan: AnalyzedAggregate, having: Expression, items: readonly Item[], scope: Scope): Analyzed {
  const aliases = aliasesOf(items);
  const insideAggregates: Scope = { ...scope, namespaces: () => [...scope.namespaces(), aliases] };
  const namespaces = (): Namespace[] => [{ attributes: plan.output }, aliases, ...scope.namespaces()];
  const condition = asCondition(resolveExpression(having, { ...scope, namespaces, insideAggregates }), scope.context);
  if (contains(condition, 'window'))
    throw new SparkError('WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE', 'HAVING cannot hold a window function. Use QUALIFY.');
  const stray = ({ name }: Attribute): Error => unresolvedColumn([name], [...plan.output, ...aliases.attributes]);
  return filtered(
    plan,
    at(having.origin, () => liftOver(plan, stray)(condition)),
  );
}

/** Projects `items`, keeping the rows that pass `qualify` once the windows are computed. */
function finish(source: Analyzed, given: readonly Item[], qualify: Resolved | undefined): Analyzed {
  if (!qualify) return project(source, given);
  const { input, items } = extractGenerators(source, given);
  const all = [qualify, ...items.map(({ expression }) => expression)];
  if (!all.some((expression) => contains(expression, 'window'))) {
    throw new SparkError(
      'QUALIFY_REQUIRES_WINDOW_FUNCTION',
      'QUALIFY filters by a window function, and this query has none. Use WHERE.',
    );
  }
  const {
    input: windowed,
    expressions: [condition, ...rest],
  } = extractWindows(input, all);
  return project(
    filtered(windowed, condition),
    items.map((item, index) => withExpression(item, rest[index])),
  );
}

function liftItems(items: readonly Item[], lift: (expression: Resolved) => Resolved): Item[] {
  return items.map((item) => withExpression(item, lift(item.expression)));
}

export function hasAggregate(items: readonly Item[]): boolean {
  return items.some(({ expression }) => contains(expression, 'aggregate', 'grouping'));
}

/** Groups by `keys` and projects `items`. */
export function groupAndProject(
  input: Analyzed,
  keys: readonly Resolved[],
  sets: GroupBy['sets'],
  items: readonly Item[],
): Analyzed {
  const plan = groupedBy(input, keys, sets);
  return project(plan, liftItems(items, liftOver(plan, missingAggregation(keys.length > 0))));
}

function unknownKey({ name }: Attribute): Error {
  return new SparkError(
    'UNRESOLVED_ALL_IN_GROUP_BY',
    `GROUP BY ALL cannot tell whether ${quoteName(name)}, beside an aggregate, is a key. List the keys.`,
  );
}

export function analyzeSelect(node: Select, input: Analyzed, context: Context): Analyzed {
  const scope: Scope = { ...scopeOf(input, context), windows: node.windows };
  const items = resolveItems(node.items, scope);
  const qualifyScope: Scope = { ...scope, namespaces: () => [...scope.namespaces(), aliasesOf(items)] };
  const qualify = node.qualify && asCondition(resolveExpression(node.qualify, qualifyScope), context);
  if (!node.groupBy && !node.having && !hasAggregate(items)) return finish(input, items, qualify);
  const keys = node.groupBy ? resolveKeys(node.groupBy, items, scope) : [];
  const plan = groupedBy(input, keys, node.groupBy?.sets);
  const lift = liftOver(plan, node.groupBy?.keys === 'all' ? unknownKey : missingAggregation(keys.length > 0));
  const lifted = liftItems(items, lift);
  return finish(node.having ? applyHaving(plan, node.having, items, scope) : plan, lifted, qualify && lift(qualify));
}

export function analyzeAggregate(node: Aggregate, input: Analyzed, context: Context): Analyzed {
  const scope = scopeOf(input, context);
  const keys = node.keys.flatMap((key) => resolveItems([key], scope));
  return groupAndProject(
    input,
    [...keys, ...resolveItems(node.unlisted ?? [], scope)].map(({ expression }) => expression),
    node.sets,
    [...keys, ...resolveItems(node.aggregates, scope)],
  );
}
