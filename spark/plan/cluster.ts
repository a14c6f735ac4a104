import type { Engine, Result } from './engine.js';
import type { Relation, Sql } from './relation.js';

/**
 * Runs on an executor, over one partition. A line holds its columns with tabs between; an output line has two.
 * `concurrency` is the session's setting for async functions.
 */
export type Program = (blocks: AsyncIterable<string[]>, concurrency: number) => AsyncIterable<Iterable<string>>;

/** An ML stage as Spark knows it. A param's `type` is the one that Spark declares, such as `double[]`. */
export interface MlOperator {
  readonly name: string;
  readonly uid: string;
  readonly params: Readonly<Record<string, { readonly type: string; readonly value: unknown }>>;
}

/** A method of a model or of its summary. */
export interface MlMethod {
  readonly name: string;
  readonly args?: readonly (Relation | string | boolean | Float64Array)[];
}

/** Spark's own MLlib. A model stays on the server, and is known by an id. */
export interface ClusterMl {
  fit(estimator: MlOperator, dataset: Relation): Promise<string>;
  evaluate(evaluator: MlOperator, dataset: Relation): Promise<number>;
  /** A number or an array of them, or else the id of a summary. */
  fetch(model: string, methods: readonly MlMethod[]): Promise<unknown>;
  write(model: string, path: string): Promise<void>;
  read(name: string, path: string): Promise<string>;
  release(model: string): void;
  /** Lends a folder of the cluster's file system, to one user at a time. */
  withScratch<Outcome>(use: (path: string) => Promise<Outcome>): Promise<Outcome>;
}

export interface ClusterInfo {
  readonly address: string;
  readonly version: string;
  readonly sessionId: string;
}

/** What a Spark cluster can do beyond running plans. */
export interface Cluster extends Engine {
  readonly ml: ClusterMl;
  /** Reaches the server. */
  describe(): Promise<ClusterInfo>;
  /** Whether a limit at the top of a plan gives the first rows, and not those of whichever partition is ready. */
  limitsInOrder(): Promise<boolean>;
  /** Runs a statement that is not a query. */
  runStatement(statement: Sql): Promise<Result>;
  /** Asks the server's catalog, by one of the protocol's requests. */
  askCatalog(request: string, args?: Readonly<Record<string, string | undefined>>): Promise<Result>;
}
