// The scalar functions whose PySpark form differs from their SQL form, in name, order or defaults.
import { literal } from '../../plan/expression.js';
import { ownSeed } from '../../plan/random.js';
import { DOUBLE } from '../../plan/types.js';
import { namedArguments } from '../arguments.js';
import { Column, type ColumnOrValue } from '../column.js';
import { type ArgumentKind, callBuiltIn } from './calls.js';
import { lit } from './columns.js';

type Named<Key extends string> = Partial<Record<Key, ColumnOrValue>>;
type Seed = number | bigint | Column;

function calling(name: string, kind: ArgumentKind, ...args: unknown[]): Column {
  return callBuiltIn(name, [{ name: 'args', kind, rest: true }], args);
}

/** The seed is drawn here, so that the column has the same values wherever it is used. */
function seeded(name: string, parameters: readonly string[], args: readonly unknown[]): Column {
  const given = namedArguments<Record<string, unknown>>(name, [...parameters, 'seed'], args);
  return calling(name, 'value', ...parameters.map((key) => given[key]), given.seed ?? lit(ownSeed()));
}

/** A random double from 0 up to, but without, 1. */
export function rand(seed?: Seed | { seed?: Seed }): Column {
  return seeded('rand', [], [seed]);
}

/** The same as `rand`. */
export const random = rand;

/** A random double from the standard normal distribution. */
export function randn(seed?: Seed | { seed?: Seed }): Column {
  return seeded('randn', [], [seed]);
}

/** A random number from `min` up to `max`, which is whole where both of those are. */
export function uniform(min: number | Column, max: number | Column, seed?: Seed | { seed?: Seed }): Column {
  return seeded('uniform', ['min', 'max'], [min, max, seed]);
}

/** Random text of letters and digits. */
export function randstr(length: number | Column, seed?: Seed | { seed?: Seed }): Column {
  return seeded('randstr', ['length'], [length, seed]);
}

/** A random UUID, as text. */
export function uuid(seed?: Seed | { seed?: Seed }): Column {
  return seeded('uuid', [], [seed]);
}

/** With one argument, its natural logarithm. With two, the logarithm of the second to the base of the first. */
export function log(arg1: ColumnOrValue, arg2?: ColumnOrValue): Column {
  if (arg2 === undefined || arg2 === null) return calling('ln', 'column', arg1);
  return calling('log', 'column', typeof arg1 === 'number' ? new Column(literal(arg1, DOUBLE)) : arg1, arg2);
}

/** The first value to the power of the second. */
export function pow(col1: ColumnOrValue, col2: ColumnOrValue): Column {
  return calling('power', 'column', col1, col2);
}

/** The same as `pow`. */
export const power = pow;

/** The value with its sign reversed. */
export function negate(col: ColumnOrValue): Column {
  return calling('negative', 'column', col);
}

/** The whole number with each bit flipped. */
export function bitwise_not(col: ColumnOrValue): Column {
  return calling('~', 'column', col);
}

function trimming(name: string, args: readonly unknown[]): Column {
  const { col, trim } = namedArguments<Record<string, unknown>>(name, ['col', 'trim'], args);
  return calling(name, 'column', ...(trim === undefined ? [col] : [trim, col]));
}

/** The text without spaces, or without any of the characters in `trim`, at both ends. */
export function trim(col: ColumnOrValue, trim?: ColumnOrValue | { trim?: ColumnOrValue }): Column {
  return trimming('trim', [col, trim]);
}

/** The text without spaces, or without any of the characters in `trim`, at the start. */
export function ltrim(col: ColumnOrValue, trim?: ColumnOrValue | { trim?: ColumnOrValue }): Column {
  return trimming('ltrim', [col, trim]);
}

/** The text without spaces, or without any of the characters in `trim`, at the end. */
export function rtrim(col: ColumnOrValue, trim?: ColumnOrValue | { trim?: ColumnOrValue }): Column {
  return trimming('rtrim', [col, trim]);
}

/** A timestamp plus some units, from 'MICROSECOND' to 'YEAR'. */
export function timestamp_add(unit: string, quantity: ColumnOrValue, ts: ColumnOrValue): Column {
  return calling('timestampadd', 'column', lit(unit), quantity, ts);
}

/** The whole units, from 'MICROSECOND' to 'YEAR', from one timestamp to another. */
export function timestamp_diff(unit: string, start: ColumnOrValue, end: ColumnOrValue): Column {
  return calling('timestampdiff', 'column', lit(unit), start, end);
}

/** A wall-clock time in one zone as it shows in another. A null `sourceTz` is the session's zone. */
export function convert_timezone(sourceTz: Column | null, targetTz: Column, sourceTs: ColumnOrValue): Column {
  return calling('convert_timezone', 'column', ...(sourceTz ? [sourceTz] : []), targetTz, sourceTs);
}

/** Calls a function with all its arguments in order, and these defaults for those that are missing. */
function withDefaults(name: string, defaults: Readonly<Record<string, unknown>>, args: readonly unknown[]): Column {
  const given = namedArguments<Record<string, unknown>>(name, Object.keys(defaults), args);
  return calling(name, 'column', ...Object.values({ ...defaults, ...given }));
}

const DAY_TIME = { days: 0, hours: 0, mins: 0, secs: 0 };
const CALENDAR = { years: 0, months: 0, weeks: 0, ...DAY_TIME };

/** A day-time interval from days, hours, mins and secs. */
export function make_dt_interval(...fields: (ColumnOrValue | Named<keyof typeof DAY_TIME>)[]): Column {
  return withDefaults('make_dt_interval', DAY_TIME, fields);
}

/** A calendar interval from years, months, weeks, days, hours, mins and secs. */
export function make_interval(...fields: (ColumnOrValue | Named<keyof typeof CALENDAR>)[]): Column {
  return withDefaults('make_interval', CALENDAR, fields);
}

/** As `make_interval`, with null on overflow. */
export function try_make_interval(...fields: (ColumnOrValue | Named<keyof typeof CALENDAR>)[]): Column {
  return withDefaults('try_make_interval', CALENDAR, fields);
}

/** The text with its capitals, small letters, digits and other characters replaced: by default with X, x and n. */
export function mask(
  ...args: (ColumnOrValue | Named<'col' | 'upperChar' | 'lowerChar' | 'digitChar' | 'otherChar'>)[]
): Column {
  const marks = { upperChar: lit('X'), lowerChar: lit('x'), digitChar: lit('n'), otherChar: lit(null) };
  return withDefaults('mask', { col: undefined, ...marks }, args);
}

/** The same as `bitwise_not`. @deprecated As in PySpark. */
export const bitwiseNOT = bitwise_not;

/** The same as `shiftleft`. @deprecated As in PySpark. */
export function shiftLeft(col: ColumnOrValue, numBits: number): Column {
  return calling('shiftleft', 'column', col, numBits);
}

/** The same as `shiftright`. @deprecated As in PySpark. */
export function shiftRight(col: ColumnOrValue, numBits: number): Column {
  return calling('shiftright', 'column', col, numBits);
}

/** The same as `shiftrightunsigned`. @deprecated As in PySpark. */
export function shiftRightUnsigned(col: ColumnOrValue, numBits: number): Column {
  return calling('shiftrightunsigned', 'column', col, numBits);
}

/** The same as `degrees`. @deprecated As in PySpark. */
export function toDegrees(col: ColumnOrValue): Column {
  return calling('degrees', 'column', col);
}

/** The same as `radians`. @deprecated As in PySpark. */
export function toRadians(col: ColumnOrValue): Column {
  return calling('radians', 'column', col);
}
