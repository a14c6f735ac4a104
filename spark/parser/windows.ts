import type { FrameBound, WindowFrame, WindowSpec } from '../plan/expression.js';
import type { Cursor } from './cursor.js';
import { readSortOrder } from './items.js';
import { readExpression, readValue } from './operators.js';

function readBound(cursor: Cursor): FrameBound {
  if (cursor.accept('CURRENT', 'ROW')) return { kind: 'currentRow' };
  if (cursor.accept('UNBOUNDED', 'PRECEDING')) return { kind: 'unboundedPreceding' };
  if (cursor.accept('UNBOUNDED', 'FOLLOWING')) return { kind: 'unboundedFollowing' };
  const offset = readValue(cursor);
  return { kind: cursor.expectAny('PRECEDING', 'FOLLOWING') === 'PRECEDING' ? 'preceding' : 'following', offset };
}

function readFrame(cursor: Cursor): WindowFrame | undefined {
  const keyword = cursor.acceptAny('ROWS', 'RANGE');
  if (!keyword) return undefined;
  const unit = keyword === 'ROWS' ? 'rows' : 'range';
  if (!cursor.accept('BETWEEN')) return { unit, lower: readBound(cursor), upper: { kind: 'currentRow' } };
  const lower = readBound(cursor);
  cursor.expect('AND');
  return { unit, lower, upper: readBound(cursor) };
}

/** Reads a window's definition, or the name of one. */
export function readWindow(cursor: Cursor): WindowSpec | string {
  if (!cursor.sees('(')) return cursor.name();
  return cursor.inBrackets(() => {
    if (cursor.seesName() && cursor.peek(1).key === ')') return cursor.name();
    const partitioned = ['PARTITION', 'DISTRIBUTE', 'CLUSTER'].some((keyword) => cursor.accept(keyword, 'BY'));
    const partitionBy = partitioned ? cursor.list(() => readExpression(cursor)) : [];
    const ordered = cursor.accept('ORDER', 'BY') || cursor.accept('SORT', 'BY');
    const orderBy = ordered ? cursor.list(() => readSortOrder(cursor)) : [];
    return { partitionBy, orderBy, frame: readFrame(cursor) };
  });
}

/** Reads a WINDOW clause, if one comes next. Names are in lower case. */
export function readWindowClause(cursor: Cursor): Map<string, WindowSpec> | undefined {
  if (!cursor.accept('WINDOW')) return undefined;
  const first = cursor.peek();
  const written = cursor.list(() => {
    const name = cursor.name().toLowerCase();
    cursor.expect('AS');
    return [name, readWindow(cursor)] as const;
  });
  const byName = new Map(written);
  if (byName.size < written.length)
    throw cursor.error('INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION', 'A window is defined twice.', first);
  return new Map(
    written.map(([name, window]) => {
      const spec = typeof window === 'string' ? byName.get(window.toLowerCase()) : window;
      if (typeof spec === 'object') return [name, spec];
      throw cursor.error(
        'INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE',
        `The window ${name} names no window with a definition.`,
        first,
      );
    }),
  );
}
