import { namedArguments } from '../arguments.js';
import { type Column, type ColumnOrValue } from '../column.js';
import type { ColumnOrName } from '../row-types.js';
import { callOn } from './calls.js';

interface NeighbourOptions {
  offset?: number;
  default?: ColumnOrValue;
}

function neighbour(name: string, column: ColumnOrName, args: readonly unknown[]): Column {
  const { offset = 1, default: fallback } = namedArguments<NeighbourOptions>(name, ['offset', 'default'], args);
  return callOn(name, column, [offset, fallback]);
}

/** The value `offset` rows before this one, or the default where there is none. */
export function lag(
  column: ColumnOrName,
  offset?: number | NeighbourOptions,
  defaultValue?: ColumnOrValue | NeighbourOptions,
): Column;
export function lag(column: ColumnOrName, ...args: unknown[]): Column {
  return neighbour('lag', column, args);
}

/** The value `offset` rows after this one, or the default where there is none. */
export function lead(
  column: ColumnOrName,
  offset?: number | NeighbourOptions,
  defaultValue?: ColumnOrValue | NeighbourOptions,
): Column;
export function lead(column: ColumnOrName, ...args: unknown[]): Column {
  return neighbour('lead', column, args);
}

interface WindowOptions {
  slideDuration?: string;
  startTime?: string;
}

/** The span of time, such as `'10 minutes'` long, that holds a timestamp. With a shorter slide, a row is in several. */
export function window(
  timeColumn: ColumnOrName,
  windowDuration: string,
  slideDuration?: string | WindowOptions,
  startTime?: string | WindowOptions,
): Column;
export function window(timeColumn: ColumnOrName, windowDuration: string, ...args: unknown[]): Column {
  const { slideDuration = windowDuration, startTime } = namedArguments<WindowOptions>(
    'window',
    ['slideDuration', 'startTime'],
    args,
  );
  return callOn('window', timeColumn, [windowDuration, slideDuration, startTime]);
}

/** A grouping key for runs of rows that follow each other within a gap, such as `'5 minutes'`. */
export function session_window(timeColumn: ColumnOrName, gapDuration: string | Column): Column {
  return callOn('session_window', timeColumn, [gapDuration]);
}
