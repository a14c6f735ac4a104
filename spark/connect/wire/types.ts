import { SparkError } from '../../plan/errors.js';
import { MATRIX } from '../../plan/matrices.js';
import {
  type DataType,
  type Metadata,
  STRING,
  VECTOR,
  arrayOf,
  decimal,
  field,
  mapOf,
  structOf,
} from '../../plan/types.js';
import { DAY_TIME_UNITS } from '../../plan/values/intervals.js';
import type { Message } from './protocol.js';

/** The field that stands for each plain type, in a DataType and in a Literal. */
export const FIELD_NAMES: Readonly<Partial<Record<DataType['kind'], string>>> = {
  void: 'null',
  binary: 'binary',
  boolean: 'boolean',
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
  float: 'float',
  double: 'double',
  string: 'string',
  date: 'date',
  timestamp: 'timestamp',
  timestamp_ntz: 'timestampNtz',
  interval: 'calendarInterval',
};

const YEAR_MONTH_UNITS = ['year', 'month'] as const;

function userType(name: string): Message {
  return { udt: { type: 'udt', jvmClass: `org.apache.spark.ml.linalg.${name}UDT` } };
}

export function encodeType(type: DataType): Message {
  switch (type.kind) {
    case 'decimal':
      return { decimal: { precision: type.precision, scale: type.scale } };
    case 'yearMonthInterval':
    case 'dayTimeInterval': {
      const units: readonly string[] = type.kind === 'dayTimeInterval' ? DAY_TIME_UNITS : YEAR_MONTH_UNITS;
      return { [type.kind]: { startField: units.indexOf(type.start), endField: units.indexOf(type.end) } };
    }
    case 'array':
      return { array: { elementType: encodeType(type.elementType), containsNull: type.containsNull } };
    case 'map':
      return {
        map: {
          keyType: encodeType(type.keyType),
          valueType: encodeType(type.valueType),
          valueContainsNull: type.valueContainsNull,
        },
      };
    case 'struct':
      return type.holds
        ? userType('Matrix')
        : {
            struct: {
              fields: type.fields.map(({ name, dataType, nullable }) => ({
                name,
                dataType: encodeType(dataType),
                nullable,
              })),
            },
          };
    case 'vector':
      return userType('Vector');
    default:
      return { [FIELD_NAMES[type.kind]!]: {} };
  }
}

export function decodeType(message: Message, column = ''): DataType {
  const [[name, detail] = ['another', {}]] = Object.entries(message);
  const plain = Object.entries(FIELD_NAMES).find(([, candidate]) => candidate === name)?.[0];
  if (plain) return { kind: plain } as DataType;
  if (name === 'udt' && /\.(Vector|Matrix)UDT$/.test(detail.jvmClass))
    return detail.jvmClass.endsWith('VectorUDT') ? VECTOR : MATRIX;
  switch (name) {
    case 'char':
    case 'varChar':
      return STRING;
    case 'decimal':
      return decimal(detail.precision ?? 10, detail.scale ?? 0);
    case 'yearMonthInterval':
      return {
        kind: name,
        start: YEAR_MONTH_UNITS[detail.startField ?? 0],
        end: YEAR_MONTH_UNITS[detail.endField ?? 1],
      };
    case 'dayTimeInterval':
      return { kind: name, start: DAY_TIME_UNITS[detail.startField ?? 0], end: DAY_TIME_UNITS[detail.endField ?? 3] };
    case 'array':
      return arrayOf(decodeType(detail.elementType, column), detail.containsNull ?? false);
    case 'map':
      return mapOf(
        decodeType(detail.keyType, column),
        decodeType(detail.valueType, column),
        detail.valueContainsNull ?? false,
      );
    case 'struct':
      return structOf(
        ((detail.fields ?? []) as Message[]).map(({ name: own = '', dataType, nullable = false, metadata }) => ({
          ...field(own, decodeType(dataType, column || own), nullable),
          ...(metadata && metadata !== '{}' && { metadata: JSON.parse(metadata) as Metadata }),
        })),
      );
    default:
      throw new SparkError(
        'UNSUPPORTED_DATATYPE',
        `The column \`${column}\` has a type that typespark lacks (${name}). Cast it in SQL.`,
      );
  }
}
