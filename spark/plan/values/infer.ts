import { SparkError } from '../errors.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  type DataType,
  STRING,
  type StructType,
  TIMESTAMP,
  VECTOR,
  VOID,
  arrayOf,
  field,
  isNumeric,
  mapOf,
  quoteName,
  simpleString,
  structOf,
} from '../types.js';
import { isVector } from '../vectors.js';
import { asList, describeValue, isRecord } from './from-user.js';

/** Decides the type of a JavaScript number. */
type NumberRule = (value: number) => DataType;

const NUMERIC_WIDTH = ['int', 'bigint', 'double'];

function mergeStructs(left: StructType, right: StructType): StructType {
  const merged = new Map(left.fields.map(({ name, dataType }) => [name, dataType]));
  for (const { name, dataType } of right.fields) merged.set(name, mergeTypes(merged.get(name) ?? VOID, dataType, name));
  return structOf([...merged].map(([name, dataType]) => field(name, dataType)));
}

/** The type that holds values of both types. `name` is the column or field, for the error. */
export function mergeTypes(left: DataType, right: DataType, name: string): DataType {
  if (left === right || right.kind === 'void') return left;
  if (left.kind === 'void') return right;
  if (left.kind === 'array' && right.kind === 'array')
    return arrayOf(mergeTypes(left.elementType, right.elementType, name));
  if (left.kind === 'map' && right.kind === 'map') {
    return mapOf(mergeTypes(left.keyType, right.keyType, name), mergeTypes(left.valueType, right.valueType, name));
  }
  if (left.kind === 'struct' && right.kind === 'struct') return mergeStructs(left, right);
  if (isNumeric(left) && isNumeric(right))
    return NUMERIC_WIDTH.indexOf(left.kind) > NUMERIC_WIDTH.indexOf(right.kind) ? left : right;
  const message = `${quoteName(name)} holds both ${simpleString(left)} and ${simpleString(right)} values. Convert them, or give a schema.`;
  throw new SparkError('CANNOT_MERGE_TYPE', message);
}

export function inferType(value: unknown, name: string, numberType: NumberRule = () => DOUBLE): DataType {
  if (value === null || value === undefined) return VOID;
  if (typeof value === 'number') return numberType(value);
  if (typeof value === 'string') return STRING;
  if (typeof value === 'boolean') return BOOLEAN;
  if (typeof value === 'bigint') return BIGINT;
  if (value instanceof Date) return TIMESTAMP;
  if (value instanceof Uint8Array) return BINARY;
  if (isVector(value)) return VECTOR;
  const commonType = (values: unknown[]): DataType =>
    values.reduce<DataType>((type, item) => mergeTypes(type, inferType(item, name, numberType), name), VOID);
  if (value instanceof Map) return mapOf(commonType([...value.keys()]), commonType([...value.values()]));
  const list = asList(value);
  if (list) return arrayOf(commonType(list));
  if (isRecord(value))
    return structOf(Object.entries(value).map(([key, item]) => field(key, inferType(item, key, numberType))));
  throw new SparkError(
    'CANNOT_INFER_TYPE_FOR_FIELD',
    `${quoteName(name)} holds ${describeValue(value)}, which has no Spark type.`,
  );
}
