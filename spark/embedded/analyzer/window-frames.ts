import { SparkError, unsupported } from '../../plan/errors.js';
import type { Call, FrameBound, WindowFrame, WindowSpec } from '../../plan/expression.js';
import {
  BIGINT,
  DOUBLE,
  type DataType,
  isAnsiInterval,
  isDatetime,
  isIntegral,
  isNumeric,
  sameType,
  sqlString,
} from '../../plan/types.js';
import { describe } from '../resolved/describe.js';
import type { ResolvedOrder } from '../resolved/relation.js';
import { literalSql } from '../sql/text.js';
import { implicitCast, typeMismatch } from '../types/coercion.js';
import { constantValue } from './context.js';
import { resolveExpression } from './expressions.js';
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

function resolveFrameBound(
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
    if (
      key.kind === 'timestamp' &&
      zone.fixedOffset === undefined &&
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

/** Spark shows `lag` and `lead` with a frame of the one row that they read. */
function offsetFrameText(name: string, call: Call, scope: Scope): string {
  if (name === 'counter_diff') return 'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW';
  const given = call.args[1];
  const offset =
    given && given.kind !== 'namedArgument'
      ? Number(constantValue(resolveExpression(given, scope), scope.context, `The offset of ${name}`))
      : 1;
  const bound = `${name === 'lead' ? offset : 0 - offset} FOLLOWING`;
  return `ROWS BETWEEN ${bound} AND ${bound}`;
}

/** A window's frame, in DuckDB's SQL and as it stands in a column's name. */
export function resolveFrame(
  call: Call,
  spec: WindowSpec,
  orders: readonly ResolvedOrder[],
  scope: Scope,
): { sql: string; text: string } {
  const name = call.name.toLowerCase();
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
  const [from, to] = [lower, upper].map((bound) => resolveFrameBound(bound, unit, orders, scope));
  if (from.position > to.position || from.position === Infinity || to.position === -Infinity) {
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', 'A frame cannot start after it ends.');
  }
  const between = (start: string, end: string): string => `${unit.toUpperCase()} BETWEEN ${start} AND ${end}`;
  // The DataFrame API has no PRECEDING, only negative offsets.
  const [start, end] = [from, to].map(({ text }) =>
    call.origin ? text : text.replace(/^(\d+) PRECEDING/, '-$1 FOLLOWING'),
  );
  return {
    sql: between(from.sql, to.sql),
    text: OFFSETS.has(name) ? offsetFrameText(name, call, scope) : between(start, end),
  };
}
