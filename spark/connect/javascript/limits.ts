import { parseQuery } from '../../parser/parse.js';
import type { Expression } from '../../plan/expression.js';
import type { Limit, Relation } from '../../plan/relation.js';
import { expressionsIn } from '../encode/rewrite.js';
import { type Names, callsUdf, withRegisteredUdfs } from './registered.js';

export interface LimitServices {
  /** The built-in functions that give one value for each row. */
  readonly scalars: ReadonlySet<string>;
  isCached(plan: Relation): boolean;
}

const ROW_WISE_STEPS = ['select', 'withColumns', 'rename', 'drop'];
/** Expressions that may read other rows, or that are not parsed here. */
const OPAQUE_EXPRESSIONS = ['window', 'subquery', 'sqlText'];

function keepsEachRow(step: Relation, services: LimitServices): boolean {
  if (!ROW_WISE_STEPS.includes(step.kind)) return false;
  if (step.kind === 'select' && (step.groupBy ?? step.having ?? step.qualify)) return false;
  return expressionsIn(step).every((node) =>
    node.kind === 'call' ? services.scalars.has(node.name.toLowerCase()) : !OPAQUE_EXPRESSIONS.includes(node.kind),
  );
}

function isSorted(plan: Relation, services: LimitServices): boolean {
  if (plan.kind === 'sort') return !plan.withinPartitions;
  return 'input' in plan && (plan.kind === 'filter' || keepsEachRow(plan, services)) && isSorted(plan.input, services);
}

function limitedBelow(plan: Relation, limit: Expression, outer: Names, services: LimitServices): Relation | undefined {
  if (services.isCached(plan)) return undefined;
  const names = { views: plan.views ?? outer.views, functions: plan.functions ?? outer.functions };
  if (plan.kind === 'sql') {
    const query = callsUdf(plan.text, names) ? limitedBelow(parseQuery(plan.text), limit, names, services) : undefined;
    return query && { ...query, ...names, frameId: plan.frameId };
  }
  const step = withRegisteredUdfs(plan, names);
  if (!('input' in step) || !keepsEachRow(step, services)) return undefined;
  const deeper = limitedBelow(step.input, limit, names, services);
  if (deeper) return { ...step, input: deeper };
  const udfs = expressionsIn(step).flatMap((node) => (node.kind === 'javascript' && !node.fn.onCluster ? node.fn : []));
  if (udfs.length === 0 || !(udfs.some(({ isAsync }) => isAsync) || isSorted(step.input, services))) return undefined;
  // Over several partitions, a limit inside a plan takes whichever rows come first, and not the first rows.
  const inOrder: Relation = { kind: 'distribute', input: step.input, how: 'coalesce', count: 1 };
  return { ...step, input: { kind: 'limit', input: inOrder, limit } };
}

/**
 * Spark moves no limit past a script. It would call an async UDF for far more rows than are read, and after a sort it
 * might not give the first rows. This repeats the limit below.
 */
export function withLimitBelowUdfs(plan: Limit, names: Names, services: LimitServices): Limit {
  if (!plan.limit || plan.offset) return plan;
  const input = limitedBelow(plan.input, plan.limit, names, services);
  return input ? { ...plan, input } : plan;
}
