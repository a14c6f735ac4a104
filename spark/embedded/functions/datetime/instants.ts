import { SparkError, unsupported } from '../../../plan/errors.js';
import { BIGINT, DATE, type DataType, INT, STRING, TIMESTAMP, TIMESTAMP_NTZ, isIntegral } from '../../../plan/types.js';
import { castValue } from '../../../plan/values/cast-value.js';
import { powerOfTen } from '../../../plan/values/decimals.js';
import { fitsBits } from '../../../plan/values/numbers.js';
import { TimeZone, zoneNamed } from '../../../plan/values/time-zone.js';
import { constant, operation } from '../../resolved/expression.js';
import type { Emitter, Operand } from '../../sql/emitter.js';
import { fastOr, floorDivideSql, shared } from '../../sql/fast-path.js';
import { castSql, literalSql, raise, when } from '../../sql/text.js';
import { toInstantSql, toLocalSql } from '../../sql/time-zones.js';
import { ANY, PLAIN_INTEGRAL, PLAIN_NUMBER, PLAIN_TIMESTAMP, exactly } from '../../types/accepted.js';
import { type FunctionDefinition, type FunctionTable, custom, optional, plain, scalar, shownAs } from '../define.js';

export function checkedMicros(micros: bigint): bigint {
  if (fitsBits(micros, 64)) return micros;
  throw new SparkError('DATETIME_OVERFLOW', 'A date or time is out of range.');
}

function current(doc: string, type: DataType, aliases?: string[]): FunctionDefinition {
  return scalar({
    doc,
    aliases,
    params: {},
    returns: type,
    display: (_, name) => `${name === 'curdate' ? 'current_date' : name}()`,
    sql: (_, { now, zone }) => literalSql(castValue(now, TIMESTAMP, type, zone), type),
  });
}

function sinceEpoch(unit: string, micros: number): FunctionDefinition {
  return scalar({
    doc: `The whole ${unit} from 1970-01-01 00:00:00 UTC to a timestamp.`,
    params: { col: PLAIN_TIMESTAMP },
    returns: BIGINT,
    sql: ([time]) => floorDivideSql(() => `epoch_us(${time})`, micros),
  });
}

function fromCount(count: Operand, micros: number): string {
  const limit = (2n ** 63n - 2n) / BigInt(micros);
  const overflow = raise('DATETIME_OVERFLOW', 'A timestamp cannot be {} units from 1970.', count);
  return when(
    `${count} NOT BETWEEN -${limit} AND ${limit}`,
    overflow,
    `make_timestamp(${castSql(count, BIGINT)} * ${micros})`,
  );
}

function fromEpoch(unit: string, micros: number): FunctionDefinition {
  return scalar({
    doc: `The timestamp that is so many ${unit} after 1970-01-01 00:00:00 UTC.`,
    params: { col: PLAIN_INTEGRAL },
    returns: TIMESTAMP,
    sql: ([count]) => fromCount(count, micros),
  });
}

function fromSeconds([seconds]: readonly Operand[], emit: Emitter): string {
  const { type } = seconds;
  if (isIntegral(type)) return fromCount(seconds, 1e6);
  if (type.kind === 'decimal') {
    const unit = powerOfTen(type.scale);
    const exact = (unscaled: bigint): bigint => {
      if ((unscaled * 1_000_000n) % unit === 0n) return checkedMicros((unscaled * 1_000_000n) / unit);
      throw new SparkError('ARITHMETIC_OVERFLOW', 'timestamp_seconds takes at most 6 digits after the point.');
    };
    return emit.js(exact, [seconds], TIMESTAMP);
  }
  const fast = {
    test: `abs(${seconds}) < 9e12`,
    sql: `make_timestamp(${castSql(`trunc(CAST(${seconds} AS DOUBLE) * 1e6)`, BIGINT)})`,
  };
  const exact = (value: number): bigint | null =>
    Number.isFinite(value) ? checkedMicros(BigInt(Math.trunc(value * 1e6))) : null;
  return fastOr(fast, exact, [seconds], TIMESTAMP, emit);
}

/** Reads `time` on a wall clock in the zone `from`, and gives what one in `to` shows then. A missing zone is UTC. */
function convertZone(time: Operand, from: Operand | undefined, to: Operand | undefined, emit: Emitter): string {
  const [source, target] = [from, to].map((name) =>
    !name || typeof name.constant === 'string' ? TimeZone.find((name?.constant as string) ?? 'UTC') : null,
  );
  if (source && target) return shared(toInstantSql(time, source, emit), emit, (instant) => toLocalSql(instant, target));
  const exact = (micros: bigint, ...names: string[]): bigint =>
    zoneNamed(to ? names.at(-1)! : 'UTC').toLocal(zoneNamed(from ? names[0] : 'UTC').toInstant(micros));
  return emit.js(exact, [time, ...[from, to].filter((name) => name !== undefined)], TIMESTAMP);
}

function inNanoseconds(doc: string): FunctionDefinition {
  return custom({
    doc,
    internal: true,
    params: { col: ANY },
    resolve(_, { name }) {
      throw unsupported(`${name}, or timestamps with nanoseconds`);
    },
  });
}

export const instantFunctions: FunctionTable = {
  current_timestamp: current('The instant at which the query started.', TIMESTAMP, ['now']),
  current_date: current("The date at the query's start, in the session's time zone.", DATE, ['curdate']),
  localtimestamp: current("The wall-clock time at the query's start, in the session's time zone.", TIMESTAMP_NTZ),
  current_timezone: custom({
    doc: "The session's time zone.",
    params: {},
    resolve: (_, { zone }) => constant(zone.id, STRING),
  }),
  unix_seconds: sinceEpoch('seconds', 1e6),
  unix_millis: sinceEpoch('milliseconds', 1e3),
  unix_micros: sinceEpoch('microseconds', 1),
  unix_nanos: inNanoseconds('The nanoseconds from 1970 to a timestamp.'),
  timestamp_seconds: scalar({
    doc: 'The timestamp that is so many seconds after 1970-01-01 00:00:00 UTC.',
    params: { col: PLAIN_NUMBER },
    returns: TIMESTAMP,
    nullable: ([{ nullable, type }]) => nullable || type.kind === 'double' || type.kind === 'float',
    sql: fromSeconds,
  }),
  timestamp_millis: fromEpoch('milliseconds', 1e3),
  timestamp_micros: fromEpoch('microseconds', 1),
  timestamp_nanos: inNanoseconds('The timestamp that is so many nanoseconds after 1970.'),
  unix_date: scalar({
    doc: 'The days from 1970-01-01 to a date.',
    params: { col: exactly(DATE) },
    returns: INT,
    sql: ([date]) => castSql(`${date} - DATE '1970-01-01'`, INT),
  }),
  date_from_unix_date: scalar({
    doc: 'The date that is so many days after 1970-01-01.',
    params: { days: INT },
    returns: DATE,
    sql: ([days]) => `(DATE '1970-01-01' + ${days})`,
  }),
  from_utc_timestamp: scalar({
    doc: "A timestamp moved forward by a zone's offset from UTC.",
    params: { timestamp: TIMESTAMP, tz: plain(STRING) },
    returns: TIMESTAMP,
    sql: ([time, zone], emit) => convertZone(time, undefined, zone, emit),
  }),
  to_utc_timestamp: scalar({
    doc: "A timestamp moved back by a zone's offset from UTC.",
    params: { timestamp: TIMESTAMP, tz: plain(STRING) },
    returns: TIMESTAMP,
    sql: ([time, zone], emit) => convertZone(time, zone, undefined, emit),
  }),
  convert_timezone: custom({
    doc: "A wall-clock time in one zone as it shows in another. With two arguments, the first zone is the session's.",
    params: { sourceTz: STRING, targetTz: ANY, sourceTs: optional(ANY) },
    display: (args) => shownAs('convert_timezone')(args.length === 2 ? ['current_timezone()', ...args] : args),
    resolve(args, site) {
      const [from, to, time] = args.length === 2 ? [site.call('current_timezone'), ...args] : args;
      const operands = [site.cast(time, TIMESTAMP_NTZ), from, site.cast(to, STRING)];
      return operation('convert_timezone', TIMESTAMP_NTZ, operands, ([local, source, target], emit) =>
        convertZone(local, source, target, emit),
      );
    },
  }),
};
