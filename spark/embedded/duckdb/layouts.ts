import { type DataType, INT, type StructType, VECTOR_LAYOUT, field, structOf } from '../../plan/types.js';
import { atomicStorageType, memberName } from '../sql/storage-types.js';
import { type LogicalType, duckdb } from './bindings.js';

/** Strings, lists, intervals and wide decimals all take this many bytes a row. */
export const WIDE = 16;
/** A string up to this long lies in its row's own bytes; a longer one is behind a pointer. */
export const INLINE_BYTES = 12;

/** A bit for each row that is not null, or null where all are not. */
export type Validity = Uint8Array | null;

export function isValid(validity: Validity, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export type NumberArray = Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

export interface NumberLayout {
  new (source: ArrayBufferLike | number, byteOffset?: number, length?: number): NumberArray;
  readonly BYTES_PER_ELEMENT: number;
}

const NUMBER_LAYOUTS: Partial<Record<DataType['kind'], unknown>> = {
  void: Int32Array,
  boolean: Int8Array,
  tinyint: Int8Array,
  smallint: Int16Array,
  int: Int32Array,
  date: Int32Array,
  yearMonthInterval: Int32Array,
  bigint: BigInt64Array,
  timestamp: BigInt64Array,
  timestamp_ntz: BigInt64Array,
  dayTimeInterval: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
};

/** The typed array that mirrors a vector of this type, if one does. */
export function numberLayout(type: DataType): NumberLayout | undefined {
  if (type.kind !== 'decimal') return NUMBER_LAYOUTS[type.kind] as NumberLayout | undefined;
  if (type.precision > 18) return undefined;
  return (type.precision > 9 ? BigInt64Array : type.precision > 4 ? Int32Array : Int16Array) as NumberLayout;
}

/** A map is a list of these. */
export function entryType(keyType: DataType, valueType: DataType): StructType {
  return structOf([field('key', keyType), field('value', valueType)]);
}

export function logicalType(type: DataType): LogicalType {
  switch (type.kind) {
    case 'decimal':
      return duckdb.create_decimal_type(type.precision, type.scale);
    case 'array':
      return duckdb.create_list_type(logicalType(type.elementType));
    case 'map':
      return duckdb.create_map_type(logicalType(type.keyType), logicalType(type.valueType));
    case 'vector':
      return logicalType(VECTOR_LAYOUT);
    case 'struct': {
      const members = type.fields.length > 0 ? type.fields.map(({ dataType }) => dataType) : [INT];
      return duckdb.create_struct_type(
        members.map(logicalType),
        members.map((_, index) => memberName(index)),
      );
    }
    default:
      return duckdb.create_logical_type(duckdb.Type[atomicStorageType(type.kind)]);
  }
}
