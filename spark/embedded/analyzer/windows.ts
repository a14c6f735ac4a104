import { SparkError } from '../../plan/errors.js';
import type { WindowSpec, Windowed } from '../../plan/expression.js';
import { quoteName } from '../../plan/types.js';
import { BUILT_INS } from '../functions/registry.js';
import { describe, describeOrder } from '../resolved/describe.js';
import { type Resolved, contains } from '../resolved/expression.js';
import { orderTerm } from '../sql/ordering.js';
import { withClause } from './aggregate-clauses.js';
import { resolveCall } from './calls.js';
import { asOrder, parsed, resolveExpression } from './expressions.js';
import type { Scope } from './scope.js';
import { resolveFrame } from './window-frames.js';

function findSpec(spec: WindowSpec | string, scope: Scope): WindowSpec {
  const found = typeof spec === 'string' ? scope.windows?.get(spec.toLowerCase()) : spec;
  if (!found)
    throw new SparkError('MISSING_WINDOW_SPECIFICATION', `No WINDOW clause defines ${quoteName(spec as string)}.`);
  return found;
}

function windowClause(partitions: readonly string[], orders: readonly string[], frame: string): string {
  const partitionBy = partitions.length > 0 ? `PARTITION BY ${partitions.join(', ')} ` : '';
  return `(${partitionBy}${orders.length > 0 ? `ORDER BY ${orders.join(', ')} ` : ''}${frame})`;
}

export function resolveWindow(window: Windowed, scope: Scope): Resolved {
  const call = parsed(window.child);
  const name = call.kind === 'call' ? call.name.toLowerCase() : '';
  const role = BUILT_INS.get(name)?.role;
  if (call.kind !== 'call' || (role !== 'aggregate' && role !== 'window')) {
    throw new SparkError(
      'UNSUPPORTED_EXPR_FOR_WINDOW',
      `${describe(resolveExpression(call, scope))} is neither an aggregate nor a window function.`,
    );
  }
  if (call.distinct)
    throw new SparkError(
      'DISTINCT_WINDOW_FUNCTION_UNSUPPORTED',
      'DISTINCT cannot go with a window. Try size(collect_set(…) OVER …).',
    );
  const spec = findSpec(window.spec, scope);
  const partitions = spec.partitionBy.map((key) => resolveExpression(key, scope));
  const orders = spec.orderBy.map((order) => asOrder(resolveExpression(order.child, scope), order));
  if (role === 'window' && orders.length === 0)
    throw new SparkError('WINDOW_FUNCTION_FRAME_NOT_ORDERED', `${name} needs a window with an ORDER BY.`);
  const inner = resolveCall(call, scope, true);
  const frame = resolveFrame(call, spec, orders, scope);

  const windowed = withClause(inner, {
    variant: `${partitions.length} ${orders.map(({ descending, nullsFirst }) => [descending, nullsFirst].join()).join()} ${frame.sql}`,
    args: [...partitions, ...orders.map(({ expression }) => expression)],
    changes: {
      role: 'window',
      window: [...partitions.map(() => ({ descending: false, nullsFirst: true })), ...orders],
    },
    amend(parts, keys, emit) {
      const terms = orders.map((order, index) =>
        orderTerm(keys[partitions.length + index], order.expression.type, order, emit),
      );
      return { ...parts, over: windowClause(keys.slice(0, partitions.length).map(String), terms, frame.sql) };
    },
  });
  if (contains(windowed, 'generator'))
    throw new SparkError('UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS', 'A window function cannot hold a generator.');
  return {
    ...windowed,
    shownAs: () =>
      `${describe(inner)} OVER ${windowClause(partitions.map(describe), orders.map(describeOrder), frame.text)}`,
  };
}
