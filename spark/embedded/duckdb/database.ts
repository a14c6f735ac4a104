import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { scratchPath } from '../../storage/scratch.js';
import { type Connection, type Database as Handle, duckdb } from './bindings.js';
import { Callbacks } from './callbacks.js';

const CONFIG = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
};

/** One in-memory DuckDB database, with a folder to spill into that exists only while it is needed. */
export class Database {
  readonly callbacks: Callbacks;
  readonly #handle: Handle;
  readonly #own: Connection;
  readonly #spillFolder: string;
  readonly #unusedTables: string[] = [];
  #tableCount = 0;
  #threads = 0;

  private constructor(handle: Handle, own: Connection, spillFolder: string) {
    this.#handle = handle;
    this.#own = own;
    this.#spillFolder = spillFolder;
    this.callbacks = new Callbacks(own);
    process.on('exit', this.#removeSpillFolder);
  }

  static async open(): Promise<Database> {
    const spillFolder = scratchPath();
    const config = duckdb.create_config();
    for (const [name, value] of Object.entries({ ...CONFIG, temp_directory: spillFolder }))
      duckdb.set_config(config, name, value);
    const handle = await duckdb.open(':memory:', config);
    return new Database(handle, await duckdb.connect(handle), spillFolder);
  }

  /** A connection for one query, so that queries run side by side and stop apart. */
  async connect(threads = availableParallelism()): Promise<Connection> {
    const connection = await duckdb.connect(this.#handle);
    const setup = this.#unusedTables.splice(0).map((table) => `DROP TABLE IF EXISTS ${table};`);
    if (threads !== this.#threads) setup.push(`SET threads = ${threads};`);
    this.#threads = threads;
    // The analyzer has limits of its own.
    await duckdb.query(connection, `SET max_expression_depth = 1000000; ${setup.join('')}`);
    return connection;
  }

  newTableName(): string {
    return `rows_${this.#tableCount++}`;
  }

  /** Drops a table ahead of the next query. */
  discard(table: string): void {
    this.#unusedTables.push(table);
  }

  close(): void {
    duckdb.disconnect_sync(this.#own);
    duckdb.close_sync(this.#handle);
    process.off('exit', this.#removeSpillFolder);
    this.#removeSpillFolder();
  }

  readonly #removeSpillFolder = (): void => rmSync(this.#spillFolder, { recursive: true, force: true });
}
