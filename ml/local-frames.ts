import type { DataFrame, SparkSession } from '../spark/index.js';
import { type DataType, type StructType, field, structOf } from '../spark/plan/types.js';
import type { Batch, Value } from '../spark/plan/values/value.js';

const BATCH_ROWS = 2048;

/** A schema of nullable columns. */
export function columnsOf(types: Readonly<Record<string, DataType>>): StructType {
  return structOf(Object.entries(types).map(([name, type]) => field(name, type)));
}

/**
 * A lazy frame of exact rows that JavaScript computes, once, when the frame is first read. A schema that is a function
 * can check an input first.
 */
export function computedFrame(
  session: SparkSession,
  schema: StructType | (() => Promise<StructType>),
  compute: () => Promise<readonly Value[][]> | readonly Value[][],
): DataFrame {
  let rows: readonly Value[][] | undefined;
  async function* batches(): AsyncGenerator<Batch> {
    rows ??= await compute();
    for (let start = 0; start < rows.length; start += BATCH_ROWS) {
      const part = rows.slice(start, start + BATCH_ROWS);
      yield { length: part.length, columns: part[0].map((_, index) => part.map((row) => row[index])) };
    }
  }
  return session.frame({
    kind: 'rows',
    source: { schema: typeof schema === 'function' ? schema : () => Promise.resolve(schema), batches },
  });
}
