import type { MlStore, MlTransform } from '../../plan/relation.js';
import type { Attribute, Resolved } from '../resolved/expression.js';
import { type Analyzed, schemaOf } from '../resolved/relation.js';
import type { Context } from './context.js';
import { asItems, resolveItem } from './items.js';
import { project, projectOf } from './projection.js';
import { orderOf } from './sampling.js';
import { scopeOf } from './scope.js';

/** How the columns that ML stages have just added are computed, by their identity. */
const recipes = new WeakMap<readonly Attribute[], ReadonlyMap<number, Resolved>>();

/**
 * A stage's function takes the recipe of an earlier stage's column in place of the column. The two then run as one
 * call, and a column that nobody else reads is never built.
 */
export function analyzeMlTransform({ stage }: MlTransform, source: Analyzed, context: Context): Analyzed {
  const known = new Map(recipes.get(source.output));
  const inline = (expression: Resolved): Resolved => {
    if (expression.kind !== 'javascript') return expression;
    const args = expression.args.map((arg) => (arg.kind === 'attribute' ? (known.get(arg.id) ?? arg) : inline(arg)));
    const [{ fn }, [inner]] = [expression, args];
    const joint = inner?.kind === 'javascript' && fn.absorb?.(inner.fn);
    return joint ? { ...expression, fn: joint, args: inner.args } : { ...expression, args };
  };
  let plan = source;
  for (const column of stage.newColumns(schemaOf(source))) {
    const item = resolveItem(column, scopeOf(plan, context));
    const expression = inline(item.expression);
    plan = project(plan, [...asItems(plan.output), { ...item, expression }]);
    if (expression.kind === 'javascript' && !expression.fn.shared) known.set(plan.output.at(-1)!.id, expression);
  }
  recipes.set(plan.output, known);
  return plan;
}

/**
 * A cached step with fewer columns, under one that has them all again. A query that reads only the kept ones is served by
 * the cache, and any other passes it by.
 */
export function analyzeMlStore({ cacheId, keeps, isSampled }: MlStore, source: Analyzed): Analyzed {
  // A sample sorts rows that have no order of their own by every column.
  const keepsAll = isSampled && orderOf(source) !== 'stable';
  const kept = source.output.filter(({ name }) => keepsAll || keeps(name));
  // Arrays that a stage makes cost more to store than to make again, and later stages could no longer absorb it.
  const made = recipes.get(source.output);
  if (kept.some(({ id, type }) => type.kind === 'array' && made?.has(id))) return projectOf(source, [], source.output);
  // The recipes go with the array of columns, and must end here.
  return projectOf({ ...projectOf(source, [], kept), frameId: cacheId }, [], [...source.output]);
}
