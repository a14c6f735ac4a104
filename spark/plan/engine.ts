import type { Relation } from './relation.js';
import type { StructType } from './types.js';
import type { Batch } from './values/value.js';

export interface Result {
  readonly schema: StructType;
  /** Leaving the loop early ends the query. */
  readonly batches: AsyncIterable<Batch>;
}

/** What runs plans. Nothing above an engine asks which one it has. */
export interface Engine {
  schema(plan: Relation): Promise<StructType>;
  execute(plan: Relation): Promise<Result>;
  /** Ends every running query. Each fails with `OPERATION_CANCELED`. */
  cancel(): void;
  close(): Promise<void>;
}
