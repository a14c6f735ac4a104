import { AsyncResource } from 'node:async_hooks';
import { type Blame, blame } from '../../plan/blame.js';
import { SparkError } from '../../plan/errors.js';
import { type DataType, INT } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import { storageType } from '../sql/storage-types.js';
import { type Connection, type DataChunk, type DuckVector, duckdb } from './bindings.js';
import { Builder, builderFor } from './builders.js';
import { Column } from './column.js';
import { type NumberArray, logicalType } from './layouts.js';
import { readVector } from './read-vector.js';
import { copyInto, writeVector } from './write-vector.js';

/** Computes a whole chunk of rows. It gives their values, or their bits in the result's layout, or a filled `builder()`. */
export type Kernel = (
  columns: readonly Column[],
  count: number,
  builder: () => Builder,
) => Value[] | NumberArray | Builder;

/** JavaScript that a query calls with each chunk of rows. */
export interface Callback {
  readonly argumentTypes: readonly DataType[];
  readonly type: DataType;
  readonly run: Kernel;
  /** The step that calls it. */
  readonly blame?: Blame;
  /** What it last threw. DuckDB carries only a message, and the user needs the error itself. */
  failure?: { readonly error: unknown };
}

/** A callback that reads and writes DuckDB's vectors itself. */
export interface ChunkCallback extends Omit<Callback, 'run'> {
  fill(output: DuckVector, args: readonly DuckVector[], count: number): void;
}

interface ActiveCallback {
  readonly callback: Callback | ChunkCallback;
  /** The context of the query's caller, so that what a UDF prints goes to the cell that runs it. */
  readonly context: AsyncResource;
  /** Stays set when a kernel's Stop ends the callback, which skips every `catch` and `finally`. */
  isRunning: boolean;
}

const FAILED = /typespark-callback:(\d+)/;

/**
 * Lets SQL call JavaScript. DuckDB cannot forget a function, so one is registered for each result type, and its first
 * argument picks among the callbacks of the running queries.
 */
export class Callbacks {
  readonly #connection: Connection;
  readonly #functionNames = new Map<string, string>();
  readonly #active = new Map<number, ActiveCallback>();
  #nextId = 0;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** Gives the SQL function to call, and the id to pass it first. */
  add(callback: Callback | ChunkCallback): { name: string; id: number } {
    const id = this.#nextId++;
    this.#active.set(id, { callback, context: new AsyncResource('TypesparkCallback'), isRunning: false });
    return { name: this.#functionFor(callback.type), id };
  }

  remove(id: number): void {
    this.#active.delete(id);
  }

  /** What a callback threw, if that is what DuckDB's message is about. */
  failureBehind(message: string): Callback['failure'] {
    return this.#active.get(Number(FAILED.exec(message)?.[1]))?.callback.failure;
  }

  #functionFor(type: DataType): string {
    const key = storageType(type);
    let name = this.#functionNames.get(key);
    if (name) return name;
    name = `js_${this.#functionNames.size}`;
    const fn = duckdb.create_scalar_function();
    duckdb.scalar_function_set_name(fn, name);
    duckdb.scalar_function_set_varargs(fn, duckdb.create_logical_type(duckdb.Type.ANY));
    duckdb.scalar_function_set_return_type(fn, logicalType(type));
    duckdb.scalar_function_set_special_handling(fn);
    // A callback may throw, so DuckDB must not move it ahead of the filter or the CASE that guards it.
    duckdb.scalar_function_set_volatile(fn);
    duckdb.scalar_function_set_function(fn, (info, input, output) => {
      const message = this.#dispatch(input, output);
      if (message) duckdb.scalar_function_set_error(info, message);
    });
    duckdb.register_scalar_function(this.#connection, fn);
    duckdb.destroy_scalar_function_sync(fn);
    this.#functionNames.set(key, name);
    return name;
  }

  #dispatch(input: DataChunk, output: DuckVector): string | undefined {
    const count = duckdb.data_chunk_get_size(input);
    if (count === 0) return undefined;
    const id = readVector(duckdb.data_chunk_get_vector(input, 0), INT, 1)[0] as number;
    const active = this.#active.get(id);
    if (!active) return 'The query has ended.';
    const { callback, context } = active;
    try {
      // DuckDB's other threads may be waiting to enter the same endless loop.
      if (active.isRunning) throw new SparkError('OPERATION_CANCELED', 'The query was stopped.');
      active.isRunning = true;
      if (callback.failure) throw callback.failure.error;
      if ('fill' in callback) {
        const args = callback.argumentTypes.map((_, index) => duckdb.data_chunk_get_vector(input, index + 1));
        callback.fill(output, args, count);
        return undefined;
      }
      const columns = callback.argumentTypes.map(
        (type, index) => new Column(duckdb.data_chunk_get_vector(input, index + 1), type, count),
      );
      const result = context.runInAsyncScope(() => callback.run(columns, count, () => builderFor(callback.type)));
      if (result instanceof Builder) result.writeTo(output);
      else if (Array.isArray(result)) writeVector(output, callback.type, result);
      else copyInto(output, result);
      return undefined;
    } catch (error) {
      callback.failure = { error: blame(error, callback.blame) };
      return `typespark-callback:${id}`;
    } finally {
      active.isRunning = false;
    }
  }
}
