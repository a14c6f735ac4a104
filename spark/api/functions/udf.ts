import { checkedFunction, namedArguments } from '../arguments.js';
import type { Column } from '../column.js';
import type { AnyValue, ColumnOrName } from '../row-types.js';
import { type DataTypeLike, toDataType } from '../types.js';
import { toColumnFunction } from './column-function.js';
import { call_function } from './columns.js';

/** Applies a JavaScript function to columns. */
export type UserDefinedFunction = (...columns: ColumnOrName[]) => Column;

/**
 * Makes a column function of a JavaScript one. It is called for each row, nulls included, and must return a value
 * of `returnType` (by default a string) or null.
 */
export function udf(
  fn: (...values: AnyValue[]) => unknown,
  returnType?: DataTypeLike | { returnType: DataTypeLike },
): UserDefinedFunction {
  const given = typeof returnType === 'object' && 'kind' in returnType ? { returnType } : returnType;
  const { returnType: type = 'string' } = namedArguments<{ returnType: DataTypeLike }>('udf', ['returnType'], [given]);
  return toColumnFunction({
    name: checkedFunction(fn, 'udf').name || '<lambda>',
    returnType: toDataType(type),
    values: 'user',
    apply: fn,
  });
}

/** Calls a UDF that was registered by name. */
export function call_udf(name: string, ...columns: ColumnOrName[]): Column {
  return call_function(name, ...columns);
}
