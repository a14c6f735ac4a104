import type { FileOptions } from '../../plan/files.js';
import { MAX_PRECISION, STRING, decimal, isDatetime, isFloating, isIntegral } from '../../plan/types.js';
import { writtenPattern, zoneOf } from '../../plan/values/datetime-patterns/options.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { nativeFormat } from '../functions/datetime/pattern-sql.js';
import type { Emitter, Operand } from './emitter.js';
import type { FastPath } from './fast-path.js';
import { floatingText } from './floating-text.js';
import { castSql, quote, when } from './text.js';
import { toLocalSql } from './time-zones.js';

/** A decimal below this has an exponent in Java's text. */
const LEAST_PLAIN_DECIMAL = '0.000001';
const OFFSET_LETTERS = /(?<!X)XXX$/;

function offsetText(seconds: number): string {
  const minutes = Math.trunc(Math.abs(seconds) / 60);
  const digits = [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
  return minutes === 0 ? 'Z' : (seconds < 0 ? '-' : '+') + digits;
}

function offsetSql(local: string, instant: Operand): string {
  const minutes = `((epoch_us(${local}) - epoch_us(${instant})) // 60000000)`;
  const digits = `strftime(make_timestamp(abs(${minutes}) * 60000000), '%H:%M')`;
  return when(`${minutes} = 0`, "'Z'", `${when(`${minutes} < 0`, "'-'", "'+'")} || ${digits}`);
}

/** An instant by a pattern that DuckDB has the letters of, and that may end in the offset as `XXX`. */
export function instantText(value: Operand, pattern: string, zone: TimeZone, emit: Emitter): FastPath | undefined {
  const wallClock = pattern.replace(OFFSET_LETTERS, '');
  if (!nativeFormat(value, wallClock)) return undefined;
  const formatted = (local: string): string => {
    const { sql } = nativeFormat(local, wallClock)!;
    if (wallClock === pattern) return sql;
    return `(${sql} || ${zone.fixedOffset === undefined ? offsetSql(local, value) : quote(offsetText(zone.fixedOffset))})`;
  };
  const local = toLocalSql(value, zone);
  return {
    test: `${value} BETWEEN TIMESTAMP '1000-01-02' AND TIMESTAMP '9999-12-30'`,
    sql: zone.fixedOffset === undefined ? emit.bind(local, formatted) : formatted(local),
  };
}

function datetimeText(value: Operand, options: FileOptions, emit: Emitter): FastPath | undefined {
  const pattern = writtenPattern(value.type, options);
  if (value.type.kind !== 'timestamp') return nativeFormat(value, pattern);
  return instantText(value, pattern, zoneOf(options, emit.zone), emit);
}

/** DuckDB's text for a number, a boolean, a date or a time, as Spark's CSV and JSON writers spell it. */
export function valueText(value: Operand, options: FileOptions, emit: Emitter): FastPath | undefined {
  const { type } = value;
  if (isIntegral(type) || type.kind === 'boolean') return { sql: castSql(value, STRING) };
  if (isFloating(type)) return floatingText(value);
  if (isDatetime(type)) return datetimeText(value, options, emit);
  if (type.kind !== 'decimal' || type.scale === MAX_PRECISION) return undefined;
  // With no room for a whole digit, DuckDB leaves out the 0 before the point.
  const sql = castSql(castSql(value, decimal(Math.max(type.precision, type.scale + 1), type.scale)), STRING);
  return type.scale <= 6 ? { sql } : { test: `abs(${value}) >= CAST('${LEAST_PLAIN_DECIMAL}' AS DECIMAL(6, 6))`, sql };
}
