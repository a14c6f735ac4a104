import { describe } from '../resolved/describe.js';
import { type Operation, type Resolved, hasRole, mapArgs } from '../resolved/expression.js';
import type { AggregateParts, Emitter, Operand } from '../sql/emitter.js';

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

export function withAggregateClauses(call: Resolved, distinct: boolean, filter: Resolved | undefined): Resolved {
  const amended = withClause(call, {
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
