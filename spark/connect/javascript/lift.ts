import { type Expression, type JavaScriptCall, STAR, alias, column } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';
import { type StructType, field, sameName, structOf } from '../../plan/types.js';
import { packRow, parseRow, rowColumns } from '../../plan/values/json/row-codec.js';
import { expressionsIn, rewriteExpressions } from '../encode/rewrite.js';
import { udfProgram } from './udf-program.js';

/** Steps whose result has the input's columns, and so would have the added ones too. */
const PASSING_STEPS = ['withColumns', 'filter', 'sort', 'distribute'];

function isUdf(node: Expression): node is JavaScriptCall {
  return node.kind === 'javascript' && node.fn.values === 'user';
}

function isInnermost(node: Expression): node is JavaScriptCall {
  return isUdf(node) && !expressionsIn(node).some(isUdf);
}

/** The input's rows, with a column for each call. */
function throughScript(
  input: Relation,
  calls: readonly JavaScriptCall[],
  own: StructType,
  given: StructType,
  results: StructType,
): Relation {
  const udfs = calls.map(({ fn, args }) => ({ fn, argumentCount: args.length }));
  const packed: Relation = {
    kind: 'select',
    input,
    items: [
      alias(packRow([STAR], own), 'first'),
      alias(
        packRow(
          calls.flatMap(({ args }) => args),
          given,
        ),
        'second',
      ),
    ],
  };
  const parsed: Relation = {
    kind: 'select',
    input: { kind: 'pipe', input: packed, program: () => udfProgram(udfs, given) },
    items: [alias(parseRow(column('first'), own), 'row'), alias(parseRow(column('second'), results), 'results')],
  };
  return {
    kind: 'select',
    input: parsed,
    items: [...rowColumns(column('row'), own), ...rowColumns(column('results'), results)],
  };
}

/** A star, or a pattern of names, must not take in the added columns. */
function starWithout(names: readonly string[], pattern = '(?s).*'): Expression {
  const escaped = names.map((name) =>
    name.replace(/\W/gu, (character) => `\\x{${character.codePointAt(0)!.toString(16)}}`),
  );
  return { kind: 'star', pattern: `(?!(?:${escaped.join('|')})$)(?:${pattern})` };
}

/**
 * Spark runs a script over rows, and not inside an expression. So a step's innermost UDFs become columns of its input,
 * and the step reads those. Undefined where it has none.
 */
export async function liftUdfs(
  step: Relation,
  schemaOf: (plan: Relation) => Promise<StructType>,
): Promise<{ input: Relation; step: Relation } | undefined> {
  const calls = 'input' in step ? expressionsIn(step).filter(isInnermost) : [];
  if (!('input' in step) || calls.length === 0) return undefined;
  const own = await schemaOf(step.input);
  const given = await schemaOf({ kind: 'select', input: step.input, items: calls.flatMap(({ args }) => args) });
  const argumentNames = given.fields.map(({ name }) => name);
  const shown = calls.map(({ fn, args }) => `${fn.name}(${argumentNames.splice(0, args.length).join(', ')})`);
  const taken = own.fields.map(({ name }) => name);
  const names = shown.map((name, index) =>
    taken.push(name) && taken.filter((other) => sameName(other, name)).length > 1 ? `${name}#${index}` : name,
  );
  const input = throughScript(
    step.input,
    calls,
    own,
    given,
    structOf(calls.map(({ fn }, index) => field(names[index], fn.returnType))),
  );

  const isLifted = (node: Expression): boolean => node.kind === 'column' && names.includes(node.name[0]);
  const replacements = new Map<Expression, string>();
  const rewritten = rewriteExpressions(step, (node) => {
    if (node.kind === 'star' && !node.target) return starWithout(names, node.pattern);
    if (node.kind === 'call' && node.name === 'count' && node.args[0].kind === 'star' && !node.distinct)
      return { ...node, args: [STAR] };
    if (!isUdf(node) || expressionsIn(node).some((inner) => isUdf(inner) || isLifted(inner))) return node;
    const replacement = column(names[replacements.size]);
    replacements.set(replacement, shown[replacements.size]);
    return replacement;
  });
  const named = (item: Expression): Expression =>
    replacements.has(item) ? alias(item, replacements.get(item)!) : item;
  const over = {
    ...rewritten,
    ...(rewritten.kind === 'select' && { items: rewritten.items.map(named) }),
    input,
    frameId: undefined,
  } as Relation;
  return { input, step: PASSING_STEPS.includes(step.kind) ? { kind: 'drop', input: over, columns: names } : over };
}
