import type { Engine, Result } from '../plan/engine.js';
import { SparkError } from '../plan/errors.js';
import type { Relation } from '../plan/relation.js';
import type { Settings } from '../plan/settings.js';
import type { StructType } from '../plan/types.js';
import type { Batch, Value } from '../plan/values/value.js';
import { analyze } from './analyzer/analyze.js';
import { type Analysis, Suspension, rootContext } from './analyzer/context.js';
import { Database } from './duckdb/database.js';
import { Job } from './duckdb/job.js';
import { Query } from './lower/query.js';
import { lowerSelect } from './lower/relations.js';
import { type Analyzed, schemaOf } from './resolved/relation.js';

function explainOverflow(error: unknown): unknown {
  if (!(error instanceof RangeError && /call stack/.test(error.message))) return error;
  return new SparkError('FAILED_TO_PARSE_TOO_COMPLEX', 'The plan nests too deeply. Break it into steps.');
}

/** Runs plans on DuckDB, with Spark's meaning. */
export class EmbeddedEngine implements Engine {
  readonly #settings: Settings;
  readonly #tableNames: () => Iterable<string>;
  readonly #jobs = new Set<Job>();
  #database: Promise<Database> | undefined;
  #known = { version: -1, plans: new WeakMap<Relation, Analyzed>() };

  constructor(settings: Settings, tableNames: () => Iterable<string>) {
    this.#settings = settings;
    this.#tableNames = tableNames;
  }

  async schema(plan: Relation): Promise<StructType> {
    return schemaOf(await this.#analyze(plan));
  }

  async execute(plan: Relation): Promise<Result> {
    const analyzed = await this.#analyze(plan);
    return { schema: schemaOf(analyzed), batches: this.#run(analyzed) };
  }

  cancel(): void {
    this.#jobs.forEach((job) => job.cancel());
  }

  async close(): Promise<void> {
    await Promise.all([...this.#jobs].map((job) => job.end()));
    const database = this.#database;
    this.#database = undefined;
    (await database)?.close();
  }

  async #analyze(plan: Relation): Promise<Analyzed> {
    const settings = this.#settings;
    if (this.#known.version !== settings.version) this.#known = { version: settings.version, plans: new WeakMap() };
    const analysis: Analysis = {
      settings,
      zone: settings.zone,
      known: this.#known.plans,
      answers: new Map(),
      tableNames: this.#tableNames,
      rowsOf: (analyzed) => this.#rowsOf(analyzed),
    };
    for (;;) {
      try {
        return analyze(plan, rootContext(analysis));
      } catch (error) {
        if (!(error instanceof Suspension)) throw explainOverflow(error);
        await error.ready;
      }
    }
  }

  async #rowsOf(plan: Analyzed): Promise<Value[][]> {
    const rows: Value[][] = [];
    for await (const { length, columns } of this.#run(plan)) {
      for (let row = 0; row < length; row++) rows.push(columns.map((column) => column[row]));
    }
    return rows;
  }

  async *#run(plan: Analyzed): AsyncGenerator<Batch> {
    const database = await (this.#database ??= Database.open());
    const job = new Job(database, await database.connect(this.#settings.threads));
    this.#jobs.add(job);
    try {
      const query = new Query(job, this.#settings.zone);
      const { sql } = lowerSelect(plan, plan.output, query);
      for (const [source, { table, columns, limit }] of query.loads) {
        const { fields } = await source.schema();
        await job.load(
          table,
          [...columns].map((position) => ({ position, type: fields[position].dataType })),
          source.batches(limit),
        );
      }
      for (const prepare of query.preparations) await prepare();
      yield* job.query(
        sql,
        plan.output.map(({ type }) => type),
      );
    } catch (error) {
      throw explainOverflow(error);
    } finally {
      this.#jobs.delete(job);
      await job.end();
    }
  }
}
