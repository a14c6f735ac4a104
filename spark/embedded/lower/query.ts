import type { RowSource } from '../../plan/relation.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import type { Value } from '../../plan/values/value.js';
import type { FileTable, TableFile } from '../../storage/file-table.js';
import type { Job } from '../duckdb/job.js';
import type { KeptRows } from '../duckdb/kept-rows.js';
import type { Resolved } from '../resolved/expression.js';
import type { Analyzed } from '../resolved/relation.js';

/** What a query reads of a source. */
export interface Demand {
  /** The positions of the columns. */
  readonly columns: Set<number>;
  /** How many rows it can read at most. */
  limit: number;
}

/** What queries share of their engine. */
export interface Services {
  readonly zone: TimeZone;
  /** How many calls of an async UDF may be in flight. */
  readonly concurrency: number;
  readonly kept: KeptRows;
  /** Grows when a table changes, which makes the cached frames that read tables stale. */
  readonly tablesVersion: number;
  /** The plans of the frames that `cache()` was called on, by frame. */
  readonly cachedFrames: ReadonlyMap<number, WeakRef<object>>;
  rowsOf(plan: Analyzed): Promise<Value[][]>;
}

/** The state of lowering one query. */
export class Query {
  readonly job: Job;
  readonly services: Services;
  readonly now = BigInt(Date.now()) * 1000n;
  /** The SQL for each lambda variable and each capture of a subquery, by its attribute's id. */
  readonly bound = new Map<number, string>();
  readonly loads = new Map<RowSource, Demand & { readonly placeholder: string }>();
  /** The name of the column that each of the query's definitions makes. */
  readonly columnNames = new Map<Resolved, string>();
  /** What must run before the query, in order. */
  readonly preparations: (() => Promise<void>)[] = [];
  /** The table that holds the previous level of each recursion. */
  readonly levels = new Map<symbol, string>();
  readonly #listings = new Map<FileTable, Promise<TableFile[]>>();

  constructor(job: Job, services: Services) {
    this.job = job;
    this.services = services;
  }

  /** A table that a query reads in several places is listed once. */
  filesOf(table: FileTable): Promise<TableFile[]> {
    if (!this.#listings.has(table)) this.#listings.set(table, table.list());
    return this.#listings.get(table)!;
  }

  /** No name is used twice in a query, so no scope of the SQL can hide another's. */
  freshName(prefix: 'c' | 't' | 'v'): string {
    return `${prefix}${this.job.nextNumber()}`;
  }
}
