import { SparkError } from '../../plan/errors.js';
import type { Expression } from '../../plan/expression.js';
import type { Limit } from '../../plan/relation.js';
import { sqlString } from '../../plan/types.js';
import type { Analyzed } from '../resolved/relation.js';
import { type Context, constantValue } from './context.js';
import { resolveExpression } from './expressions.js';
import { ONE_ROW, scopeOf } from './scope.js';

function rowCount(expression: Expression, clause: string, context: Context): number {
  const resolved = resolveExpression(expression, scopeOf(ONE_ROW, context));
  const invalid = (fault: string, message: string): Error =>
    new SparkError(`INVALID_LIMIT_LIKE_EXPRESSION.${fault}`, `${clause} ${message}.`);
  const count = constantValue(resolved, context, clause, 'INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE') as
    number | null;
  if (resolved.type.kind !== 'int') throw invalid('DATA_TYPE', `takes an INT, not ${sqlString(resolved.type)}`);
  if (count === null || count < 0)
    throw invalid(count === null ? 'IS_NULL' : 'IS_NEGATIVE', `takes 0 or more, not ${count}`);
  return count;
}

export function analyzeLimit(node: Limit, input: Analyzed, context: Context): Analyzed {
  const limit = node.limit && rowCount(node.limit, 'LIMIT', context);
  const offset = node.offset ? rowCount(node.offset, 'OFFSET', context) : 0;
  return { kind: 'limit', input, limit, offset, output: input.output, hidden: input.hidden };
}
