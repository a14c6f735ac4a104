import { SparkError } from '../../../plan/errors.js';
import { BIGINT, DATE, type DataType, STRING, TIMESTAMP, TIMESTAMP_NTZ, isNumeric } from '../../../plan/types.js';
import { compileDatetimeFormatter } from '../../../plan/values/datetime-patterns/formatter.js';
import { compileDatetimeParser } from '../../../plan/values/datetime-patterns/parser.js';
import { readPattern, usesLetter } from '../../../plan/values/datetime-patterns/pattern.js';
import { type Resolved, constant, operation } from '../../resolved/expression.js';
import { fastOr } from '../../sql/fast-path.js';
import { toInstantSql } from '../../sql/time-zones.js';
import { instantText } from '../../sql/value-text.js';
import { ANY_TIMESTAMP, PLAIN_NUMBER } from '../../types/accepted.js';
import { explicitCast } from '../../types/coercion.js';
import {
  type CallSite,
  type FunctionDefinition,
  type FunctionTable,
  custom,
  optional,
  plain,
  shownAs,
} from '../define.js';
import { remembering } from '../remembering.js';
import { wallClock } from './fields.js';
import { nativeFormat, nativeParse } from './pattern-sql.js';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const TEXT_OR_TIME = [STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ];

const formatterOf = remembering(compileDatetimeFormatter);
const parserOf = remembering(compileDatetimeParser);

/** The text of a pattern that is the same for all rows. */
function fixedPattern(pattern: Resolved): string | undefined {
  return pattern.kind === 'constant' && pattern.value !== null ? (pattern.value as string) : undefined;
}

function formatted(time: Resolved, pattern: Resolved, site: CallSite): Resolved {
  const { zone } = site;
  const fixed = fixedPattern(pattern);
  const parts = fixed === undefined ? undefined : readPattern(fixed, 'format');
  if (!parts || usesLetter(parts, 'VzOXxZ')) {
    const format = (micros: bigint, text: string): string => formatterOf(text)(micros, zone);
    return operation('date_format', STRING, [site.cast(time, TIMESTAMP), pattern], (args, emit) =>
      fastOr(fixed === undefined ? undefined : instantText(args[0], fixed, zone, emit), format, args, STRING, emit),
    );
  }
  // Spark reads a timestamp_ntz in the session's zone, which moves the hour that daylight saving skips.
  const local = wallClock(usesLetter(parts, 'HhKkm') ? site.cast(time, TIMESTAMP) : time, site);
  const format = (micros: bigint): string => formatterOf(fixed!)(micros);
  return operation('date_format', STRING, [local, pattern], ([value], emit) =>
    fastOr(nativeFormat(value, fixed!), format, [value], STRING, emit),
  );
}

/** `source` as a timestamp of `type`. Text is read by the pattern, and anything else is cast. */
function parsed(source: Resolved, pattern: Resolved, type: DataType, lenient: boolean, site: CallSite): Resolved {
  if (source.type.kind !== 'string') return site.cast(source, type);
  const fixed = fixedPattern(pattern);
  if (fixed !== undefined) parserOf(fixed);
  const isInstant = type.kind === 'timestamp';
  const parse = (text: string, format: string): bigint | null => {
    const found = parserOf(format)(text);
    if (found) return isInstant ? (found.zone ?? site.zone).toInstant(found.local) : found.local;
    if (lenient) return null;
    const message = `'${text.slice(0, 200)}' is not a date or time of the pattern '${format}'. try_to_timestamp and try_to_date give null for such text.`;
    throw new SparkError('CANNOT_PARSE_TIMESTAMP', message);
  };
  return operation(
    lenient ? 'try_to_timestamp' : 'to_timestamp',
    type,
    [source, pattern],
    (args, emit) => {
      const fast = fixed === undefined ? undefined : nativeParse(args[0], fixed);
      const moved = fast && isInstant ? { ...fast, sql: toInstantSql(fast.sql, emit.zone, emit) } : fast;
      return fastOr(moved, parse, args, type, emit);
    },
    lenient ? { nullable: true } : {},
  );
}

function conversion(doc: string, type: DataType, { lenient = false, formatIsColumn = false } = {}): FunctionDefinition {
  return custom({
    doc,
    params: {
      col: type === TIMESTAMP ? [...TEXT_OR_TIME, PLAIN_NUMBER] : TEXT_OR_TIME,
      format: optional(formatIsColumn ? STRING : plain(STRING)),
    },
    resolve([source, pattern], site) {
      if (!pattern) return explicitCast(source, type, site.zone, lenient);
      const input = isNumeric(source.type) ? site.cast(source, STRING) : source;
      return site.cast(parsed(input, pattern, type === DATE ? TIMESTAMP : type, lenient, site), type);
    },
  });
}

function unixSeconds([source, pattern]: Resolved[], site: CallSite): Resolved {
  const time = source.type.kind === 'timestamp_ntz' ? source : parsed(source, pattern, TIMESTAMP, false, site);
  // This cuts towards zero as a division does, and DuckDB computes it once for each entry of a Parquet dictionary.
  return operation('unix_timestamp', BIGINT, [time], ([value]) => `date_sub('second', make_timestamp(0), ${value})`);
}

export const datetimeTextFunctions: FunctionTable = {
  date_format: custom({
    doc: "A date or timestamp as text, by a pattern such as 'yyyy-MM-dd HH:mm'.",
    params: { date: ANY_TIMESTAMP, format: plain(STRING) },
    resolve: ([time, pattern], site) => formatted(time, pattern, site),
  }),
  from_unixtime: custom({
    doc: "Seconds since 1970 as text, in the session's time zone.",
    params: { timestamp: BIGINT, format: optional(plain(STRING), DEFAULT_PATTERN) },
    resolve: ([seconds, pattern], site) => ({
      ...formatted(site.call('timestamp_seconds', seconds), pattern, site),
      nullable: true,
    }),
  }),
  to_date: conversion('Text as a date, by a pattern or else as a cast reads it.', DATE),
  try_to_date: conversion('As to_date, with null for text that does not match.', DATE, { lenient: true }),
  to_timestamp: conversion('Text as a timestamp, by a pattern or else as a cast reads it.', TIMESTAMP),
  try_to_timestamp: conversion('As to_timestamp, with null for text that does not match.', TIMESTAMP, {
    lenient: true,
    formatIsColumn: true,
  }),
  to_timestamp_ltz: conversion('The same as to_timestamp.', TIMESTAMP, { formatIsColumn: true }),
  to_timestamp_ntz: conversion('Text as a timestamp without a time zone.', TIMESTAMP_NTZ, { formatIsColumn: true }),
  to_unix_timestamp: custom({
    doc: 'The seconds since 1970 of a timestamp, or of text that is read by a pattern.',
    params: { timestamp: TEXT_OR_TIME, format: optional(STRING, DEFAULT_PATTERN) },
    resolve: unixSeconds,
  }),
  unix_timestamp: custom({
    doc: 'The seconds since 1970 of a timestamp, of text that is read by a pattern, or of now.',
    params: { timestamp: optional(TEXT_OR_TIME), format: optional(plain(STRING)) },
    display: ([time = 'current_timestamp()', format = DEFAULT_PATTERN]) => shownAs('unix_timestamp')([time, format]),
    resolve: ([time, format], site) =>
      unixSeconds([time ?? site.call('current_timestamp'), format ?? constant(DEFAULT_PATTERN, STRING)], site),
  }),
};
