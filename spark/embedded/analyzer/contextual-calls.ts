import { unsupported } from '../../plan/errors.js';
import type { Call } from '../../plan/expression.js';
import { STRING } from '../../plan/types.js';
import { type Resolved, constant } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';
import { resolveExpression } from './expressions.js';
import { FILE_COLUMN } from './files.js';
import type { Scope } from './scope.js';

/** The file that each row came from. Spark gives an empty name once rows have been grouped or did not come from files. */
function fileName(top: Analyzed): Resolved {
  let plan = top;
  while ('input' in plan && plan.kind !== 'aggregate') plan = plan.input;
  if (plan.kind === 'join' || plan.kind === 'setOperation')
    throw unsupported('input_file_name after a join or a union', 'Add it as a column of each side first.');
  return plan.kind === 'files' ? plan.hidden!.find(({ name }) => name === FILE_COLUMN)! : constant('', STRING);
}

/** Resolves a call that no table entry can: one of a registered UDF, or one that reads the plan around it. */
export function resolveContextual(name: string, call: Call, scope: Scope): Resolved | undefined {
  const fn = scope.context.functions.get(name);
  if (fn) return resolveExpression({ kind: 'javascript', fn, args: call.args }, scope);

  return name === 'input_file_name' && call.args.length === 0
    ? { ...fileName(scope.input), shownAs: () => 'input_file_name()' }
    : undefined;
}
