import { TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.js';
import { MICROS_PER_SECOND } from '../../plan/values/calendar.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import { RARELY } from './cost.js';
import { type Emitter, type Operand, operand } from './emitter.js';
import { shared } from './fast-path.js';
import { type Sql, quote, unlessNull, when } from './text.js';

/** A zone's offsets from 1970 to 2037 are looked up in a table, by periods of about 97 days. */
const PERIOD_SECONDS = 2 ** 23;
const PERIODS = 255;
const PROBE_SECONDS = 4 * 86_400;

interface Transition {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** Two lists in SQL: when the offset changes in each period, and the offsets before and after that. */
interface OffsetTable {
  readonly changes: string;
  readonly offsets: string;
}

function transitionsOf(zone: TimeZone): Transition[] {
  const offsetAt = (second: number): number => zone.offsetAt(BigInt(second) * MICROS_PER_SECOND);
  const transitions: Transition[] = [];
  for (let start = -PROBE_SECONDS; start < PERIODS * PERIOD_SECONDS + PROBE_SECONDS; start += PROBE_SECONDS) {
    let [low, high] = [start, start + PROBE_SECONDS];
    const [before, after] = [offsetAt(low), offsetAt(high)];
    if (before === after) continue;
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (offsetAt(middle) === before) low = middle;
      else high = middle;
    }
    transitions.push({ at: high, before, after });
  }
  return transitions;
}

/** A period with several transitions gets nulls. */
function tabulate(transitions: readonly Transition[], usual: number): OffsetTable {
  const changes: number[] = [];
  const offsets: (number | 'NULL')[] = [];
  for (let start = 0; start < PERIODS * PERIOD_SECONDS; start += PERIOD_SECONDS) {
    const inside = transitions.filter(({ at }) => at >= start && at < start + PERIOD_SECONDS);
    const before = transitions.findLast(({ at }) => at < start)?.after ?? transitions[0]?.before ?? usual;
    changes.push(inside[0]?.at ?? 0);
    offsets.push(...(inside.length > 1 ? (['NULL', 'NULL'] as const) : [before, inside[0]?.after ?? before]));
  }
  return { changes: `CAST('[${changes.join()}]' AS BIGINT[])`, offsets: `CAST('[${offsets.join()}]' AS BIGINT[])` };
}

const tables = new WeakMap<TimeZone, Record<'instant' | 'local', OffsetTable>>();

function tablesOf(zone: TimeZone): Record<'instant' | 'local', OffsetTable> {
  if (!tables.has(zone)) {
    const transitions = transitionsOf(zone);
    // On the wall clock the old offset holds through a skipped hour and through a repeated one.
    const local = transitions.map((step) => ({ ...step, at: step.at + Math.max(step.before, step.after) }));
    tables.set(zone, { instant: tabulate(transitions, zone.offsetAt(0n)), local: tabulate(local, zone.offsetAt(0n)) });
  }
  return tables.get(zone)!;
}

/** `time` with its offset added or taken off, or null where the table does not know. */
function shiftedByTable(time: Sql, sign: '+' | '-', { changes, offsets }: OffsetTable): string {
  const period = (): string => `(epoch_us(${time}) // ${PERIOD_SECONDS * 1e6})`;
  const isAfter = `CAST(epoch_us(${time}) // 1000000 >= list_extract(${changes}, ${period()} + 1) AS BIGINT)`;
  const offset = `list_extract(${offsets}, 2 * ${period()} + 1 + ${isAfter})`;
  return when(`epoch_us(${time}) >= 0`, `make_timestamp(epoch_us(${time}) ${sign} ${offset} * 1000000)`);
}

function shifted(sql: Sql, seconds: number): string {
  return seconds === 0 ? `${sql}` : `(${sql} + to_seconds(${seconds}))`;
}

/** What a wall clock shows at an instant. It repeats `instant`, which should be an operand or a name. */
export function toLocalSql(instant: Sql, zone: TimeZone): string {
  if (zone.fixedOffset !== undefined) return shifted(instant, zone.fixedOffset);
  const byIcu = `timezone(${quote(zone.id)}, make_timestamptz(epoch_us(${instant})))`;
  return `coalesce(${shiftedByTable(instant, '+', tablesOf(zone).instant)}, ${byIcu})`;
}

/** The instant of a wall-clock time. DuckDB picks the later instant of a repeated hour and Spark the earlier. */
export function toInstantSql(local: Sql, zone: TimeZone, emit: Emitter): string {
  if (zone.fixedOffset !== undefined) return shifted(local, -zone.fixedOffset);
  return shared(local, emit, (time) => {
    const exact = emit.js((micros: bigint) => zone.toInstant(micros), [operand(time, TIMESTAMP_NTZ)], TIMESTAMP);
    return `coalesce(${shiftedByTable(time, '-', tablesOf(zone).local)}, ${unlessNull([time], RARELY + exact)})`;
  });
}

/** Changes a timestamp of either kind on the wall clock. As in Java, an instant keeps its offset where that is valid. */
export function onWallClock(time: Operand, emit: Emitter, change: (local: Sql) => string): string {
  const { zone } = emit;
  if (time.type.kind !== 'timestamp') return change(time);
  if (zone.fixedOffset !== undefined) return toInstantSql(change(toLocalSql(time, zone)), zone, emit);
  return emit.bind(toLocalSql(time, zone), (before) =>
    emit.bind(change(before), (after) =>
      shared(`make_timestamp(epoch_us(${after}) - (epoch_us(${before}) - epoch_us(${time})))`, emit, (kept) =>
        when(`${toLocalSql(kept, zone)} = ${after}`, kept, toInstantSql(after, zone, emit)),
      ),
    ),
  );
}
