import { SparkError, at, unsupported } from '../plan/errors.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  DOUBLE,
  type DataType,
  type DecimalType,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  type StructField,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
  arrayOf,
  decimal,
  field,
  mapOf,
  structOf,
} from '../plan/types.js';
import { INTERVAL_UNITS, intervalType } from '../plan/values/intervals.js';
import { Cursor } from './cursor.js';

const SIMPLE_TYPES: Readonly<Record<string, DataType>> = {
  VOID,
  BOOLEAN,
  TINYINT,
  SMALLINT,
  INT,
  BIGINT,
  FLOAT,
  DOUBLE,
  STRING,
  BINARY,
  DATE,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  BYTE: TINYINT,
  SHORT: SMALLINT,
  INTEGER: INT,
  LONG: BIGINT,
  REAL: FLOAT,
  TIMESTAMP_LTZ: TIMESTAMP,
};

const REFUSED_TYPES = ['TIME', 'VARIANT', 'GEOMETRY', 'GEOGRAPHY'];
const UNIT_KEYWORDS = INTERVAL_UNITS.map((unit) => unit.toUpperCase());

export function checkedDecimal(precision: number, scale: number): DecimalType {
  if (precision > MAX_PRECISION) {
    throw new SparkError(
      'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION',
      `A decimal holds at most ${MAX_PRECISION} digits, not ${precision}.`,
    );
  }
  if (!Number.isInteger(precision) || !Number.isInteger(scale) || precision < 1 || scale < 0 || scale > precision) {
    throw new SparkError(
      'DECIMAL_SCALE_EXCEEDS_PRECISION',
      `decimal(${precision},${scale}) needs a scale from 0 to its precision.`,
    );
  }
  return decimal(precision, scale);
}

function readIntervalType(cursor: Cursor): DataType {
  const first = cursor.peek();
  const start = cursor.acceptAny(...UNIT_KEYWORDS);
  if (!start) return CALENDAR_INTERVAL;
  const end = cursor.accept('TO') ? cursor.expectAny(...UNIT_KEYWORDS) : start;
  const type = intervalType(start.toLowerCase(), end.toLowerCase());
  if (!type) throw cursor.error('PARSE_SYNTAX_ERROR', `There is no interval from ${start} to ${end}.`, first);
  return type;
}

export function readField(cursor: Cursor): StructField {
  const name = cursor.name();
  cursor.accept(':');
  const dataType = readDataType(cursor);
  const nullable = !cursor.accept('NOT', 'NULL');
  return cursor.accept('COMMENT')
    ? { name, dataType, nullable, metadata: { comment: cursor.string() } }
    : field(name, dataType, nullable);
}

function inAngles<Result>(cursor: Cursor, typeName: string, inner: () => Result): Result {
  if (!cursor.accept('<'))
    throw cursor.error(`INCOMPLETE_TYPE_DEFINITION.${typeName}`, `${typeName} needs its member types in <…>.`);
  const result = cursor.nested(inner);
  cursor.expect('>');
  return result;
}

export function readDataType(cursor: Cursor): DataType {
  const first = cursor.peek();
  const name = cursor.name().toUpperCase();
  if (name === 'TIMESTAMP' && cursor.accept('WITHOUT', 'TIME', 'ZONE')) return TIMESTAMP_NTZ;
  if (name === 'TIMESTAMP' && cursor.accept('WITH', 'LOCAL', 'TIME', 'ZONE')) return TIMESTAMP;
  if (name === 'STRING' && cursor.sees('COLLATE')) throw unsupported('collations');
  if (Object.hasOwn(SIMPLE_TYPES, name)) return SIMPLE_TYPES[name];
  switch (name) {
    case 'DECIMAL':
    case 'DEC':
    case 'NUMERIC': {
      const [precision = 10, scale = 0] = cursor.sees('(') ? cursor.bracketedList(() => cursor.integer()) : [];
      return at(cursor.originFrom(first), () => checkedDecimal(precision, scale));
    }
    case 'CHAR':
    case 'CHARACTER':
    case 'VARCHAR':
      if (!cursor.sees('('))
        throw cursor.error(
          'DATATYPE_MISSING_SIZE',
          `${name} needs a length, as in ${name}(10). STRING needs none.`,
          first,
        );
      cursor.inBrackets(() => cursor.integer());
      return STRING;
    case 'INTERVAL':
      return readIntervalType(cursor);
    case 'ARRAY':
      return inAngles(cursor, name, () => arrayOf(readDataType(cursor)));
    case 'MAP':
      return inAngles(cursor, name, () => {
        const keyType = readDataType(cursor);
        cursor.expect(',');
        return mapOf(keyType, readDataType(cursor));
      });
    case 'STRUCT':
      if (cursor.accept('<>')) return structOf([]);
      return inAngles(cursor, name, () => structOf(cursor.sees('>') ? [] : cursor.list(() => readField(cursor))));
    default:
      if (REFUSED_TYPES.includes(name)) throw unsupported(`the ${name} type`);
      throw cursor.error('UNSUPPORTED_DATATYPE', `Spark has no type called ${name}.`, first);
  }
}

/** Reads one type (`array<int>`), or a list of fields (`id int, name string`) as a struct. */
export function parseDataType(text: string): DataType {
  const readAll = (read: (cursor: Cursor) => DataType): DataType => {
    const cursor = new Cursor(text);
    const type = read(cursor);
    cursor.expectEnd();
    return type;
  };
  try {
    return readAll(readDataType);
  } catch (error) {
    const cursor = new Cursor(text);
    if (!cursor.seesName(1) && cursor.peek(1).key !== ':') throw error;
    return readAll((fields) => structOf(fields.list(() => readField(fields))));
  }
}
