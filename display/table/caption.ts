import type { Table } from './table.js';

export const grouped = (count: number): string => count.toLocaleString('en-US');

/** How many rows the frame has, as far as is known. */
export function totalOf({ totalRows, hasMore }: Table): string {
  return `${hasMore ? 'more than ' : ''}${grouped(totalRows)} row${totalRows === 1 ? '' : 's'}`;
}

export const isWhole = (table: Table, shown: number): boolean => shown === table.totalRows && !table.hasMore;

export function captionOf(table: Table, shown: number): string {
  if (isWhole(table, shown)) return totalOf(table);
  return shown === table.totalRows
    ? `The first ${grouped(shown)} row${shown === 1 ? '' : 's'}. There are more.`
    : `The first ${grouped(shown)} of ${totalOf(table)}`;
}
