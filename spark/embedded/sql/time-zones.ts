import { TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { type Emitter, operand } from './emitter.js';
import { type Sql, quote } from './text.js';

function shifted(sql: Sql, seconds: number): string {
  return seconds === 0 ? `${sql}` : `(${sql} + to_seconds(${seconds}))`;
}

/** What a wall clock shows at an instant. */
export function toLocalSql(instant: Sql, zone: TimeZone): string {
  if (zone.fixedOffset !== undefined) return shifted(instant, zone.fixedOffset);
  return `timezone(${quote(zone.id)}, make_timestamptz(epoch_us(${instant})))`;
}

/** The instant of a wall-clock time. DuckDB picks the later instant of a repeated hour and Spark the earlier. */
export function toInstantSql(local: Sql, zone: TimeZone, emit: Emitter): string {
  if (zone.fixedOffset !== undefined) return shifted(local, -zone.fixedOffset);
  return emit.js((micros: bigint) => zone.toInstant(micros), [operand(local, TIMESTAMP_NTZ)], TIMESTAMP);
}
