import { stopSignal } from '../../display/stop-signal.js';
import { blame, stepsBehind } from '../plan/blame.js';
import type { Command, FunctionInfo, TableInfo } from '../plan/command.js';
import type { Engine, ExecuteOptions, LearnedSchemas, ProvisionalSchema, Result } from '../plan/engine.js';
import { SparkError } from '../plan/errors.js';
import type { Relation } from '../plan/relation.js';
import type { Settings } from '../plan/settings.js';
import type { StructType } from '../plan/types.js';
import type { Batch, Value } from '../plan/values/value.js';
import { analyze } from './analyzer/analyze.js';
import { type Analysis, Suspension, rootContext } from './analyzer/context.js';
import { Provisional } from './analyzer/provisional.js';
import { Database } from './duckdb/database.js';
import { Job } from './duckdb/job.js';
import { KeptRows } from './duckdb/kept-rows.js';
import { type ChunkReader, packingReader } from './duckdb/packed-vectors.js';
import { explainPlan } from './explain.js';
import { inputFiles } from './files/input-files.js';
import { writeFiles } from './files/write.js';
import { stoppingAtLimit } from './first-rows.js';
import { signatureOf } from './functions/arguments.js';
import { BUILT_INS } from './functions/registry.js';
import { MAX_EXPRESSION_DEPTH } from './analyzer/expressions.js';
import { Query } from './lower/query.js';
import { prepareSelect } from './lower/relations.js';
import { MemoryTables } from './memory-tables.js';
import { type Analyzed, schemaOf } from './resolved/relation.js';

function explainOverflow(error: unknown): unknown {
  if (!(error instanceof RangeError && /call stack/.test(error.message))) return error;
  return new SparkError(
    'FAILED_TO_PARSE_TOO_COMPLEX',
    `The plan nests too deeply: an expression may have ${MAX_EXPRESSION_DEPTH} levels. Build it in steps with withColumn.`,
  );
}

/** Runs plans on DuckDB, with Spark's meaning. */
export class EmbeddedEngine implements Engine {
  readonly #settings: Settings;
  readonly #tableNames: () => Iterable<string>;
  readonly #jobs = new Set<Job>();
  readonly #kept = new KeptRows();
  readonly #tables: MemoryTables;
  readonly #cachedFrames = new Map<number, WeakRef<Relation>>();
  #database: Promise<Database> | undefined;
  #known = { version: -1, plans: new WeakMap<Relation, Analyzed>() };

  constructor(settings: Settings, tableNames: () => Iterable<string>) {
    this.#settings = settings;
    this.#tables = new MemoryTables(settings);
    this.#tableNames = tableNames;
  }

  async schema(plan: Relation): Promise<StructType> {
    return schemaOf(await this.#analyze(plan));
  }

  knownSchema(plan: Relation): Promise<StructType | undefined> {
    return this.#cheapSchema(plan);
  }

  async peekSchema(plan: Relation, learned?: LearnedSchemas): Promise<ProvisionalSchema | undefined> {
    const provisional = new Provisional(learned);
    const schema = await this.#cheapSchema(plan, provisional);
    return schema && { schema, lacksTypes: provisional.lacksTypes, mayHaveMore: provisional.mayHaveMore };
  }

  async execute(plan: Relation, options?: ExecuteOptions): Promise<Result> {
    const read = options?.packsVectors ? packingReader() : undefined;
    const analyzed = await this.#analyze(plan);
    return { schema: schemaOf(analyzed), batches: stoppingAtLimit(analyzed, (part) => this.#batches(part, read)) };
  }

  async run(command: Command): Promise<void> {
    const query = await this.#startQuery();
    try {
      if (command.kind === 'write')
        await writeFiles(await this.#analyze(command.input), command, query, this.#settings);
      else await this.#tables.run(command, query, (plan) => this.#analyze(plan));
    } finally {
      await this.#endQuery(query);
    }
  }

  async explain(plan: Relation): Promise<string> {
    return explainPlan(await this.#analyze(plan), (frameId) => this.#cachedFrames.has(frameId));
  }

  async inputFiles(plan: Relation): Promise<string[]> {
    return inputFiles(await this.#analyze(plan));
  }

  setCached(plan: Relation, isCached: boolean): void {
    if (isCached) this.#cachedFrames.set(plan.frameId!, new WeakRef(plan));
    else if (this.#cachedFrames.delete(plan.frameId!)) this.#kept.forget(plan);
  }

  clearCache(): void {
    for (const frame of this.#cachedFrames.values()) this.#kept.forget(frame.deref() ?? frame);
    this.#cachedFrames.clear();
  }

  tables(): Promise<TableInfo[]> {
    return Promise.resolve([...this.#tables.byName.values()]);
  }

  functions(): Promise<FunctionInfo[]> {
    return Promise.resolve(
      [...BUILT_INS].map(([name, definition]) => ({
        name,
        signature: signatureOf(name, definition),
        description: definition.doc,
        isScalar: definition.role === 'scalar',
      })),
    );
  }

  async close(): Promise<void> {
    await Promise.all([...this.#jobs].map((job) => job.end()));
    const database = this.#database;
    this.#database = undefined;
    (await database)?.close();
  }

  async #cheapSchema(plan: Relation, provisional?: Provisional): Promise<StructType | undefined> {
    try {
      return schemaOf(await this.#analyze(plan, ({ isCheap }) => isCheap, provisional));
    } catch (error) {
      if (error instanceof Suspension) return undefined;
      throw error;
    }
  }

  async #analyze(
    plan: Relation,
    mayWait: (suspension: Suspension) => boolean = () => true,
    provisional?: Provisional,
  ): Promise<Analyzed> {
    const settings = this.#settings;
    const version = settings.version + this.#tables.version;
    if (this.#known.version !== version) this.#known = { version, plans: new WeakMap() };
    const analysis: Analysis = {
      settings,
      zone: settings.zone,
      // A query must never be given a plan with stand-ins.
      known: provisional ? new WeakMap() : this.#known.plans,
      provisional,
      tables: this.#tables.byName,
      answers: new Map(),
      tableNames: () => [...this.#tableNames(), ...this.#tables.byName.keys()],
      rowsOf: this.#rowsOf,
    };
    for (;;) {
      try {
        return analyze(plan, rootContext(analysis));
      } catch (error) {
        if (!(error instanceof Suspension && mayWait(error))) throw explainOverflow(error);
        await error.fetch().catch((failure: unknown) => {
          throw blame(failure, { builtAt: stepsBehind(error)[0] });
        });
      }
    }
  }

  readonly #rowsOf = async (plan: Analyzed): Promise<Value[][]> => {
    const rows: Value[][] = [];
    for await (const { length, columns } of this.#batches(plan)) {
      for (let row = 0; row < length; row++) rows.push(columns.map((column) => column[row]));
    }
    return rows;
  };

  async #startQuery(): Promise<Query> {
    const signal = stopSignal();
    const database = await (this.#database ??= Database.open());
    const job = new Job(database, await database.connect(this.#settings.threads), signal);
    this.#jobs.add(job);
    return new Query(job, {
      zone: this.#settings.zone,
      concurrency: this.#settings.concurrency,
      kept: this.#kept,
      tablesVersion: this.#tables.version,
      cachedFrames: this.#cachedFrames,
      rowsOf: this.#rowsOf,
    });
  }

  async #endQuery({ job }: Query): Promise<void> {
    await job.end();
    this.#jobs.delete(job);
  }

  async *#batches(plan: Analyzed, read?: ChunkReader): AsyncGenerator<Batch> {
    const query = await this.#startQuery();
    try {
      const { sql } = await prepareSelect(plan, query);
      yield* query.job.stream(
        sql,
        plan.output.map(({ type }) => type),
        read,
      );
    } catch (error) {
      throw explainOverflow(error);
    } finally {
      await this.#endQuery(query);
    }
  }
}
