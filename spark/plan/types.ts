type AtomicKind =
  | 'void'
  | 'boolean'
  | 'tinyint'
  | 'smallint'
  | 'int'
  | 'bigint'
  | 'float'
  | 'double'
  | 'string'
  | 'binary'
  | 'date'
  | 'timestamp'
  | 'timestamp_ntz'
  | 'interval'
  | 'vector';

export type DayTimeUnit = 'day' | 'hour' | 'minute' | 'second';
export type YearMonthUnit = 'year' | 'month';

export type AtomicType = { [Kind in AtomicKind]: { readonly kind: Kind } }[AtomicKind];

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export interface DayTimeIntervalType {
  readonly kind: 'dayTimeInterval';
  readonly start: DayTimeUnit;
  readonly end: DayTimeUnit;
}

export interface YearMonthIntervalType {
  readonly kind: 'yearMonthInterval';
  readonly start: YearMonthUnit;
  readonly end: YearMonthUnit;
}

export type AnsiIntervalType = DayTimeIntervalType | YearMonthIntervalType;

export interface ArrayType {
  readonly kind: 'array';
  readonly elementType: DataType;
  readonly containsNull: boolean;
}

export interface MapType {
  readonly kind: 'map';
  readonly keyType: DataType;
  readonly valueType: DataType;
  readonly valueContainsNull: boolean;
}

export type Metadata = Readonly<Record<string, unknown>>;

export interface StructField {
  readonly name: string;
  readonly dataType: DataType;
  readonly nullable: boolean;
  readonly metadata?: Metadata;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly StructField[];
  /** Set on the struct in which an ML matrix is stored. Users see the matrix. */
  readonly holds?: 'matrix';
}

/** A Spark SQL type. */
export type DataType =
  AtomicType | DecimalType | DayTimeIntervalType | YearMonthIntervalType | ArrayType | MapType | StructType;

export const VOID: DataType = { kind: 'void' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: DataType = { kind: 'tinyint' };
export const SMALLINT: DataType = { kind: 'smallint' };
export const INT: DataType = { kind: 'int' };
export const BIGINT: DataType = { kind: 'bigint' };
export const FLOAT: DataType = { kind: 'float' };
export const DOUBLE: DataType = { kind: 'double' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp_ntz' };
export const CALENDAR_INTERVAL: DataType = { kind: 'interval' };
export const VECTOR: DataType = { kind: 'vector' };
export const DAY_TO_SECOND: DayTimeIntervalType = { kind: 'dayTimeInterval', start: 'day', end: 'second' };
export const YEAR_TO_MONTH: YearMonthIntervalType = { kind: 'yearMonthInterval', start: 'year', end: 'month' };

export const MAX_PRECISION = 38;

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale };
}

export function arrayOf(elementType: DataType, containsNull = true): ArrayType {
  return { kind: 'array', elementType, containsNull };
}

export function mapOf(keyType: DataType, valueType: DataType, valueContainsNull = true): MapType {
  return { kind: 'map', keyType, valueType, valueContainsNull };
}

export function structOf(fields: readonly StructField[]): StructType {
  return { kind: 'struct', fields };
}

export function field(name: string, dataType: DataType, nullable = true): StructField {
  return { name, dataType, nullable };
}

/** How Spark lays out an ML vector. `type` is 0 for sparse and 1 for dense. */
export const VECTOR_LAYOUT = structOf([
  field('type', TINYINT, false),
  field('size', INT),
  field('indices', arrayOf(INT, false)),
  field('values', arrayOf(DOUBLE, false)),
]);

/** The type with nulls allowed at every depth, as what comes from a file is. */
export function allNullable<Type extends DataType>(type: Type): Type {
  if (type.kind === 'array') return arrayOf(allNullable(type.elementType)) as Type;
  if (type.kind === 'map') return mapOf(allNullable(type.keyType), allNullable(type.valueType)) as Type;
  if (type.kind !== 'struct' || type.holds) return type;
  return structOf(
    type.fields.map((member) => ({ ...member, dataType: allNullable(member.dataType), nullable: true })),
  ) as Type;
}

const INTEGRAL_BITS: Partial<Record<DataType['kind'], number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

/** The width of an integral type, and 0 for any other. */
export function integralBits(type: DataType): number {
  return INTEGRAL_BITS[type.kind] ?? 0;
}

export function isIntegral(type: DataType): boolean {
  return integralBits(type) > 0;
}

export function isFloating(type: DataType): boolean {
  return type.kind === 'float' || type.kind === 'double';
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === 'decimal';
}

export function isTimestamp(type: DataType): boolean {
  return type.kind === 'timestamp' || type.kind === 'timestamp_ntz';
}

export function isDatetime(type: DataType): boolean {
  return type.kind === 'date' || isTimestamp(type);
}

export function isAnsiInterval(type: DataType): type is AnsiIntervalType {
  return type.kind === 'dayTimeInterval' || type.kind === 'yearMonthInterval';
}

export function isInterval(type: DataType): boolean {
  return isAnsiInterval(type) || type.kind === 'interval';
}

export function isNested(type: DataType): boolean {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct' || type.kind === 'vector';
}

export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === 'array') return [type.elementType];
  if (type.kind === 'map') return [type.keyType, type.valueType];
  return type.kind === 'struct' ? type.fields.map((member) => member.dataType) : [];
}

export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || childTypes(type).some((child) => containsType(child, test));
}

export function isOrderable(type: DataType): boolean {
  return !containsType(type, ({ kind }) => kind === 'map' || kind === 'interval');
}

/** The type as `dtypes()` spells it. */
export function simpleString(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'dayTimeInterval':
    case 'yearMonthInterval':
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case 'array':
      return `array<${simpleString(type.elementType)}>`;
    case 'map':
      return `map<${simpleString(type.keyType)},${simpleString(type.valueType)}>`;
    case 'struct':
      if (type.holds) return type.holds;
      return `struct<${type.fields.map(({ name, dataType }) => `${name}:${simpleString(dataType)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

/** The type as Spark spells it in SQL, column names and errors. */
export function sqlString(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `ARRAY<${sqlString(type.elementType)}>`;
    case 'map':
      return `MAP<${sqlString(type.keyType)}, ${sqlString(type.valueType)}>`;
    case 'struct': {
      const members = type.fields.map(
        ({ name, dataType, nullable }) =>
          `${quoteIfNeeded(name)}: ${sqlString(dataType)}${nullable ? '' : ' NOT NULL'}`,
      );
      return `STRUCT<${members.join(', ')}>`;
    }
    default:
      return simpleString(type).toUpperCase();
  }
}

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

export function quoteIfNeeded(name: string): string {
  return /^[a-zA-Z_]\w*$/.test(name) ? name : quoteName(name);
}

export function sameName(left: string, right: string): boolean {
  return left === right || left.toLowerCase() === right.toLowerCase();
}

/** Equal but for nullability and the letter case of field names. */
export function sameType(left: DataType, right: DataType): boolean {
  return left === right || simpleString(left).toLowerCase() === simpleString(right).toLowerCase();
}
