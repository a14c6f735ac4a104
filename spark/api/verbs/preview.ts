import type { MimeBundle } from '../../../display/output.js';
import { MOST_EXPLORED_ROWS, renderExplorer } from '../../../display/table/render.js';
import type { Table } from '../../../display/table/table.js';
import type { Relation } from '../../plan/relation.js';
import { isNumeric, simpleString } from '../../plan/types.js';
import { formatValue } from '../../plan/values/format.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import type { Runtime } from '../runtime.js';
import { type Collected, collectColumns, limited } from './collect.js';

/** The first `count` rows, and whether there are more. */
export async function firstRows(
  plan: Relation,
  count: number,
  runtime: Runtime,
): Promise<Collected & { hasMore: boolean }> {
  const { schema, columns, length } = await collectColumns(limited(plan, count + 1), runtime);
  return {
    schema,
    columns: columns.map((values) => values.slice(0, count)),
    length: Math.min(length, count),
    hasMore: length > count,
  };
}

export function toTable(
  { schema: { fields }, columns, length, hasMore }: Collected & { hasMore: boolean },
  zone: TimeZone,
  most = Infinity,
): Table {
  const rows = Array.from({ length: Math.min(length, most) }, (_, row) =>
    fields.map(({ dataType }, index) =>
      columns[index][row] === null ? null : formatValue(columns[index][row], dataType, zone, 'show'),
    ),
  );
  return {
    columns: fields.map(({ name, dataType }) => ({ name, type: simpleString(dataType), numeric: isNumeric(dataType) })),
    rows,
    totalRows: length,
    hasMore,
  };
}

/** How fetched rows are shown. A command's result has no columns, and shows nothing. */
export function resultBundle(rows: Collected & { hasMore: boolean }, zone: TimeZone): MimeBundle {
  return rows.schema.fields.length === 0 && rows.length === 0
    ? {}
    : renderExplorer(toTable(rows, zone, MOST_EXPLORED_ROWS));
}
