import { matrixFromStruct } from '../matrices.js';
import { type DataType, childTypes, isAnsiInterval, isDatetime } from '../types.js';
import type { Vector } from '../vectors.js';
import { formatDate, formatTimestamp } from './datetimes.js';
import { formatDecimal, formatScientific } from './decimals.js';
import { formatCalendarInterval, formatDayTime, formatYearMonth } from './intervals.js';
import { formatDouble, formatFloat } from './numbers.js';
import type { TimeZone } from './time-zone.js';
import type { CalendarInterval, Value } from './value.js';

/** `cast` is the text of a cast to string. `show` differs from it in nulls and bytes. */
export type TextStyle = 'cast' | 'show';

export function formatHex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex').toUpperCase();
}

/** A value as Spark prints it. */
export function formatValue(value: Value, type: DataType, zone: TimeZone, style: TextStyle = 'cast'): string {
  if (value === null) return style === 'show' ? 'NULL' : 'null';
  const inner = (part: Value, partType: DataType): string => formatValue(part, partType, zone, style);
  switch (type.kind) {
    case 'float':
      return formatFloat(value as number);
    case 'double':
      return formatDouble(value as number);
    case 'decimal':
      return formatDecimal(value as bigint, type.scale);
    case 'binary':
      if (style === 'cast') return Buffer.from(value as Uint8Array).toString();
      return `[${formatHex(value as Uint8Array).replace(/(..)(?=.)/g, '$1 ')}]`;
    case 'date':
      return formatDate(value as number);
    case 'timestamp':
      return formatTimestamp(zone.toLocal(value as bigint));
    case 'timestamp_ntz':
      return formatTimestamp(value as bigint);
    case 'interval':
      return formatCalendarInterval(value as CalendarInterval);
    case 'dayTimeInterval':
      return formatDayTime(value as bigint, type);
    case 'yearMonthInterval':
      return formatYearMonth(value as number, type);
    case 'array':
      return `[${(value as Value[]).map((element) => inner(element, type.elementType)).join(', ')}]`;
    case 'map': {
      const entries = (value as Value[][]).map(
        ([key, item]) => `${inner(key, type.keyType)} -> ${inner(item, type.valueType)}`,
      );
      return `{${entries.join(', ')}}`;
    }
    case 'struct':
      if (type.holds) return matrixFromStruct(value as Value[]).toString();
      return `{${type.fields.map(({ dataType }, index) => inner((value as Value[])[index], dataType)).join(', ')}}`;
    default:
      return (value as boolean | number | bigint | string | Vector).toString();
  }
}

/** A value as Spark's own representation of it prints, which shows in a few places: a date is its number of days. */
export function formatInternal(value: Value, type: DataType, zone: TimeZone): string {
  if (value === null) return 'null';
  if (type.kind === 'decimal') return formatScientific(value as bigint, type.scale);
  if (isDatetime(type) || isAnsiInterval(type)) return `${value as number | bigint}`;
  if (type.kind !== 'array' && type.kind !== 'struct') return formatValue(value, type, zone);
  const types = childTypes(type);
  return `[${(value as Value[]).map((part, index) => formatInternal(part, types[index] ?? types[0], zone)).join()}]`;
}
