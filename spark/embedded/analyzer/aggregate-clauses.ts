import { describe } from '../resolved/describe.js';
import { type Operation, type Resolved, hasRole, isFoldable, mapArgs, operation } from '../resolved/expression.js';
import { mayFail } from '../resolved/failures.js';
import type { AggregateParts, Emitter, Operand } from '../sql/emitter.js';
import { when } from '../sql/text.js';

export interface Clause {
  /** Tells this clause from others in a semantic key. */
  readonly variant: string;
  readonly args: readonly Resolved[];
  readonly changes?: Partial<Operation>;
  amend(parts: AggregateParts, args: readonly Operand[], emit: Emitter): AggregateParts;
}

/** Adds a clause to each aggregate or window call that a function was built from. */
export function withClause(expression: Resolved, clause: Clause): Resolved {
  if (!hasRole(expression, 'aggregate') && !(hasRole(expression, 'window') && !expression.window)) {
    return mapArgs(expression, (arg) => withClause(arg, clause));
  }
  const own = expression.args.length;
  return {
    ...expression,
    ...clause.changes,
    variant: `${expression.variant ?? ''} ${clause.variant}`,
    args: [...expression.args, ...clause.args],
    lower: (operands, emit) =>
      expression.lower(operands.slice(0, own), {
        ...emit,
        aggregate: (parts) => emit.aggregate(clause.amend(parts, operands.slice(own), emit)),
      }),
  };
}

/** DuckDB computes an aggregate's arguments before its FILTER, even for the rows on which they would fail. */
function onlyWhere(filter: Resolved, expression: Resolved): Resolved {
  if (!hasRole(expression, 'aggregate')) return mapArgs(expression, (arg) => onlyWhere(filter, arg));
  return mapArgs(expression, (arg) =>
    mayFail(arg) && !isFoldable(arg)
      ? operation('when', arg.type, [filter, arg], (parts) => when(...parts), { nullable: true })
      : arg,
  );
}

export function withAggregateClauses(call: Resolved, distinct: boolean, filter: Resolved | undefined): Resolved {
  const amended = withClause(filter ? onlyWhere(filter, call) : call, {
    variant: `${distinct} ${filter !== undefined}`,
    args: filter ? [filter] : [],
    amend: (parts, where) => ({
      ...parts,
      distinct: parts.distinct ?? distinct,
      where: [...(parts.where ?? []), ...where],
    }),
  });
  return { ...amended, shownAs: () => describe(call) + (filter ? ` FILTER (WHERE ${describe(filter)})` : '') };
}
