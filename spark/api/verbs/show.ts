import type { Table } from '../../../display/table/table.js';
import { padTo, textWidth } from '../../../display/table/text-width.js';
import type { Relation } from '../../plan/relation.js';
import { checkedCount, namedArguments } from '../arguments.js';
import type { Runtime } from '../runtime.js';
import { firstRows, toTable } from './preview.js';

export interface ShowOptions {
  /** How many rows to print. The default is 20. */
  n?: number;
  /** Cuts values to 20 characters (the default), to this many, or not at all. */
  truncate?: boolean | number;
  /** Prints each row as a list of its columns. */
  vertical?: boolean;
}

const DEFAULT_WIDTH = 20;
const MIN_COLUMN_WIDTH = 3;
const ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
  ['\f', '\\f'],
  ['\b', '\\b'],
  ['\v', '\\v'],
  ['\x07', '\\a'],
]);

function escaped(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => ESCAPES.get(character) ?? character);
}

function truncated(text: string, width: number): string {
  if (width <= 0 || text.length <= width) return text;
  return width < 4 ? text.slice(0, width) : `${text.slice(0, width - 3)}...`;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, textWidth(text)), MIN_COLUMN_WIDTH);
}

function horizontal(names: string[], rows: string[][], side: 'left' | 'right'): string[] {
  const widths = names.map((name, index) => widest([name, ...rows.map((row) => row[index])]));
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const line = (cells: string[]): string =>
    `|${cells.map((cell, index) => padTo(cell, widths[index], side)).join('|')}|`;
  return [rule, line(names), rule, ...rows.map(line), rule];
}

function asRecords(names: string[], rows: string[][]): string[] {
  const [nameWidth, valueWidth] = [widest(names), widest(rows.flat())];
  return rows.flatMap((row, index) => [
    `-RECORD ${index}`.padEnd(nameWidth + valueWidth + 5, '-'),
    ...row.map((cell, column) => ` ${padTo(names[column], nameWidth, 'right')} | ${padTo(cell, valueWidth, 'right')} `),
  ]);
}

function showText(table: Table, width: number, vertical: boolean): string {
  const names = table.columns.map(({ name }) => escaped(name));
  const rows = table.rows.map((row) => row.map((cell) => truncated(escaped(cell ?? 'NULL'), width)));
  const lines = vertical ? asRecords(names, rows) : horizontal(names, rows, width > 0 ? 'left' : 'right');
  if (vertical && rows.length === 0) return '(0 rows)';
  const footer = table.hasMore ? `only showing top ${rows.length} row${rows.length === 1 ? '' : 's'}` : '';
  return [...lines, footer].join('\n');
}

/** Prints a frame's first rows exactly as Spark does. */
export async function show(plan: Relation, runtime: Runtime, args: readonly unknown[]): Promise<void> {
  const {
    n = 20,
    truncate = true,
    vertical = false,
  } = namedArguments<ShowOptions>('show', ['n', 'truncate', 'vertical'], args);
  const width = typeof truncate === 'boolean' ? Number(truncate) * DEFAULT_WIDTH : checkedCount(truncate, 'truncate');
  const rows = await firstRows(plan, checkedCount(n, 'The number of rows to show'), runtime);
  console.log(showText(toTable(rows, runtime.settings.zone), width, vertical));
}
