import { alwaysFits } from '../types/cast-rules.js';
import { type Resolved, argsOf, isFoldable } from './expression.js';

const NEVER_FAILING = new Set([
  ...['=', '<', '<=', '>', '>=', '<=>', 'in', 'and', 'or', 'not', 'isnull', 'isnotnull', 'isnan'],
  ...['when', 'coalesce', 'field', 'like', 'contains', 'startswith', 'endswith'],
]);

/** False only where no row can make the expression fail, so that it may be computed for rows that do not need it. */
export function mayFail(expression: Resolved): boolean {
  if (expression.kind === 'constant' || expression.kind === 'attribute') return false;
  if (expression.kind !== 'operation') return true;
  const { name, args, type } = expression;
  const isSafe = name === 'CAST' ? alwaysFits(args[0].type, type) : NEVER_FAILING.has(name);
  return !isSafe || args.some(mayFail);
}

const DIVISIONS = new Set(['/', '%', 'div']);

/** Whether the expression, or a side of it, is a division by what a row holds. */
export function mayDivideByZero(expression: Resolved): boolean {
  const divides = (node: Resolved): boolean =>
    node.kind === 'operation' && DIVISIONS.has(node.name) && !isFoldable(node.args[1]);
  return divides(expression) || argsOf(expression).some(divides);
}
