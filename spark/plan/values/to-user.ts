import { matrixFromStruct } from '../matrices.js';
import type { DataType, StructField } from '../types.js';
import { MILLIS_PER_DAY } from './calendar.js';
import { decimalToNumber } from './decimals.js';
import { formatCalendarInterval, formatDayTime, formatYearMonth } from './intervals.js';
import { floorDivide } from './numbers.js';
import type { CalendarInterval, Value } from './value.js';

type Conversion = (value: Value) => unknown;

const unchanged: Conversion = (value) => value;

/** The keys of a row object. Where a name repeats, later ones get `_1`, `_2`. */
export function rowKeys(fields: readonly StructField[]): string[] {
  const taken = new Set(fields.map(({ name }) => name));
  const seen = new Set<string>();
  return fields.map(({ name }) => {
    let key = name;
    for (let suffix = 1; seen.has(name) && taken.has(key); suffix++) key = `${name}_${suffix}`;
    seen.add(name);
    taken.add(key);
    return key;
  });
}

/** Makes row objects. They start as copies of a template, so they share a shape and `__proto__` is a key like any other. */
export function rowMaker(
  fields: readonly StructField[],
): (valueAt: (column: number) => unknown) => Record<string, unknown> {
  const keys = rowKeys(fields);
  const template: Record<string, unknown> = Object.fromEntries(keys.map((key) => [key, null]));
  return (valueAt) => {
    const row = { ...template };
    for (let column = 0; column < keys.length; column++) row[keys[column]] = valueAt(column);
    return row;
  };
}

function presentValue(type: DataType): Conversion {
  switch (type.kind) {
    case 'bigint':
      return (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
    case 'decimal':
      return (value) => decimalToNumber(value as bigint, type.scale);
    case 'date':
      return (value) => new Date((value as number) * MILLIS_PER_DAY);
    case 'timestamp':
    case 'timestamp_ntz':
      return (value) => new Date(Number(floorDivide(value as bigint, 1000n)));
    case 'interval':
      return (value) => formatCalendarInterval(value as CalendarInterval);
    case 'dayTimeInterval':
      return (value) => formatDayTime(value as bigint, type);
    case 'yearMonthInterval':
      return (value) => formatYearMonth(value as number, type);
    case 'array': {
      const element = toUserValue(type.elementType);
      return element === unchanged ? unchanged : (value) => (value as Value[]).map(element);
    }
    case 'map': {
      const [key, item] = [toUserValue(type.keyType), toUserValue(type.valueType)];
      return (value) => new Map((value as Value[][]).map((entry) => [key(entry[0]), item(entry[1])]));
    }
    case 'struct': {
      if (type.holds) return (value) => matrixFromStruct(value as Value[]);
      const members = type.fields.map(({ dataType }) => toUserValue(dataType));
      const makeRow = rowMaker(type.fields);
      return (value) => makeRow((index) => members[index]((value as Value[])[index]));
    }
    default:
      return unchanged;
  }
}

/** Turns exact values into the ones that users get from `collect` and in a UDF. */
export function toUserValue(type: DataType): Conversion {
  const convert = presentValue(type);
  return convert === unchanged ? unchanged : (value) => (value === null ? null : convert(value));
}

export function toUserColumn(column: Value[], type: DataType): unknown[] {
  const convert = toUserValue(type);
  return convert === unchanged ? column : column.map(convert);
}
