import { parseExpression } from '../../parser/parse.js';
import type { Functions, Relation, Views } from '../../plan/relation.js';
import { rewriteExpressions } from '../encode/rewrite.js';
import { wordsIn } from '../views.js';

/** What the SQL text in a step may name. */
export interface Names {
  readonly views: Views;
  readonly functions: Functions;
}

export function callsUdf(text: string, { functions }: Names): boolean {
  return (
    functions.size > 0 &&
    [...wordsIn(text)].some(
      (word) => functions.has(word) && new RegExp(`\\b${word.replace(/\W/g, '.')}\`?\\s*\\(`, 'i').test(text),
    )
  );
}

/** Spark knows no JavaScript function, so SQL that calls one is parsed here. */
export function withRegisteredUdfs<Step extends Relation>(step: Step, names: Names): Step {
  if (names.functions.size === 0) return step;
  const parsed = rewriteExpressions(step, (node) =>
    node.kind === 'sqlText' && callsUdf(node.text, names) ? parseExpression(node.text) : node,
  );
  return rewriteExpressions(parsed, (node) => {
    const fn = node.kind === 'call' && names.functions.get(node.name.toLowerCase());
    return fn ? { kind: 'javascript', fn, args: node.args } : node;
  });
}
