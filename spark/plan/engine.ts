import type { Command, FunctionInfo, TableInfo } from './command.js';
import type { Relation } from './relation.js';
import type { StructType } from './types.js';
import type { Batch } from './values/value.js';

export interface ExecuteOptions {
  /** Has the embedded engine give the first column, of ML vectors, as each batch's `vectors`. */
  readonly packsVectors?: boolean;
}

export interface Result {
  readonly schema: StructType;
  /** Leaving the loop early ends the query. */
  readonly batches: AsyncIterable<Batch>;
}

/** What can be told of a plan's columns before any action. It serves the editor, and no query relies on it. */
export interface ProvisionalSchema {
  readonly schema: StructType;
  /** Whether only the names count, since some types are yet to be inferred. */
  readonly lacksTypes?: boolean;
  /** Whether there may be more columns, such as the partitions of a folder that was not listed. */
  readonly mayHaveMore?: boolean;
}

/** The schemas that a cluster has given for some plans. */
export type LearnedSchemas = Pick<WeakMap<Relation, StructType>, 'get'>;

/** What runs plans. Nothing above an engine asks which one it has. Its work ends when `stopSignal()` aborts. */
export interface Engine {
  schema(plan: Relation): Promise<StructType>;
  /** The schema, where learning it runs no user code and waits on no network. */
  knownSchema(plan: Relation): Promise<StructType | undefined>;
  /** A quick look, which may also read the start of a local file. It shows nothing, and no action reuses it. */
  peekSchema(plan: Relation, learned?: LearnedSchemas): Promise<ProvisionalSchema | undefined>;
  execute(plan: Relation, options?: ExecuteOptions): Promise<Result>;
  run(command: Command): Promise<void>;
  /** The plan as text, for `explain`. */
  explain(plan: Relation): Promise<string>;
  /** The URLs of the files that a plan reads. */
  inputFiles(plan: Relation): Promise<string[]>;
  /** Keeps a frame's rows once they are computed, or stops keeping them. */
  setCached(plan: Relation, isCached: boolean): void;
  clearCache(): void;
  tables(): Promise<TableInfo[]>;
  functions(): Promise<FunctionInfo[]>;
  close(): Promise<void>;
}
