import { checkedDecimal, parseDataType } from '../parser/data-types.js';
import { illegalArgument } from '../plan/errors.js';
import * as plan from '../plan/types.js';
import { describeValue } from '../plan/values/from-user.js';
import { DAY_TIME_UNITS, intervalType } from '../plan/values/intervals.js';
import { checkedText, namedArguments } from './arguments.js';

interface TypeMethods {
  /** The type as `dtypes()` spells it, such as `array<int>`. */
  simpleString(): string;
}

/** A Spark SQL type. Its `kind` tells which. */
export type DataType = plan.DataType & TypeMethods;

/** A type, or its name in SQL, such as `'decimal(10,2)'`. */
export type DataTypeLike = plan.DataType | string;

/** A column of a schema, or a field of a struct. */
export interface StructField extends plan.StructField {
  /** The type of its values. */
  readonly dataType: DataType;
}

/** A schema, or the type of a struct. */
export interface StructType extends plan.StructType, TypeMethods {
  /** The columns, in order. */
  readonly fields: readonly StructField[];
  /** The fields' names. */
  fieldNames(): string[];
  /** A schema with one more field. This one is not changed. */
  add(field: plan.StructField): StructType;
  add(name: string, dataType: DataTypeLike, nullable?: boolean, metadata?: plan.Metadata): StructType;
}

export function toDataType(type: DataTypeLike): plan.DataType {
  if (typeof type === 'string') return parseDataType(type);
  if (typeof (type as Partial<plan.DataType> | undefined)?.kind === 'string') return type;
  const advice = typeof type === 'function' ? ' Call it: IntegerType(), not IntegerType.' : '';
  throw illegalArgument(`${describeValue(type)} is not a Spark type.${advice}`);
}

/** The methods are not enumerable, so a type prints and compares as the plain data that it is. */
function withMethods<Data extends object, Methods extends object>(data: Data, methods: Methods): Data & Methods {
  const descriptors = Object.entries(methods).map(([name, value]) => [name, { value: value as unknown }] as const);
  return Object.defineProperties({ ...data }, Object.fromEntries(descriptors)) as Data & Methods;
}

export function publicSchema(type: plan.StructType): StructType {
  const fields = type.fields.map((member) => ({ ...member, dataType: publicType(member.dataType) }));
  return withMethods({ kind: 'struct', fields, ...(type.holds && { holds: type.holds }) } as const, {
    simpleString: () => plan.simpleString(type),
    fieldNames: () => fields.map(({ name }) => name),
    add: (first: plan.StructField | string, ...rest: [DataTypeLike?, boolean?, plan.Metadata?]) =>
      StructType([...fields, typeof first === 'string' ? StructField(first, rest[0]!, rest[1], rest[2]) : first]),
  });
}

function publicType(type: plan.DataType): DataType {
  if (type.kind === 'struct') return publicSchema(type);
  const methods = { simpleString: () => plan.simpleString(type) };
  if (type.kind === 'array') return withMethods({ ...type, elementType: publicType(type.elementType) }, methods);
  if (type.kind === 'map')
    return withMethods({ ...type, keyType: publicType(type.keyType), valueType: publicType(type.valueType) }, methods);
  return withMethods(type, methods);
}

/** A field of a schema. It may hold nulls unless `nullable` is false. */
export function StructField(
  name: string,
  dataType: DataTypeLike,
  nullable?: boolean,
  metadata?: plan.Metadata,
): StructField;
export function StructField(
  name: string,
  dataType: DataTypeLike,
  options: { nullable?: boolean; metadata?: plan.Metadata },
): StructField;
export function StructField(
  name: string,
  dataType: DataTypeLike,
  third?: boolean | object,
  fourth?: plan.Metadata,
): StructField {
  const { nullable = true, metadata = fourth } = namedArguments<Required<plan.StructField>>(
    'StructField',
    ['nullable', 'metadata'],
    [third],
  );
  return {
    name: checkedText(name, "A field's name"),
    dataType: publicType(toDataType(dataType)),
    nullable,
    ...(metadata && { metadata }),
  };
}

/** A schema, from its fields. */
export function StructType(fields: readonly plan.StructField[] = []): StructType {
  if (!Array.isArray(fields) || fields.some((member: Partial<plan.StructField> | undefined) => !member?.dataType)) {
    throw illegalArgument(`StructType takes an array of StructField(…), not ${describeValue(fields)}.`);
  }
  return publicSchema(plan.structOf(fields));
}

/** An array of elements of one type. */
export function ArrayType(elementType: DataTypeLike, containsNull = true): DataType {
  return publicType(plan.arrayOf(toDataType(elementType), containsNull));
}

/** A map from keys of one type to values of another. */
export function MapType(keyType: DataTypeLike, valueType: DataTypeLike, valueContainsNull = true): DataType {
  return publicType(plan.mapOf(toDataType(keyType), toDataType(valueType), valueContainsNull));
}

/** An exact number of `precision` digits, `scale` of them after the point. */
export function DecimalType(precision = 10, scale = 0): DataType {
  return publicType(checkedDecimal(precision, scale));
}

function intervalOf(units: readonly string[], start: number | undefined, end: number | undefined): DataType {
  const type = intervalType(units[start ?? 0], units[end ?? start ?? units.length - 1]);
  if (!type)
    throw illegalArgument(
      `An interval's fields count from 0 (${units[0]}) to ${units.length - 1} (${units.at(-1)}), and must ascend.`,
    );
  return publicType(type);
}

/** A length of time. Its fields count from 0 (day) to 3 (second). */
export function DayTimeIntervalType(startField?: number, endField?: number): DataType {
  return intervalOf(DAY_TIME_UNITS, startField, endField);
}

/** A number of months. Its fields are 0 (year) and 1 (month). */
export function YearMonthIntervalType(startField?: number, endField?: number): DataType {
  return intervalOf(['year', 'month'], startField, endField);
}

const factoryOf = (type: plan.DataType) => (): DataType => publicType(type);

/** The type whose only value is null. */
export const NullType = factoryOf(plan.VOID);
/** True or false. */
export const BooleanType = factoryOf(plan.BOOLEAN);
/** An 8-bit integer. */
export const ByteType = factoryOf(plan.TINYINT);
/** A 16-bit integer. */
export const ShortType = factoryOf(plan.SMALLINT);
/** A 32-bit integer. */
export const IntegerType = factoryOf(plan.INT);
/** A 64-bit integer. */
export const LongType = factoryOf(plan.BIGINT);
/** A 32-bit floating-point number. */
export const FloatType = factoryOf(plan.FLOAT);
/** A 64-bit floating-point number, as JavaScript's own. */
export const DoubleType = factoryOf(plan.DOUBLE);
/** Text. */
export const StringType = factoryOf(plan.STRING);
/** Bytes. */
export const BinaryType = factoryOf(plan.BINARY);
/** A day of the calendar. */
export const DateType = factoryOf(plan.DATE);
/** An instant, shown in the session's time zone. */
export const TimestampType = factoryOf(plan.TIMESTAMP);
/** A wall-clock time, with no zone. */
export const TimestampNTZType = factoryOf(plan.TIMESTAMP_NTZ);
