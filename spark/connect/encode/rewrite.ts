import type { Expression } from '../../plan/expression.js';
import type { Relation } from '../../plan/relation.js';

/** The members of a step or an expression that hold no expression of its own. */
const OPAQUE = new Set([
  'input',
  'left',
  'right',
  'frame',
  'query',
  'views',
  'functions',
  'type',
  'fn',
  'source',
  'stage',
  'origin',
  'metadata',
  'options',
  'schema',
  'program',
]);

type Change = (expression: Expression) => Expression;

function rewriteMembers<Node extends object>(node: Node, change: Change): Node {
  const entries = Object.entries(node).map(([key, member]) => [
    key,
    OPAQUE.has(key) ? member : rewrite(member, change),
  ]);
  return Object.fromEntries(entries) as Node;
}

function rewrite(value: unknown, change: Change): unknown {
  if (Array.isArray(value)) return value.map((item) => rewrite(item, change));
  if (typeof value !== 'object' || value === null || (value as Expression).kind === 'literal') return value;
  const rewritten = rewriteMembers(value, change);
  return 'kind' in rewritten ? change(rewritten as Expression) : rewritten;
}

/** A step with each of its own expressions changed, the innermost first. Its inputs and subqueries stay as they are. */
export function rewriteExpressions<Step extends Relation>(step: Step, change: Change): Step {
  return rewriteMembers(step, change);
}

/** Each expression in a step or in another expression, at any depth. */
export function expressionsIn(node: Relation | Expression): Expression[] {
  const found: Expression[] = [];
  rewriteMembers(node, (expression) => (found.push(expression), expression));
  return found;
}
