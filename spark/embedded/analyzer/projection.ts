import { SparkError } from '../../plan/errors.js';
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
import type { Analyzed, Definition, Generate, Project } from '../resolved/relation.js';
import { implicitCast } from '../types/coercion.js';
import type { Context } from './context.js';
import { type Item, asItems, itemName, withExpression } from './items.js';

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

export function generatedColumns(
  generator: Operation,
  names: readonly string[] | undefined,
  outer: boolean,
): Attribute[] {
  const { fields } = (generator.type as ArrayType).elementType as StructType;
  if (names && names.length !== fields.length) {
    throw new SparkError(
      'UDTF_ALIAS_NUMBER_MISMATCH',
      `${describe(generator)} makes ${fields.length} columns, but has ${names.length} names.`,
    );
  }
  return fields.map(({ name, dataType, nullable }, index) =>
    newAttribute(names?.[index] ?? name, dataType, nullable || outer || generator.outer === true),
  );
}

/** Gives each row of `input` once for each row that the generator makes of it. With `outer`, at least once. */
export function generate(
  input: Analyzed,
  generator: Operation,
  columns: readonly Attribute[] = generatedColumns(generator, undefined, false),
  outer = false,
): Generate {
  return {
    kind: 'generate',
    input,
    rows: generator,
    outer: outer || generator.outer === true,
    columns,
    output: [...input.output, ...columns],
    hidden: input.hidden,
  };
}

/** Puts each generator's columns in its place. They come before the other items' windows, which see the new rows. */
export function extractGenerators(source: Analyzed, given: readonly Item[]): { input: Analyzed; items: Item[] } {
  let input = source;
  const items = given.flatMap((item) => {
    const { expression, names } = item;
    if (!hasRole(expression, 'generator')) return [item];
    const columns = item.generated ?? generatedColumns(expression, names, false);
    const windowed = extractWindows(input, [expression]);
    input = generate(windowed.input, windowed.expressions[0] as Operation, columns);
    return asItems(columns);
  });
  return { input, items };
}

/** The plan whose columns are `given`, which hold no aggregates. */
export function project(source: Analyzed, given: readonly Item[]): Project {
  const { input: generated, items } = extractGenerators(source, given);
  const { input, expressions } = extractWindows(
    generated,
    items.map(({ expression }) => expression),
  );
  const definitions: Definition[] = [];
  const output = items.map((original, index) => {
    const item = withExpression(original, expressions[index]);
    const { expression, names, metadata } = item;
    if (expression.kind === 'attribute' && !names && !expression.shownAs && !expression.boundBy) return expression;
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
    const definition = define(expression, itemName(item), metadata);
    definitions.push(definition);
    return definition.attribute;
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
