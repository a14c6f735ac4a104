import { SparkError, unsupported } from '../../plan/errors.js';
import type { Call, FrameBound, WindowFrame, WindowSpec, Windowed } from '../../plan/expression.js';
import {
  BIGINT,
  DOUBLE,
  type DataType,
  isAnsiInterval,
  isDatetime,
  isIntegral,
  isNumeric,
  quoteName,
  sameType,
  sqlString,
} from '../../plan/types.js';
import { BUILT_INS } from '../functions/registry.js';
import { describe } from '../resolved/describe.js';
import { type Resolved, contains } from '../resolved/expression.js';
import type { ResolvedOrder } from '../resolved/relation.js';
import { orderTerm } from '../sql/ordering.js';
import { literalSql } from '../sql/text.js';
import { implicitCast, typeMismatch } from '../types/coercion.js';
import { withClause } from './aggregate-clauses.js';
import { resolveCall } from './calls.js';
import { constantValue } from './context.js';
import { asOrder, parsed, resolveExpression } from './expressions.js';
import type { Scope } from './scope.js';

interface Bound {
  readonly sql: string;
  readonly text: string;
  /** Orders bounds: below zero is before the current row. */
  readonly position: number;
}

const FIXED_BOUNDS = {
  unboundedPreceding: ['UNBOUNDED PRECEDING', -Infinity],
  currentRow: ['CURRENT ROW', 0],
  unboundedFollowing: ['UNBOUNDED FOLLOWING', Infinity],
} as const;

/** Window functions whose frame is their own. */
const RANKING = new Set(['row_number', 'rank', 'dense_rank', 'percent_rank', 'ntile']);
const OFFSETS = new Set(['lag', 'lead', 'counter_diff']);

function findSpec(spec: WindowSpec | string, scope: Scope): WindowSpec {
  const found = typeof spec === 'string' ? scope.windows?.get(spec.toLowerCase()) : spec;
  if (!found)
    throw new SparkError('MISSING_WINDOW_SPECIFICATION', `No WINDOW clause defines ${quoteName(spec as string)}.`);
  return found;
}

/** The type that the offset of a RANGE frame takes. */
function rangeOffsetType(offset: DataType, orders: readonly ResolvedOrder[]): DataType {
  if (orders.length !== 1)
    throw typeMismatch(
      orders.length ? 'RANGE_FRAME_MULTI_ORDER' : 'RANGE_FRAME_WITHOUT_ORDER',
      'A RANGE frame with an offset needs exactly one sort key.',
    );
  const key = orders[0].expression.type;
  if (isNumeric(key) && isNumeric(offset)) return key;
  if ((key.kind === 'date' && offset.kind === 'int') || key.kind === offset.kind) return offset;
  if (
    isDatetime(key) &&
    (offset.kind === 'yearMonthInterval' ||
      (offset.kind === 'dayTimeInterval' && (key.kind !== 'date' || offset.end === 'day')))
  )
    return offset;
  throw typeMismatch(
    'RANGE_FRAME_INVALID_TYPE',
    `A RANGE frame over ${sqlString(key)} cannot have an offset of ${sqlString(offset)}.`,
  );
}

function resolveBound(
  bound: FrameBound,
  unit: WindowFrame['unit'],
  orders: readonly ResolvedOrder[],
  scope: Scope,
): Bound {
  if (!('offset' in bound)) {
    const [text, position] = FIXED_BOUNDS[bound.kind];
    return { sql: text, text, position };
  }
  const { zone } = scope.context.analysis;
  const offset = resolveExpression(bound.offset, scope);
  if (unit === 'rows' && !isIntegral(offset.type))
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', 'A ROWS frame counts whole rows.');
  const type = unit === 'rows' ? BIGINT : rangeOffsetType(offset.type, orders);
  const value = constantValue(implicitCast(offset, type, zone), scope.context, 'The bound of a frame') as
    number | bigint | null;
  if (value === null)
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', 'The bound of a frame cannot be null.');
  const position = Number(value) * (bound.kind === 'preceding' ? -1 : 1);
  const key = orders[0]?.expression.type;
  let size = literalSql(value < 0 ? -value : value, type.kind === 'float' ? DOUBLE : type);
  if (unit === 'range' && isDatetime(key)) {
    const {
      zone: { fixedOffset },
    } = scope.context.analysis;
    if (
      key.kind === 'timestamp' &&
      fixedOffset === undefined &&
      (type.kind === 'yearMonthInterval' || Math.abs(position) >= 86_400e6)
    ) {
      throw unsupported(
        'a RANGE frame of days or months over timestamps in a zone with daylight saving',
        'Order by a timestamp_ntz or by unix_timestamp(…).',
      );
    }
    size = `${type.kind === 'yearMonthInterval' ? 'to_months' : type.kind === 'dayTimeInterval' ? 'to_microseconds' : 'to_days'}(${size})`;
  }
  return {
    sql: `${size} ${position < 0 ? 'PRECEDING' : 'FOLLOWING'}`,
    text: `${describe(offset)} ${bound.kind.toUpperCase()}`,
    position,
  };
}

function resolveFrame(
  name: string,
  spec: WindowSpec,
  orders: readonly ResolvedOrder[],
  scope: Scope,
): { sql: string; text: string } {
  const upTo = orders.length > 0 ? 'currentRow' : 'unboundedFollowing';
  const usual: WindowFrame = {
    unit: orders.length > 0 && !RANKING.has(name) ? 'range' : 'rows',
    lower: { kind: 'unboundedPreceding' },
    upper: { kind: upTo },
  };
  const { unit, lower, upper } = spec.frame ?? usual;
  const isUsual = unit === usual.unit && lower.kind === usual.lower.kind && upper.kind === usual.upper.kind;
  if ((spec.frame && OFFSETS.has(name)) || (!isUsual && (RANKING.has(name) || name === 'cume_dist'))) {
    throw new SparkError(
      'WINDOW_FUNCTION_AND_FRAME_MISMATCH',
      `${name} has a frame of its own. Remove the window's ROWS or RANGE.`,
    );
  }
  const offsetTypes = [lower, upper].flatMap((bound) =>
    'offset' in bound ? [resolveExpression(bound.offset, scope).type] : [],
  );
  if (offsetTypes.some((type) => isAnsiInterval(type) && !sameType(type, offsetTypes[0]))) {
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_DIFF_TYPES', "A frame's bounds must be intervals of the same units.");
  }
  const [from, to] = [lower, upper].map((bound) => resolveBound(bound, unit, orders, scope));
  if (from.position > to.position || from.position === Infinity || to.position === -Infinity) {
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', 'A frame cannot start after it ends.');
  }
  const between = (start: string, end: string): string => `${unit.toUpperCase()} BETWEEN ${start} AND ${end}`;
  return { sql: between(from.sql, to.sql), text: between(from.text, to.text) };
}

/** Spark shows `lag` and `lead` with a frame of the one row that they read. */
function offsetFrameText(name: string, call: Call, scope: Scope): string {
  const given = name === 'counter_diff' ? undefined : call.args[1];
  const offset =
    given && given.kind !== 'namedArgument'
      ? Number(constantValue(resolveExpression(given, scope), scope.context, `The offset of ${name}`))
      : 1;
  const bound = `${name === 'lead' ? offset : 0 - offset} FOLLOWING`;
  return `ROWS BETWEEN ${bound} AND ${bound}`;
}

export function describeOrder({ expression, descending, nullsFirst }: ResolvedOrder): string {
  return `${describe(expression)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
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
  const frame = resolveFrame(name, spec, orders, scope);
  const frameText = OFFSETS.has(name) ? offsetFrameText(name, call, scope) : frame.text;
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
      `${describe(inner)} OVER ${windowClause(partitions.map(describe), orders.map(describeOrder), frameText)}`,
  };
}
