import { SparkError, didYouMean, unsupported } from '../../plan/errors.js';
import type { Expression } from '../../plan/expression.js';
import type { Join } from '../../plan/relation.js';
import { quoteName } from '../../plan/types.js';
import { type Attribute, type Resolved, contains, mapArgs, referencesOf } from '../resolved/expression.js';
import type { Analyzed, AnalyzedJoin } from '../resolved/relation.js';
import { analyze, analyzeInside } from './analyze.js';
import { callFunction } from './calls.js';
import type { Context } from './context.js';
import { asCondition, parsed, resolveExpression, rowWise } from './expressions.js';
import { type Item, asItems } from './items.js';
import { define, project, projectOf, reborn } from './projection.js';
import { OuterQuery, type Scope, scopeOf } from './scope.js';

function everyColumn({ output, hidden = [] }: Analyzed): Attribute[] {
  return [...output, ...hidden];
}

function joined(node: Join, left: Analyzed, right: Analyzed, outer: OuterQuery): AnalyzedJoin {
  const side = (attributes: readonly Attribute[] = [], mayLack: boolean): readonly Attribute[] =>
    mayLack ? attributes.map((attribute) => ({ ...attribute, nullable: true })) : attributes;
  const both = (part: 'output' | 'hidden'): Attribute[] => [
    ...side(left[part], node.type === 'right' || node.type === 'full'),
    ...side(right[part], node.type === 'left' || node.type === 'full'),
  ];
  return {
    kind: 'join',
    type: node.type,
    left,
    right,
    captures: outer.captures,
    output: both('output'),
    hidden: both('hidden'),
  };
}

/** In `df.join(df, df.col('k').equalTo(df.col('k')))`, Spark takes one side's column for each. */
function resolveCondition(given: Expression, plan: AnalyzedJoin, scope: Scope): Resolved {
  const condition = parsed(given);
  if (condition.kind !== 'call' || condition.origin) return resolveExpression(condition, scope);
  const { name, args } = condition;
  if (name === 'and')
    return callFunction(
      name,
      args.map((arg) => resolveCondition(arg, plan, scope)),
      scope.context,
    );
  const [first, second] = args;
  const isSelfComparison =
    (name === '=' || name === '<=>') &&
    first.kind === 'column' &&
    second.kind === 'column' &&
    first.frame !== undefined &&
    first.frame === second.frame &&
    first.name.join() === second.name.join();
  if (!isSelfComparison) return resolveExpression(condition, scope);
  const sides = [plan.left, plan.right].map((side) =>
    resolveExpression({ ...first, frame: undefined }, scopeOf(side, scope.context)),
  );
  return callFunction(name, sides, scope.context);
}

function keyOf(side: Analyzed, name: string, sideName: string): Attribute {
  const matches = side.output.filter(({ key }) => key === name.toLowerCase());
  if (matches.length > 0) return matches[0];
  const suggestion = didYouMean(
    name,
    side.output.map((attribute) => attribute.name),
  );
  throw new SparkError(
    'UNRESOLVED_USING_COLUMN_FOR_JOIN',
    `The ${sideName} side of the join has no column ${quoteName(name)}.${suggestion}`,
  );
}

function keepsLeftOnly({ type }: AnalyzedJoin): boolean {
  return type === 'semi' || type === 'anti';
}

/** DuckDB takes a subquery in the condition of an inner join alone, so each becomes a column of the side that it reads. */
function withSubqueriesBelow(plan: AnalyzedJoin, condition: Resolved): AnalyzedJoin {
  const sides = [plan.left, plan.right];
  const moved = (expression: Resolved): Resolved => {
    if (expression.kind !== 'subquery') return mapArgs(expression, moved);
    const read = referencesOf(expression);
    const index = sides.findIndex((side) => read.every(({ id }) => everyColumn(side).some((own) => own.id === id)));
    if (index < 0) throw unsupported(`a subquery that reads both sides in the condition of a ${plan.type} join`);
    const [side, definition] = [sides[index], define(expression)];
    sides[index] = {
      ...projectOf(side, [definition], side.output),
      hidden: [...(side.hidden ?? []), definition.attribute],
    };
    return definition.attribute;
  };
  return { ...plan, condition: moved(condition), left: sides[0], right: sides[1] };
}

function withCondition(plan: AnalyzedJoin, condition: Resolved | undefined): AnalyzedJoin {
  const { type, left, captures } = plan;
  const visible = keepsLeftOnly(plan) ? { ...plan, output: left.output, hidden: left.hidden } : plan;
  const isPlain = type === 'inner' || type === 'cross' || captures.length > 0;
  return condition && !isPlain && contains(condition, 'subquery')
    ? withSubqueriesBelow(visible, condition)
    : { ...visible, condition };
}

/** The keys come first and once. Each side's own key stays within reach of a qualified name. */
function joinUsing(plan: AnalyzedJoin, using: NonNullable<Join['using']>, context: Context): Analyzed {
  const { left, right, type } = plan;
  const shared = left.output
    .filter(({ key }) => right.output.some((other) => other.key === key))
    .map(({ name }) => name);
  const current = ({ id }: Attribute): Attribute => plan.output.find((attribute) => attribute.id === id)!;
  const pairs = (using === 'natural' ? [...new Set(shared)] : using).map((name) =>
    [keyOf(left, name, 'left'), keyOf(right, name, 'right')].map(current),
  );
  const equalities = pairs.map((pair) => callFunction('=', pair, context));
  const join = withCondition(
    plan,
    equalities.length > 0 ? equalities.reduce((all, next) => callFunction('and', [all, next], context)) : undefined,
  );
  const keys = pairs.map((pair): Item =>
    type === 'full'
      ? { expression: callFunction('coalesce', pair, context), names: [pair[0].name] }
      : { expression: pair[type === 'right' ? 1 : 0] },
  );
  const isKey = new Set(pairs.flat().map(({ id }) => id));
  const projected = project(join, [...keys, ...asItems(join.output.filter(({ id }) => !isKey.has(id)))]);
  const covered = keepsLeftOnly(plan) ? [] : pairs.flat().filter((key) => !projected.output.includes(key));
  return { ...projected, hidden: [...covered, ...(join.hidden ?? [])] };
}

export function analyzeJoin(node: Join, left: Analyzed, context: Context): Analyzed {
  const outer = new OuterQuery(scopeOf(left, context));
  if (node.lateral && !['inner', 'cross', 'left'].includes(node.type)) {
    throw new SparkError('INVALID_LATERAL_JOIN_TYPE', `A ${node.type} join cannot be LATERAL.`);
  }
  const written = node.lateral ? analyzeInside(outer, node.right, context) : analyze(node.right, context);
  const taken = new Set(everyColumn(left).map(({ id }) => id));
  const plan = joined(
    node,
    left,
    everyColumn(written).some(({ id }) => taken.has(id)) ? reborn(written) : written,
    outer,
  );
  if (node.using) return joinUsing(plan, node.using, context);
  const condition =
    node.condition && rowWise(resolveCondition(node.condition, plan, scopeOf(plan, context)), 'A join condition');
  return withCondition(plan, condition && asCondition(condition, context, 'JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE'));
}
