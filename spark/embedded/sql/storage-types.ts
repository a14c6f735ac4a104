import { type DataType, VECTOR_LAYOUT } from '../../plan/types.js';

const ATOMIC_TYPES = {
  void: 'INTEGER',
  boolean: 'BOOLEAN',
  tinyint: 'TINYINT',
  smallint: 'SMALLINT',
  int: 'INTEGER',
  bigint: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'VARCHAR',
  binary: 'BLOB',
  date: 'DATE',
  // An instant is kept as its UTC time, so that no DuckDB setting can change its meaning.
  timestamp: 'TIMESTAMP',
  timestamp_ntz: 'TIMESTAMP',
  interval: 'INTERVAL',
  dayTimeInterval: 'BIGINT',
  yearMonthInterval: 'INTEGER',
} as const;

export function atomicStorageType(kind: keyof typeof ATOMIC_TYPES): (typeof ATOMIC_TYPES)[typeof kind] {
  return ATOMIC_TYPES[kind];
}

/** A struct's fields are named by position in DuckDB: Spark's names may repeat, and must stay out of SQL. */
export function memberName(index: number): string {
  return `f${index}`;
}

/** The DuckDB type that holds a Spark type. */
export function storageType(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'array':
      return `${storageType(type.elementType)}[]`;
    case 'map':
      return `MAP(${storageType(type.keyType)}, ${storageType(type.valueType)})`;
    case 'vector':
      return storageType(VECTOR_LAYOUT);
    case 'struct':
      // DuckDB has no empty struct, so that one gets a field that nobody reads.
      return `STRUCT(${type.fields.map(({ dataType }, index) => `${memberName(index)} ${storageType(dataType)}`).join(', ') || 'f0 INTEGER'})`;
    default:
      return ATOMIC_TYPES[type.kind];
  }
}
