import { inspect } from 'node:util';
import { sharedDoubles } from '../../ml/parallel/shared-memory.js';
import { isMissing } from './table.js';

export type ColumnType = 'number' | 'boolean' | 'time' | 'text';

/** A column in shared memory. NaN is a missing value, a time is in milliseconds, and text is a place in `texts`. */
export interface TypedColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly values: Float64Array;
  readonly texts: readonly string[];
}

const NUMBER = /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|Infinity)$|^NaN$/i;
const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;
const FLAGS = new Map([
  ['true', 1],
  ['false', 0],
  ['1', 1],
  ['0', 0],
]);
/** Text that holds this many different whole numbers is a quantity, and not a set of codes. */
const MOST_CODES = 50;

/** Undefined for a value that is not of its type, as from all of `READERS`. */
export function readNumber(value: unknown): number | undefined {
  if (typeof value === 'string') return NUMBER.test(value.trim()) ? Number(value) : undefined;
  return ['number', 'bigint', 'boolean'].includes(typeof value) ? Number(value) : undefined;
}

function readTime(value: unknown): number | undefined {
  if (value instanceof Date) return value.getTime();
  const parts = typeof value === 'string' && TIME.exec(value.trim());
  if (!parts) return undefined;
  const [, day, clock = '00:00', zone = 'Z'] = parts;
  const time = Date.parse(`${day}T${clock}${zone}`);
  // JavaScript reads 30 February as a day in March.
  return Number.isNaN(time) || !new Date(day).toISOString().startsWith(day) ? undefined : time;
}

const READERS = {
  number: readNumber,
  time: readTime,
  boolean: (value: unknown) => FLAGS.get(String(value).trim().toLowerCase()),
};

const EXPECTED = {
  number: 'numbers',
  boolean: 'true or false',
  time: 'dates or times (a Date, or text such as 2015-01-31 18:30:00)',
  text: 'text',
};

function isQuantity(texts: readonly unknown[]): boolean {
  if (!texts.every((text) => readNumber(text) !== undefined)) return false;
  if (texts.some((text) => String(text).includes('.'))) return true;
  return new Set(texts).size > MOST_CODES && !texts.some((text) => /^0\d/.test(String(text)));
}

export function inferType(name: string, values: readonly unknown[]): ColumnType {
  const present = values.filter((value) => !isMissing(value));
  if (present.some((value) => typeof value === 'object' && !(value instanceof Date)))
    throw new TypeError(
      `AutoML cannot use the column "${name}": it holds maps, bytes, or lists that differ in length or are too long. Leave it out with featurization: { dropColumns }.`,
    );
  if (present.every((value) => typeof value === 'number' || typeof value === 'bigint')) return 'number';
  if (present.every((value) => typeof value === 'boolean')) return 'boolean';
  if (present.every((value) => readTime(value) !== undefined)) return 'time';
  return isQuantity(present) ? 'number' : 'text';
}

/** Converts values to a type, or refuses. An infinite number counts as missing. */
export function typedColumn(name: string, type: ColumnType, given: readonly unknown[]): TypedColumn {
  const values = sharedDoubles(given.length);
  const codes = new Map<string, number>();
  const readText = (value: unknown): number | undefined => {
    if (typeof value === 'object' && !(value instanceof Date)) return undefined;
    const text = value instanceof Date ? value.toISOString() : String(value);
    if (!codes.has(text)) codes.set(text, codes.size);
    return codes.get(text);
  };
  const read = type === 'text' ? readText : READERS[type];
  for (let row = 0; row < given.length; row++) {
    const value = isMissing(given[row]) ? NaN : read(given[row]);
    if (value === undefined)
      throw new TypeError(
        `The column "${name}" must hold ${EXPECTED[type]}, but row ${row + 1} has ${inspect(given[row], { depth: 0, maxStringLength: 60 })}.`,
      );
    values[row] = Number.isFinite(value) ? value : NaN;
  }
  return { name, type, values, texts: [...codes.keys()] };
}

export function gather(values: Float64Array, rows: Int32Array): Float64Array {
  const taken = sharedDoubles(rows.length);
  for (let place = 0; place < rows.length; place++) taken[place] = values[rows[place]];
  return taken;
}

export function takeRows(columns: readonly TypedColumn[], rows: Int32Array): TypedColumn[] {
  return columns.map((column) => ({ ...column, values: gather(column.values, rows) }));
}

/** The values that are not missing, in order. */
export function sortedValues(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  let count = sorted.length;
  while (count > 0 && Number.isNaN(sorted[count - 1])) count--;
  return sorted.subarray(0, count);
}

export const quantile = (sorted: Float64Array, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))];
