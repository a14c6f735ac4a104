import { inspect } from 'node:util';
import { categoryName, plotlyText } from './figure.js';
import type { Kind } from './sources/source.js';

/** A value as plotly.js takes it. */
export type Coordinate = number | string | null;

export function numberOf(value: unknown): number | null {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof Date ? Number(value) : null;
}

/** A value as the name of a category. A time reads by its UTC fields. */
export function labelOf(value: unknown): string {
  if (value === null || value === undefined) return 'NULL';
  if (typeof value === 'string') return categoryName(value);
  if (value instanceof Date)
    return Number.isNaN(value.getTime())
      ? 'NULL'
      : value
          .toISOString()
          .replace('T', ' ')
          .replace(/( 00:00:00)?\.000Z$|Z$/, '');
  return typeof value === 'object' ? inspect(value, { breakLength: Infinity }) : String(value as string);
}

/** Null where the value has no place on an axis of that kind. */
export function coordinateOf(value: unknown, kind: Kind, log = false): Coordinate {
  if (kind === 'category') return plotlyText(labelOf(value));
  const number = numberOf(value);
  if (number === null || !Number.isFinite(number) || (log && number <= 0)) return null;
  return kind === 'time' ? labelOf(new Date(number)) : number;
}

/** Orders numbers or times, with nulls last. */
export function byValue(one: unknown, other: unknown): number {
  const [left, right] = [one, other].map((value) =>
    typeof value === 'bigint' ? value : (numberOf(value) ?? Infinity),
  );
  return left < right ? -1 : left > right ? 1 : 0;
}

/** The distinct values: categories as they come, and numbers and times in order. */
export function distinct(values: readonly unknown[], kind: Kind): unknown[] {
  const found = [...new Map(values.map((value) => [labelOf(value), value])).values()];
  return kind === 'category' ? found : found.sort(byValue);
}

/** A number in a summary. */
export const brief = (value: Coordinate): string =>
  typeof value === 'number' && !Number.isInteger(value)
    ? String(Number(value.toPrecision(6)))
    : String(value ?? 'NULL');

const MOST_LISTED = 30;

export function listed(items: readonly string[]): string {
  const rest = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...rest].join(', ');
}
