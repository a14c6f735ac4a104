import { type Progress, slowProgress } from '../../../display/progress.js';
import { blame } from '../../plan/blame.js';
import { SparkError, stopped } from '../../plan/errors.js';
import { BIGINT, type DataType } from '../../plan/types.js';
import type { Batch } from '../../plan/values/value.js';
import { type Appender, type Connection, duckdb } from './bindings.js';
import type { Callback, ChunkCallback } from './callbacks.js';
import type { Database } from './database.js';
import { translateError } from './errors.js';
import type { ChunkReader } from './packed-vectors.js';
import { readVector } from './read-vector.js';
import { Suspects } from './suspects.js';

const WATCH_MILLISECONDS = 100;
/** No text of the user's can look like this, since `quote` writes a NUL in hexadecimal. */
const SOURCE = /\0\d+\0/g;

/** A query that reads one input alone, and the error to give if that fails. */
export interface InputCheck {
  sql(): string;
  failure(engineMessage: string): SparkError;
}

/** One action's use of the database: its connection, its callbacks and whatever it must give back. */
export class Job {
  readonly database: Database;
  /** What the progress bar calls DuckDB's work. */
  label = 'Running the query';
  readonly suspects = new Suspects();
  readonly #connection: Connection;
  readonly #signal: AbortSignal;
  readonly #cleanUps: (() => void)[] = [];
  readonly #progress: Progress = slowProgress(this.label);
  readonly #inputChecks: InputCheck[] = [];
  readonly #sources = new Map<string, string>();
  #busy: Promise<unknown> = Promise.resolve();
  #ended: Promise<void> | undefined;
  #count = 0;

  constructor(database: Database, connection: Connection, signal: AbortSignal) {
    this.database = database;
    this.#connection = connection;
    this.#signal = signal;
  }

  /** A number that this job has not given before. */
  nextNumber(): number {
    return this.#count++;
  }

  onEnd(cleanUp: () => void): void {
    if (this.#ended) cleanUp();
    else this.#cleanUps.push(cleanUp);
  }

  /** DuckDB's errors seldom say which file is damaged. After one that has no translation, these checks find out. */
  addInputCheck(check: InputCheck): void {
    this.#inputChecks.push(check);
  }

  /** The SQL that calls `callback` on `args`, valid until the job ends. */
  callbackSql(callback: Callback | ChunkCallback, args: readonly string[]): string {
    const { name, id } = this.database.callbacks.add({ ...callback, blame: this.suspects.current });
    this.onEnd(() => this.database.callbacks.remove(id));
    return `${name}(${[id, ...args].join(', ')})`;
  }

  /** The name for a table that is dropped when the job ends. */
  scratchTable(): string {
    const table = this.database.newTableName();
    this.onEnd(() => this.database.discard(table));
    return table;
  }

  async run(sql: string): Promise<void> {
    await this.#call(() => duckdb.query(this.#connection, this.#withSources(sql)));
  }

  /** Stands in SQL for a subquery that `defineSource` gives later. A view would cost a statement, and a second binding. */
  newSource(): string {
    return `\0${this.nextNumber()}\0`;
  }

  defineSource(source: string, select: string): void {
    this.#sources.set(source, `(${this.#withSources(select)})`);
  }

  openAppender(table: string): Appender {
    this.checkRunning();
    return duckdb.appender_create(this.#connection, null, table);
  }

  async count(table: string): Promise<bigint> {
    const result = await this.#call(() =>
      duckdb.query(this.#connection, `SELECT count(*) FROM ${this.#withSources(table)}`),
    );
    return readVector(duckdb.data_chunk_get_vector(duckdb.result_get_chunk(result, 0), 0), BIGINT, 1)[0] as bigint;
  }

  /**
   * Streams a query's rows. `types` are those of its first columns.
   *
   * The bindings report an error in the middle of a stream as its end. Such an error aborts the transaction, though,
   * and that is how it is told from the real end.
   */
  async *stream(sql: string, types: readonly DataType[], read?: ChunkReader): AsyncGenerator<Batch> {
    await this.run('BEGIN');
    const prepared = await this.#call(() => duckdb.prepare(this.#connection, this.#withSources(sql)));
    this.onEnd(() => duckdb.destroy_prepare_sync(prepared));
    const result = await this.#call(() => duckdb.execute_prepared_streaming(prepared));
    for (;;) {
      const chunk = await this.#call(() => duckdb.fetch_chunk(result));
      const length = chunk ? duckdb.data_chunk_get_size(chunk) : 0;
      if (!chunk || length === 0) break;
      // Chunks that come quickly never wake the timer.
      this.#watch();
      if (read) {
        yield read(chunk, types, length);
        continue;
      }
      yield {
        length,
        columns: types.map((type, column) => readVector(duckdb.data_chunk_get_vector(chunk, column), type, length)),
      };
    }
    const isWhole = await this.#watched(() => duckdb.query(this.#connection, 'SELECT 1')).then(
      () => true,
      () => false,
    );
    await this.run('ROLLBACK');
    if (isWhole) return;
    // Running it again, with no rows to hand over, brings the error itself.
    await this.run(`SELECT max(hash(t)) FROM (${sql}) AS t`);
    throw new SparkError(
      'INTERNAL_ERROR',
      'The query failed part of the way through its rows, and did not fail again. Try it once more.',
    );
  }

  /** Shows how far work outside DuckDB has come. */
  report(fraction: number | undefined, label: string): void {
    this.#progress.update(fraction, label);
  }

  checkRunning(): void {
    if (this.#signal.aborted || this.#ended) throw stopped();
  }

  end(): Promise<void> {
    return (this.#ended ??= this.#release());
  }

  #withSources(sql: string): string {
    return sql.replace(SOURCE, (source) => this.#sources.get(source) ?? source);
  }

  async #release(): Promise<void> {
    this.#progress.done();
    duckdb.interrupt(this.#connection);
    await this.#busy;
    // A new statement winds up a stream that was left half read. Disconnecting would do so on this thread, and wait
    // for ever on any worker that is calling JavaScript.
    await duckdb.query(this.#connection, 'SELECT 1').catch(() => undefined);
    this.#cleanUps.forEach((cleanUp) => cleanUp());
    duckdb.disconnect_sync(this.#connection);
  }

  /** An interrupt that comes before a statement has started is lost, so it is sent until the statement ends. */
  readonly #watch = (): void => {
    if (this.#signal.aborted || this.#ended) return duckdb.interrupt(this.#connection);
    const { percentage } = duckdb.query_progress(this.#connection);
    this.report(percentage > 0 ? percentage / 100 : undefined, this.label);
  };

  async #call<Result>(start: () => Promise<Result>): Promise<Result> {
    try {
      return await this.#watched(start);
    } catch (error) {
      const isUnexplained = error instanceof SparkError && error.condition === 'INTERNAL_ERROR';
      throw (isUnexplained ? await this.#failingInput() : undefined) ?? error;
    }
  }

  async #failingInput(): Promise<SparkError | undefined> {
    const attempt = (sql: string): Promise<Error | undefined> =>
      this.#watched(() => duckdb.query(this.#connection, sql)).then(
        () => undefined,
        (error: Error) => error,
      );
    if (this.#inputChecks.length > 0) await attempt('ROLLBACK');
    for (const check of this.#inputChecks) {
      const error = await attempt(`SELECT max(hash(t)) FROM (${check.sql()}) AS t`);
      this.checkRunning();
      if (error) return check.failure(error.message);
    }
    return undefined;
  }

  async #watched<Result>(start: () => Promise<Result>): Promise<Result> {
    this.checkRunning();
    const running = start();
    // A kernel's Stop cancels a cell's timers, but not those that keep nothing alive.
    const timer = setInterval(this.#watch, WATCH_MILLISECONDS).unref();
    this.#busy = running.catch(() => undefined).then(() => clearInterval(timer));
    try {
      const result = await running;
      this.checkRunning();
      return result;
    } catch (error) {
      this.checkRunning();
      const { message } = error as Error;
      throw (
        this.database.callbacks.failureBehind(message) ?? {
          error: blame(translateError(message), ...this.suspects.behind(message)),
        }
      ).error;
    }
  }
}
