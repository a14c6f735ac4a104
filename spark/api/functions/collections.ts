import type { Call } from '../../plan/expression.js';
import { namedArguments, spread } from '../arguments.js';
import { Column, type ColumnOrValue, columnExpression, valueExpression } from '../column.js';
import type { DataFrame } from '../data-frame.js';
import type { ColumnOrName } from '../row-types.js';

function callOf(name: string, column: ColumnOrName, values: readonly unknown[], clauses: Partial<Call> = {}): Column {
  const given = values.slice(0, values.findLastIndex((value) => value !== undefined) + 1);
  return new Column({
    kind: 'call',
    name,
    args: [columnExpression(column), ...given.map(valueExpression)],
    ...clauses,
  });
}

/** A map, from a key, its value, the next key and so on. */
export function create_map(...columns: (ColumnOrName | readonly ColumnOrName[])[]): Column {
  return new Column({ kind: 'call', name: 'map', args: spread(columns).map(columnExpression) });
}

/** The mean of the values. */
export function mean(column: ColumnOrName): Column {
  return callOf('avg', column, []);
}

/** The different values that are not null, joined into one. */
export function listagg_distinct(column: ColumnOrName, delimiter?: ColumnOrValue): Column {
  return callOf('listagg', column, [delimiter], { distinct: true });
}

/** The different values that are not null, joined into one. */
export function string_agg_distinct(column: ColumnOrName, delimiter?: ColumnOrValue): Column {
  return callOf('string_agg', column, [delimiter], { distinct: true });
}

interface NeighbourOptions {
  offset?: number;
  default?: ColumnOrValue;
}

function neighbour(name: string, column: ColumnOrName, args: readonly unknown[]): Column {
  const { offset = 1, default: fallback } = namedArguments<NeighbourOptions>(name, ['offset', 'default'], args);
  return callOf(name, column, [offset, fallback]);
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
  return callOf('window', timeColumn, [windowDuration, slideDuration, startTime]);
}

/** A grouping key for runs of rows that follow each other within a gap, such as `'5 minutes'`. */
export function session_window(timeColumn: ColumnOrName, gapDuration: string | Column): Column {
  return callOf('session_window', timeColumn, [gapDuration]);
}

/** The URL of the file that the row came from. */
export function input_file_name(): Column {
  return new Column({ kind: 'call', name: 'input_file_name', args: [] });
}

/** Marks a frame as small enough to send to every executor of a join. */
export function broadcast<Row>(frame: DataFrame<Row>): DataFrame<Row> {
  return frame.hint('broadcast');
}
