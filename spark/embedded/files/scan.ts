import type { Batch, Value } from '../../plan/values/value.js';
import type { FileTable, TableFile } from '../../storage/file-table.js';
import type { RowScan } from '../../storage/formats/format.js';
import { type StoredRows, storeQuery, storeRows } from '../duckdb/stored-rows.js';
import type { Block } from '../lower/block.js';
import type { Query } from '../lower/query.js';
import { positionsRead, tableBlock } from '../lower/sources.js';
import type { Attribute } from '../resolved/expression.js';
import type { Files, UnaryAnalyzed } from '../resolved/relation.js';
import { parquetSelect } from './parquet-scan.js';
import { conditionsOn, filesWorthReading } from './pruning.js';
import { textSelect } from './text-scan.js';

async function* batchesOf(scan: RowScan, files: readonly TableFile[], limit: number): AsyncGenerator<Batch> {
  let remaining = limit;
  for await (const { fileIndex, batch } of scan.batches()) {
    const { length, columns } = batch;
    yield {
      length,
      columns: [...columns, ...files[fileIndex].constants.map((value) => new Array<Value>(length).fill(value))],
    };
    if ((remaining -= length) <= 0) return;
  }
}

/** Text files up to this size are stored as rows once a second query reads them. */
const MAX_STORED_BYTES = 64 * 2 ** 20;

/** The version of each table's files that DuckDB has last read. */
const lastRead = new WeakMap<FileTable, string>();

/** The query that reads these columns of the files. What a whole reading stored serves later ones, until a file changes. */
async function filesSelect(
  table: FileTable,
  files: readonly TableFile[],
  columns: readonly Attribute[],
  read: readonly number[],
  limit: number,
  query: Query,
): Promise<string> {
  const { job, services } = query;
  const stored = files.map(({ file }) => file);
  // The file's name, which comes last, is stored only where it is read.
  const positions = [...columns.keys()].filter((position) => position < columns.length - 1 || read.includes(position));
  const version = JSON.stringify([positions.length, services.zone.id, stored.map((file) => [file.path, file.version])]);
  const identity = { key: table, version };
  const kept = services.kept.borrowKept(job, identity);
  if (kept) return kept;
  const scan = await table.reader.scan(stored, limit);
  if (scan.kind === 'parquet') return parquetSelect(table, files, columns, read, limit, job);
  if (scan.kind === 'rows') {
    const picked = (limit === Infinity ? positions : read).map((position) => ({
      position,
      type: columns[position].type,
    }));
    const fill = (): Promise<StoredRows> => storeRows(job, picked, batchesOf(scan, files, limit));
    return services.kept.borrow(job, limit === Infinity ? identity : undefined, fill);
  }
  job.onEnd(scan.release);
  const bytes = stored.reduce((sum, { size }, index) => sum + (scan.inputs[index].input.copy?.size ?? size), 0);
  const isReadAgain = lastRead.get(table) === version;
  lastRead.set(table, version);
  if (!isReadAgain || bytes > MAX_STORED_BYTES) return textSelect(table, scan, files, columns, read, query);
  const select = await textSelect(table, scan, files, columns, positions, query);
  return services.kept.borrow(job, identity, () => storeQuery(job, select, positions.length));
}

/** The files are listed, and fetched, only when the query is about to run. `steps` are those above, top first. */
export function lowerFiles(
  plan: Files,
  isRead: (id: number) => boolean,
  limit: number,
  steps: readonly UnaryAnalyzed[],
  query: Query,
): Block {
  const { table } = plan;
  const columns = [...plan.output, ...plan.hidden!];
  const source = query.job.newSource();
  const read = positionsRead(columns, isRead);
  query.preparations.push(async () => {
    const files = await filesWorthReading(
      table,
      await query.filesOf(table),
      columns,
      conditionsOn(steps),
      query.services,
    );
    query.job.defineSource(source, await filesSelect(table, files, columns, read, limit, query));
  });
  return tableBlock(source, columns, query);
}
