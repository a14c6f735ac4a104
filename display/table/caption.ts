import { counted, grouped } from '../wording.js';
import type { Table } from './table.js';

/** How many rows the frame has, as far as is known. */
export function totalOf({ totalRows, hasMore }: Table): string {
  return `${hasMore ? 'more than ' : ''}${counted(totalRows, 'row')}`;
}

export const isWhole = (table: Table, shown: number): boolean => shown === table.totalRows && !table.hasMore;

export function captionOf(table: Table, shown: number): string {
  if (isWhole(table, shown)) return totalOf(table);
  return shown === table.totalRows
    ? `The first ${counted(shown, 'row')}. There are more.`
    : `The first ${grouped(shown)} of ${totalOf(table)}`;
}
