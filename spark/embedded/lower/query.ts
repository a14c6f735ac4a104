import type { RowSource } from '../../plan/relation.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import type { Job } from '../duckdb/job.js';

/** Rows that must be in a table before the query runs. */
export interface Load {
  readonly table: string;
  /** The positions of the columns that the query reads. */
  readonly columns: Set<number>;
  /** How many rows the query can read at most. */
  limit: number;
}

/** The state of lowering one query. */
export class Query {
  readonly job: Job;
  readonly zone: TimeZone;
  readonly now = BigInt(Date.now()) * 1000n;
  /** The SQL for each lambda variable and each capture of a subquery, by its attribute's id. */
  readonly bound = new Map<number, string>();
  readonly loads = new Map<RowSource, Load>();
  /** What must run after the loads and before the query, in order. */
  readonly preparations: (() => Promise<void>)[] = [];
  /** The table that holds the previous level of each recursion. */
  readonly levels = new Map<symbol, string>();
  #nameCount = 0;

  constructor(job: Job, zone: TimeZone) {
    this.job = job;
    this.zone = zone;
  }

  /** No name is used twice in a query, so no scope of the SQL can hide another's. */
  freshName(prefix: 'c' | 't' | 'v'): string {
    return `${prefix}${this.#nameCount++}`;
  }
}
