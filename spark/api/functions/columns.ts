import { checkedText } from '../arguments.js';
import {
  Column,
  type ColumnOrValue,
  columnExpression,
  columnExpressions,
  columnNamed,
  valueExpression,
} from '../column.js';
import type { DataFrame } from '../data-frame.js';
import type { ColumnOrName, PathName } from '../row-types.js';

function toColumn(column: ColumnOrName): Column {
  return new Column(columnExpression(column));
}

/** The column of this name. `a.b` is a field of a struct; a name with a dot in it goes in backticks. */
export function col<const Name extends string>(name: Name): Column<PathName<Name>> {
  return new Column(columnNamed(name));
}

/** The same as `col`. */
export const column = col;

/** A constant. A whole number is an int or a bigint, any other number a double, and a `Date` a timestamp. */
export function lit(value: ColumnOrValue | object): Column {
  return new Column(valueExpression(value));
}

/** An expression written in Spark SQL. */
export function expr(text: string): Column {
  return new Column({ kind: 'sqlText', text: checkedText(text, 'An expression') });
}

/** `value` where a condition holds. Go on with `.when(…)` and `.otherwise(…)`. */
export function when(condition: Column, value: ColumnOrValue): Column {
  return new Column({ kind: 'call', name: 'when', args: [condition, value].map(valueExpression) });
}

/** Calls a function by its name in SQL. */
export function call_function(name: string, ...columns: ColumnOrName[]): Column {
  return new Column({ kind: 'call', name, args: columns.map(columnExpression) });
}

/** Sorts ascending, nulls first. */
export function asc(column: ColumnOrName): Column {
  return toColumn(column).asc();
}

/** Sorts ascending, nulls first. */
export function asc_nulls_first(column: ColumnOrName): Column {
  return toColumn(column).asc_nulls_first();
}

/** Sorts ascending, nulls last. */
export function asc_nulls_last(column: ColumnOrName): Column {
  return toColumn(column).asc_nulls_last();
}

/** Sorts descending, nulls last. */
export function desc(column: ColumnOrName): Column {
  return toColumn(column).desc();
}

/** Sorts descending, nulls first. */
export function desc_nulls_first(column: ColumnOrName): Column {
  return toColumn(column).desc_nulls_first();
}

/** Sorts descending, nulls last. */
export function desc_nulls_last(column: ColumnOrName): Column {
  return toColumn(column).desc_nulls_last();
}

/** A map, from a key, its value, the next key and so on. */
export function create_map(...columns: (ColumnOrName | readonly ColumnOrName[])[]): Column {
  return new Column({ kind: 'call', name: 'map', args: columnExpressions(columns) });
}

/** The URL of the file that the row came from. */
export function input_file_name(): Column {
  return new Column({ kind: 'call', name: 'input_file_name', args: [] });
}

/** Marks a frame as small enough to send to every executor of a join. */
export function broadcast<Row>(frame: DataFrame<Row>): DataFrame<Row> {
  return frame.hint('broadcast');
}
