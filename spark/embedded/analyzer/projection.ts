import { SparkError } from '../../plan/errors.js';
import type { Expression } from '../../plan/expression.js';
import type { ArrayType, DataType, Metadata, StructType } from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import {
  type Attribute,
  type Operation,
  type Resolved,
  contains,
  hasRole,
  mapArgs,
  newAttribute,
  withNewId,
} from '../resolved/expression.js';
import type { Analyzed, Definition, Project } from '../resolved/relation.js';
import { implicitCast } from '../types/coercion.js';
import type { Context } from './context.js';
import { parsed, resolveExpression } from './expressions.js';
import type { Scope } from './scope.js';
import { expandStar } from './stars.js';

/** One entry of a select list. Without names, it is named after its expression. */
export interface Item {
  readonly expression: Resolved;
  readonly names?: readonly string[];
  readonly metadata?: Metadata;
}

/** Items that pass these columns on as they are. */
export function asItems(columns: readonly Attribute[]): Item[] {
  return columns.map((expression) => ({ expression }));
}

export function itemName({ expression, names }: Item): string {
  return names?.[0] ?? describe(expression);
}

/** A column keeps its name through casts, and a struct's field is named by the last part of its path. */
function ownName(written: Expression, underCast = false): string | undefined {
  if (written.kind === 'cast') return ownName(parsed(written.child), true);
  if (written.kind === 'alias') return written.names[0];
  return written.kind === 'column' && (!underCast || written.name.length <= 2) ? written.name.at(-1) : undefined;
}

export function resolveItem(given: Expression, scope: Scope): Item {
  const written = parsed(given);
  if (written.kind === 'alias') {
    let child = parsed(written.child);
    while (child.kind === 'alias') child = parsed(child.child);
    return { expression: resolveExpression(child, scope), names: written.names, metadata: written.metadata };
  }
  const expression = resolveExpression(written, scope);
  const isPlain =
    written.kind === 'column' &&
    expression.kind === 'attribute' &&
    !expression.boundBy &&
    expression.name === written.name.at(-1);
  const name = isPlain ? undefined : ownName(written);
  const castsField = written.kind === 'cast' && name !== undefined && describe(expression).includes(`.${name} AS `);
  return { expression, names: name === undefined || castsField ? undefined : [name] };
}

/** Resolves a select list. An item may use the aliases before it, where no column has that name. */
export function resolveItems(items: readonly Expression[], scope: Scope): Item[] {
  const aliases = { attributes: [] as Attribute[], meanings: new Map<number, Resolved>() };
  const withAliases: Scope = { ...scope, namespaces: () => [...scope.namespaces(), aliases] };
  return items.map(parsed).flatMap((written): Item[] => {
    if (written.kind === 'star') {
      return expandStar(written, scope).map(({ name, expression }) =>
        expression.kind === 'attribute' ? { expression } : { expression, names: [name] },
      );
    }
    const item = resolveItem(written, withAliases);
    if (written.kind === 'alias' && !hasRole(item.expression, 'generator')) {
      const attribute = newAttribute(written.names[0], item.expression.type, true);
      aliases.attributes.push(attribute);
      aliases.meanings.set(attribute.id, {
        ...item.expression,
        shownAs: () => `lateralAliasReference(${attribute.name})`,
      });
    }
    return [item];
  });
}

export function define(expression: Resolved, name = '', metadata?: Metadata): Definition {
  const inherited = expression.kind === 'attribute' ? expression.metadata : undefined;
  return { attribute: newAttribute(name, expression.type, expression.nullable, metadata ?? inherited), expression };
}

export function projectOf(input: Analyzed, definitions: readonly Definition[], output: readonly Attribute[]): Project {
  return { kind: 'project', input, definitions, output, hidden: input.hidden };
}

/** Spark leaves rows sorted by the last window that it computed, and people read their output so. */
function inWindowOrder(input: Analyzed, { args, window = [] }: Operation): Analyzed {
  const orders = window.map(({ descending, nullsFirst }, index) => ({
    descending,
    nullsFirst,
    expression: args[args.length - window.length + index],
  }));
  return orders.length === 0
    ? input
    : { kind: 'sort', incidental: true, input, orders, output: input.output, hidden: input.hidden };
}

/** Computes the window functions in `expressions` first, a layer for each depth of nesting. */
export function extractWindows(
  source: Analyzed,
  expressions: readonly Resolved[],
): { input: Analyzed; expressions: readonly Resolved[] } {
  let input = source;
  let remaining = expressions;
  while (remaining.some((expression) => contains(expression, 'window'))) {
    const definitions: Definition[] = [];
    const extract = (expression: Resolved): Resolved => {
      if (!contains(expression, 'window')) return expression;
      if (!hasRole(expression, 'window') || expression.args.some((arg) => contains(arg, 'window')))
        return mapArgs(expression, extract);
      return definitions[definitions.push(define(expression)) - 1].attribute;
    };
    remaining = remaining.map(extract);
    input = inWindowOrder(projectOf(input, definitions, input.output), definitions.at(-1)!.expression as Operation);
  }
  return { input, expressions: remaining };
}

/** Gives each row of `input` once for each row that the generator makes of it. */
export function generate(
  input: Analyzed,
  generator: Operation,
  names: readonly string[] | undefined,
  outer: boolean,
  qualifier?: string,
): Analyzed & { columns: readonly Attribute[] } {
  const { fields } = (generator.type as ArrayType).elementType as StructType;
  if (names && names.length !== fields.length) {
    throw new SparkError(
      'UDTF_ALIAS_NUMBER_MISMATCH',
      `${describe(generator)} makes ${fields.length} columns, but has ${names.length} names.`,
    );
  }
  const keepsEmpty = outer || generator.outer === true;
  const columns = fields.map(({ name, dataType, nullable }, index) => ({
    ...newAttribute(names?.[index] ?? name, dataType, nullable || keepsEmpty),
    qualifier,
  }));
  return {
    kind: 'generate',
    input,
    rows: generator,
    outer: keepsEmpty,
    columns,
    output: [...input.output, ...columns],
    hidden: input.hidden,
  };
}

/** Names are fixed before an expression is rewritten, as a rewritten one would be named otherwise. */
export function withExpression(item: Item, expression: Resolved): Item {
  if (expression === item.expression || hasRole(expression, 'generator')) return { ...item, expression };
  const sameColumn = expression.kind === 'attribute' && item.expression.kind === 'attribute' && !item.names;
  return sameColumn
    ? { expression: { ...(item.expression as Attribute), nullable: expression.nullable } }
    : { ...item, expression, names: item.names ?? [itemName(item)] };
}

/** The plan whose columns are `items`, which hold no aggregates. */
export function project(source: Analyzed, items: readonly Item[]): Project {
  const extracted = extractWindows(
    source,
    items.map(({ expression }) => expression),
  );
  let { input } = extracted;
  const definitions: Definition[] = [];
  const output: Attribute[] = [];
  items.forEach((original, index) => {
    const item = withExpression(original, extracted.expressions[index]);
    const { expression, names, metadata } = item;
    if (expression.kind === 'attribute' && !names && !expression.shownAs && !expression.boundBy)
      output.push(expression);
    else if (hasRole(expression, 'generator')) {
      const generated = generate(input, expression, names, false);
      input = generated;
      output.push(...generated.columns);
    } else {
      if (contains(expression, 'generator'))
        throw new SparkError(
          'UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS',
          `A generator must stand alone, and not inside ${describe(expression)}.`,
        );
      if (names && names.length > 1)
        throw new SparkError(
          'MULTI_ALIAS_WITHOUT_GENERATOR',
          `${describe(expression)} is one column, but has ${names.length} names.`,
        );
      output.push(definitions[definitions.push(define(expression, itemName(item), metadata)) - 1].attribute);
    }
  });
  return projectOf(input, definitions, output);
}

/** The plan with its columns cast, by position. A column that appears twice gets two identities. */
export function castColumns(plan: Analyzed, types: readonly DataType[], context: Context): Analyzed {
  const seen = new Set<number>();
  const items = plan.output.map((attribute, index): Item => {
    const expression = implicitCast(attribute, types[index], context.analysis.zone);
    const unchanged = expression === attribute && !seen.has(attribute.id);
    seen.add(attribute.id);
    return unchanged ? { expression } : { expression, names: [attribute.name] };
  });
  return items.some(({ names }) => names) ? project(plan, items) : plan;
}

/** The same plan with new identities for its columns. */
export function reborn(input: Analyzed): Analyzed {
  const { output, hidden = [] } = input;
  const originals = new Map([...output, ...hidden].map((attribute) => [attribute.id, attribute]));
  const fresh = new Map([...originals].map(([id, attribute]) => [id, withNewId(attribute)]));
  const renew = (attribute: Attribute): Attribute => ({ ...attribute, id: fresh.get(attribute.id)!.id });
  const definitions = [...originals].map(([id, expression]) => ({ attribute: fresh.get(id)!, expression }));
  return {
    kind: 'project',
    input,
    definitions,
    output: output.map(renew),
    hidden: hidden.map(renew),
    reborn: fresh,
    opaque: true,
  };
}
