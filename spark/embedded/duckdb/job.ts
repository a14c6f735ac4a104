import { setImmediate } from 'node:timers/promises';
import { SparkError } from '../../plan/errors.js';
import { BIGINT, BOOLEAN, type DataType } from '../../plan/types.js';
import type { Batch, Value } from '../../plan/values/value.js';
import { storageType } from '../sql/storage-types.js';
import { CHUNK_ROWS, type Connection, duckdb } from './bindings.js';
import type { Callback } from './callbacks.js';
import type { Database } from './database.js';
import { translateError } from './errors.js';
import { logicalType } from './layouts.js';
import { readVector } from './read-vector.js';
import { writeVector } from './write-vector.js';

/** Reading pauses this often, so that Stop is heard. */
const CHUNKS_PER_TURN = 16;

/** A loaded table's columns are named by position. */
export function tableColumn(index: number): string {
  return `k${index}`;
}

export interface PickedColumn {
  readonly position: number;
  readonly type: DataType;
}

/** One query's use of the database: its connection, its callbacks and its tables. */
export class Job {
  readonly #database: Database;
  readonly #connection: Connection;
  readonly #callbackIds: number[] = [];
  readonly #scratchTables = new Set<string>();
  #busy: Promise<unknown> = Promise.resolve();
  #cancelled = false;
  #ended: Promise<void> | undefined;

  constructor(database: Database, connection: Connection) {
    this.#database = database;
    this.#connection = connection;
  }

  /** The SQL that calls `callback` on `args`, valid until the job ends. */
  callbackSql(callback: Callback, args: readonly string[]): string {
    const { name, id } = this.#database.callbacks.add(callback);
    this.#callbackIds.push(id);
    return `${name}(${[id, ...args].join(', ')})`;
  }

  /** The name for a table that is dropped when the job ends. */
  scratchTable(): string {
    const table = this.#database.newTableName();
    this.#scratchTables.add(table);
    return table;
  }

  async run(sql: string): Promise<void> {
    await this.#call(() => duckdb.query(this.#connection, sql));
  }

  async count(table: string): Promise<bigint> {
    let count = 0n;
    for await (const { columns } of this.query(`SELECT count(*) FROM ${table}`, [BIGINT]))
      count = columns[0][0] as bigint;
    return count;
  }

  /** Creates a table of these columns of the batches. One with none gets a filler, so that it can still have rows. */
  async load(
    table: string,
    picked: readonly PickedColumn[],
    batches: AsyncIterable<Batch> | Iterable<Batch>,
  ): Promise<void> {
    const stored = picked.length > 0 ? picked : [{ position: -1, type: BOOLEAN }];
    const definitions = stored.map(
      ({ position, type }) => `${position < 0 ? 'filler' : tableColumn(position)} ${storageType(type)}`,
    );
    await this.run(`CREATE TABLE ${table} (${definitions.join(', ')})`);
    const appender = duckdb.appender_create(this.#connection, null, table);
    try {
      const chunk = duckdb.create_data_chunk(stored.map(({ type }) => logicalType(type)));
      for await (const { length, columns } of batches) {
        this.#checkCancelled();
        for (let start = 0; start < length; start += CHUNK_ROWS) {
          const count = Math.min(CHUNK_ROWS, length - start);
          duckdb.data_chunk_reset(chunk);
          stored.forEach(({ position, type }, index) => {
            const values = columns[position]?.slice(start, start + count) ?? new Array<Value>(count).fill(null);
            writeVector(duckdb.data_chunk_get_vector(chunk, index), type, values);
          });
          duckdb.data_chunk_set_size(chunk, count);
          duckdb.append_data_chunk(appender, chunk);
        }
      }
    } finally {
      duckdb.appender_close_sync(appender);
    }
  }

  /**
   * A query's rows. `types` are those of its first columns. The result is made whole first: the bindings report an
   * error in the middle of a streamed one as its end.
   */
  async *query(sql: string, types: readonly DataType[]): AsyncGenerator<Batch> {
    const result = await this.#call(() => duckdb.query(this.#connection, sql));
    for (let index = 0, count = duckdb.result_chunk_count(result); index < count; index++) {
      if (index % CHUNKS_PER_TURN === CHUNKS_PER_TURN - 1) await setImmediate();
      this.#checkCancelled();
      const chunk = duckdb.result_get_chunk(result, index);
      const length = duckdb.data_chunk_get_size(chunk);
      yield {
        length,
        columns: types.map((type, column) => readVector(duckdb.data_chunk_get_vector(chunk, column), type, length)),
      };
    }
  }

  cancel(): void {
    this.#cancelled = true;
    if (!this.#ended) duckdb.interrupt(this.#connection);
  }

  end(): Promise<void> {
    if (!this.#ended) this.cancel();
    return (this.#ended ??= this.#release());
  }

  async #release(): Promise<void> {
    this.#callbackIds.forEach((id) => this.#database.callbacks.remove(id));
    await this.#busy;
    duckdb.disconnect_sync(this.#connection);
    this.#scratchTables.forEach((table) => this.#database.discard(table));
  }

  #checkCancelled(): void {
    if (this.#cancelled) throw new SparkError('OPERATION_CANCELED', 'The query was stopped.');
  }

  async #call<Result>(start: () => Promise<Result>): Promise<Result> {
    this.#checkCancelled();
    const running = start();
    this.#busy = running.catch(() => undefined);
    try {
      const result = await running;
      this.#checkCancelled();
      return result;
    } catch (error) {
      this.#checkCancelled();
      const { message } = error as Error;
      throw (this.#database.callbacks.failureBehind(message) ?? { error: translateError(message) }).error;
    }
  }
}
