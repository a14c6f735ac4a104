import { type Literal, literal } from '../plan/expression.js';
import { BIGINT, DOUBLE, type DataType, INT } from '../plan/types.js';
import { fromUserValue } from '../plan/values/from-user.js';
import { inferType } from '../plan/values/infer.js';

/** A whole number is an int or a bigint, as it would be in PySpark. */
function numberType(value: number): DataType {
  if (!Number.isSafeInteger(value) || Object.is(value, -0)) return DOUBLE;
  return value === (value | 0) ? INT : BIGINT;
}

export function toLiteral(value: unknown): Literal {
  const type = inferType(value, 'lit(…)', numberType);
  return literal(fromUserValue(type, true, 'A literal')(value), type);
}
