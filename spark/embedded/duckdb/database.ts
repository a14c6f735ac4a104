import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { removeTemporary, scratchPath } from '../../storage/scratch.js';
import { type Connection, type Database as Handle, duckdb } from './bindings.js';
import { Callbacks } from './callbacks.js';

const CONFIG = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  // The operating system caches files already, and gives the memory back.
  enable_external_file_cache: 'false',
};

// The analyzer limits depth itself.
const CONNECTION_SETTINGS = `
  SET max_expression_depth = 1000000;
  SET streaming_buffer_size = '32MB';
  SET enable_progress_bar = true;
  SET enable_progress_bar_print = false;`;

/** One in-memory DuckDB database, with a folder to spill into. */
export class Database {
  readonly callbacks: Callbacks;
  readonly #handle: Handle;
  readonly #own: Connection;
  readonly #spillFolder: string;
  readonly #scratchFolder = scratchPath();
  readonly #unusedTables: string[] = [];
  #tableCount = 0;
  #threads = 0;

  private constructor(handle: Handle, own: Connection, spillFolder: string) {
    this.#handle = handle;
    this.#own = own;
    this.#spillFolder = spillFolder;
    this.callbacks = new Callbacks(own);
    process.on('exit', this.#removeFolders);
  }

  static async open(): Promise<Database> {
    const spillFolder = scratchPath();
    // DuckDB would make it readable to all users.
    mkdirSync(spillFolder, { recursive: true, mode: 0o700 });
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
    await duckdb.query(connection, CONNECTION_SETTINGS + setup.join(''));
    return connection;
  }

  newTableName(): string {
    return `rows_${this.#tableCount++}`;
  }

  /** Drops a table ahead of the next query. */
  discard(table: string): void {
    this.#unusedTables.push(table);
  }

  /** A new folder that goes, at the latest, when the database closes. */
  newFolder(): string {
    const folder = join(this.#scratchFolder, String(this.#tableCount++));
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return folder;
  }

  close(): void {
    duckdb.disconnect_sync(this.#own);
    duckdb.close_sync(this.#handle);
    process.off('exit', this.#removeFolders);
    this.#removeFolders();
  }

  readonly #removeFolders = (): void => {
    for (const folder of [this.#spillFolder, this.#scratchFolder]) removeTemporary(folder);
  };
}
