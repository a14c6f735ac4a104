import { SparkError } from '../../plan/errors.js';
import { type Expression, column } from '../../plan/expression.js';
import type { Drop, Rename, WithColumns } from '../../plan/relation.js';
import { quoteName, sameName } from '../../plan/types.js';
import type { Attribute, Resolved } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { boundAttribute, descendantsOf } from './bound-columns.js';
import type { Context } from './context.js';
import { resolveExpression } from './expressions.js';
import { missingAggregation } from './grouping.js';
import { type Item, resolveItems } from './items.js';
import { project, projectOf } from './projection.js';
import { type Scope, findName, scopeOf } from './scope.js';
import { groupAndProject, hasAggregate } from './select.js';
import { withTimeWindow } from './time-windows.js';

/** Each new column takes the place of those of its name, or else goes last. */
function withReplacements(columns: readonly Attribute[], fresh: readonly Attribute[]): Attribute[] {
  const byKey = new Map(fresh.map((attribute) => [attribute.key, attribute]));
  const kept = columns.map((attribute) => byKey.get(attribute.key) ?? attribute);
  return [...kept, ...fresh.filter((attribute) => !kept.includes(attribute))];
}

export function analyzeWithColumns(node: WithColumns, input: Analyzed, context: Context): Analyzed {
  const [{ columns }, source] = withTimeWindow(node, input, context);
  const fresh = new Map<string, Item>();
  for (const item of resolveItems(columns, scopeOf(source, context))) {
    const [name] = item.names!;
    if (fresh.has(name.toLowerCase()))
      throw new SparkError('COLUMN_ALREADY_EXISTS', `The column ${quoteName(name)} is given twice.`);
    if (node.onlyReplaces) resolveExpression(column(name), scopeOf(input, context));
    fresh.set(name.toLowerCase(), item);
  }
  const items = [...fresh.values()];
  // Only the new columns are projected, so that each call of a long chain does little for the others.
  const plan = hasAggregate(items) ? groupAndProject(source, [], undefined, items) : project(source, items);
  const stray = hasAggregate(items) && input.output.find(({ key }) => !fresh.has(key));
  if (stray) throw missingAggregation(false)(stray);
  return { ...plan, output: withReplacements(input.output, plan.output) };
}

export function analyzeRename({ pairs }: Rename, input: Analyzed): Analyzed {
  const items = input.output.map((expression): Item => {
    const name = pairs.reduce((current, [from, to]) => (sameName(current, from) ? to : current), expression.name);
    return name === expression.name ? { expression } : { expression, names: [name] };
  });
  return project(input, items);
}

function columnsToDrop(column: string | Expression, scope: Scope): readonly Resolved[] {
  if (typeof column === 'string') return scope.input.output.filter(({ name }) => sameName(name, column));
  if (column.kind !== 'column') return [];
  if (column.frame)
    return descendantsOf(boundAttribute(column.name, column.frame, scope).attribute, column.frame, scope).slice(0, 1);
  const found = findName(column.name, scope);
  return found ? [found] : [];
}

export function analyzeDrop({ columns }: Drop, input: Analyzed, context: Context): Analyzed {
  const scope = scopeOf(input, context);
  const dropped = new Set(
    columns.flatMap((column) => columnsToDrop(column, scope)).map((found) => found.kind === 'attribute' && found.id),
  );
  return projectOf(
    input,
    [],
    input.output.filter(({ id }) => !dropped.has(id)),
  );
}

/** Gives a plan a name that qualifies its columns, new column names, or both. */
export function named(source: Analyzed, name: string | undefined, columns?: readonly string[]): Analyzed {
  if (columns && columns.length !== source.output.length) {
    throw new SparkError(
      'ASSIGNMENT_ARITY_MISMATCH',
      `There are ${source.output.length} columns, but ${columns.length} names.`,
    );
  }
  const input = columns
    ? project(
        source,
        source.output.map((expression, index) => ({ expression, names: [columns[index]] })),
      )
    : source;
  if (name === undefined) return input;
  return {
    kind: 'project',
    input,
    definitions: [],
    opaque: true,
    output: input.output.map((attribute) => ({ ...attribute, qualifier: name })),
  };
}
