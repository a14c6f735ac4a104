import type { JavaScriptFunction } from '../../plan/expression.js';
import { checkedFunction, namedArguments } from '../arguments.js';
import { Column, columnExpression } from '../column.js';
import type { AnyValue, ColumnOrName } from '../row-types.js';
import { type DataTypeLike, toDataType } from '../types.js';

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
  const definition: JavaScriptFunction = {
    name: checkedFunction(fn, 'udf').name || '<lambda>',
    returnType: toDataType(type),
    values: 'user',
    apply: fn,
  };
  return (...columns) => new Column({ kind: 'javascript', fn: definition, args: columns.map(columnExpression) });
}
