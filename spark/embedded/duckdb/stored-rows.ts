import { join } from 'node:path';
import { BOOLEAN, type DataType, containsType } from '../../plan/types.js';
import type { Batch, Value } from '../../plan/values/value.js';
import { removeTemporary } from '../../storage/scratch.js';
import { storageType } from '../sql/storage-types.js';
import { quoteFile, quotePath } from '../sql/text.js';
import { type Appender, CHUNK_ROWS, type DataChunk, duckdb } from './bindings.js';
import type { Job } from './job.js';
import { logicalType } from './layouts.js';
import { writeVector } from './write-vector.js';

/** Rows beyond about this many bytes move to a file, so that a source need not fit in memory. */
const MEMORY_BYTES = 64 * 2 ** 20;

/** Rows that DuckDB holds. */
export interface StoredRows {
  /** The query that reads them. */
  readonly select: string;
  dispose(): void;
}

export interface PickedColumn {
  readonly position: number;
  readonly type: DataType;
}

/** Stored columns are named by their position in the source. */
export function tableColumn(position: number): string {
  return position < 0 ? 'filler' : `k${position}`;
}

function weight(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 16 + value.length;
  if (Array.isArray(value)) return value.reduce<number>((sum, part) => sum + weight(part), 16);
  return typeof value === 'object' && value !== null && 'values' in value ? 48 + 12 * value.values.length : 8;
}

/** Appends a batch, and gives about how many bytes it takes. */
function append(
  appender: Appender,
  chunk: DataChunk,
  picked: readonly PickedColumn[],
  { length, columns }: Batch,
): number {
  let bytes = 0;
  for (let start = 0; start < length; start += CHUNK_ROWS) {
    const count = Math.min(CHUNK_ROWS, length - start);
    duckdb.data_chunk_reset(chunk);
    picked.forEach(({ position, type }, index) => {
      const values = columns[position]?.slice(start, start + count) ?? new Array<Value>(count).fill(null);
      writeVector(duckdb.data_chunk_get_vector(chunk, index), type, values);
      bytes += weight(values);
    });
    duckdb.data_chunk_set_size(chunk, count);
    duckdb.append_data_chunk(appender, chunk);
  }
  return bytes;
}

/** Stores some columns of the batches. With none there is a filler, so that there can still be rows. */
export async function storeRows(
  job: Job,
  columns: readonly PickedColumn[],
  batches: AsyncIterable<Batch> | Iterable<Batch>,
): Promise<StoredRows> {
  const picked = columns.length > 0 ? columns : [{ position: -1, type: BOOLEAN }];
  const { database } = job;
  const table = database.newTableName();
  const create = `CREATE OR REPLACE TABLE ${table} (${picked.map(({ position, type }) => `${tableColumn(position)} ${storageType(type)}`).join(', ')})`;
  // Parquet keeps a calendar interval to the millisecond only.
  const maySpill = !picked.some(({ type }) => containsType(type, ({ kind }) => kind === 'interval'));
  const spilled: string[] = [];
  let folder: string | undefined;
  const dispose = (): void => {
    database.discard(table);
    if (folder) removeTemporary(folder);
  };
  let appender: Appender | undefined;
  const closeAppender = (): void => {
    if (appender) duckdb.appender_close_sync(appender);
    appender = undefined;
  };
  try {
    await job.run(create);
    const chunk = duckdb.create_data_chunk(picked.map(({ type }) => logicalType(type)));
    let [bytes, rows] = [0, 0];
    for await (const batch of batches) {
      job.checkRunning();
      bytes += append((appender ??= job.openAppender(table)), chunk, picked, batch);
      job.report(undefined, `Reading: ${(rows += batch.length).toLocaleString('en-US')} rows`);
      if (bytes < MEMORY_BYTES || !maySpill) continue;
      closeAppender();
      spilled.push(join((folder ??= database.newFolder()), `${spilled.length}.parquet`));
      await job.run(`COPY ${table} TO ${quoteFile(spilled.at(-1)!)} (FORMAT parquet); ${create}`);
      bytes = 0;
    }
    closeAppender();
  } catch (error) {
    closeAppender();
    dispose();
    throw error;
  }
  return {
    select: `${spilled.length > 0 ? `FROM read_parquet([${spilled.map(quotePath).join(', ')}], hive_partitioning = false) UNION ALL ` : ''}FROM ${table}`,
    dispose,
  };
}

/** Stores the rows of a query. */
export async function storeQuery(job: Job, sql: string, columnCount: number): Promise<StoredRows> {
  const table = job.database.newTableName();
  const names =
    columnCount > 0 ? Array.from({ length: columnCount }, (_, position) => tableColumn(position)) : [tableColumn(-1)];
  await job.run(`CREATE TABLE ${table}(${names.join(', ')}) AS ${sql}`);
  return { select: `FROM ${table}`, dispose: () => job.database.discard(table) };
}
