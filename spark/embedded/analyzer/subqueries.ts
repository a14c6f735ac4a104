import { SparkError } from '../../plan/errors.js';
import type { Subquery } from '../../plan/expression.js';
import { BOOLEAN, sqlString } from '../../plan/types.js';
import { comparisonType } from '../functions/comparison.js';
import { subqueryTest } from '../functions/logic.js';
import { standingFor } from '../resolved/describe.js';
import type { Resolved } from '../resolved/expression.js';
import { implicitCast, typeMismatch } from '../types/coercion.js';
import { analyzeInside } from './analyze.js';
import { resolveExpression } from './expressions.js';
import { castColumns } from './projection.js';
import { OuterQuery, type Scope } from './scope.js';

export function resolveSubquery(subquery: Subquery, scope: Scope): Resolved {
  const found = subqueryNode(subquery, scope);
  return subquery.form === 'in' ? standingFor(found, subqueryTest('in subquery', found)) : found;
}

function subqueryNode({ form, query, values, origin }: Subquery, scope: Scope): Resolved {
  const { zone } = scope.context.analysis;
  const outer = new OuterQuery(scope);
  const plan = analyzeInside(outer, query, scope.context);
  const captures = outer.captures.map(({ attribute }) => attribute);
  const args = outer.captures.map(({ expression }) => expression);
  const text = origin?.text.slice(origin.start, origin.end);
  const node = {
    kind: 'subquery',
    form,
    plan,
    text,
    captures,
    args,
    type: BOOLEAN,
    nullable: form !== 'exists',
  } as const;
  if (form === 'exists') return node;
  const width = plan.output.length;
  if (form === 'scalar') {
    if (width === 1) return { ...node, type: plan.output[0].type };
    throw new SparkError(
      'INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN',
      `A subquery that stands for a value has one column, not ${width}.`,
    );
  }
  if (values.length !== width)
    throw typeMismatch(
      'IN_SUBQUERY_LENGTH_MISMATCH',
      `IN has ${values.length} values on its left, but the subquery has ${width} columns.`,
    );
  const left = values.map((value, index) => {
    const [own, other] = [resolveExpression(value, scope), plan.output[index]];
    const type = comparisonType([own, other], 'IN');
    if (!type)
      throw typeMismatch(
        'IN_SUBQUERY_DATA_TYPE_MISMATCH',
        `IN cannot compare ${sqlString(own.type)} with ${sqlString(other.type)}.`,
      );
    return implicitCast(own, type, zone);
  });
  return {
    ...node,
    plan: castColumns(
      plan,
      left.map(({ type }) => type),
      scope.context,
    ),
    args: [...args, ...left],
  };
}
