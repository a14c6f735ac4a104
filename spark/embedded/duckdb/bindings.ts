import { createRequire } from 'node:module';
import type * as Bindings from '@duckdb/node-bindings';

/** DuckDB's C API. Vectors are moved in bulk here, so the object layer of `@duckdb/node-api` would only cost time. */
export const duckdb = createRequire(import.meta.url)('@duckdb/node-bindings') as typeof Bindings;

export type {
  Appender,
  Connection,
  DataChunk,
  Database,
  LogicalType,
  Vector as DuckVector,
} from '@duckdb/node-bindings';

/** The most rows in one chunk. */
export const CHUNK_ROWS = duckdb.vector_size();
