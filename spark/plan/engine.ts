import type { Command, FunctionInfo, TableInfo } from './command.js';
import type { Relation } from './relation.js';
import type { StructType } from './types.js';
import type { Batch } from './values/value.js';

export interface Result {
  readonly schema: StructType;
  /** Leaving the loop early ends the query. */
  readonly batches: AsyncIterable<Batch>;
}

/** What runs plans. Nothing above an engine asks which one it has. Its work ends when `stopSignal()` aborts. */
export interface Engine {
  schema(plan: Relation): Promise<StructType>;
  /** The schema, where learning it runs no user code and waits on no network. */
  knownSchema(plan: Relation): Promise<StructType | undefined>;
  execute(plan: Relation): Promise<Result>;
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
