import type { DataType } from '../../plan/types.js';
import type { Value } from '../../plan/values/value.js';
import type { Builder } from '../duckdb/builders.js';
import type { Emitter, Operand } from '../sql/emitter.js';
import { type FunctionDefinition, scalar } from './define.js';

/** Appends the result for some bytes to `output`, or gives false where they are not of the ordinary kind. */
export type ByteFunction<Output extends Builder> = (
  bytes: Buffer,
  start: number,
  end: number,
  output: Output,
) => boolean;

/** A function of one text or binary. `ordinary` works on its bytes in place, and `exact` on the rows that it leaves. */
export function bytewiseSql<Output extends Builder>(
  input: Operand,
  type: DataType,
  ordinary: ByteFunction<Output>,
  exact: ((value: never) => Value) | undefined,
  emit: Emitter,
): string {
  return emit.kernel(
    ([column], count, builder) => {
      const cursor = column.cursor();
      const output = builder() as Output;
      for (let row = 0; row < count; row++) {
        if (!column.isValid(row)) {
          output.append(null);
          continue;
        }
        cursor.seek(row);
        if (ordinary(cursor.bytes, cursor.start, cursor.end, output)) continue;
        output.truncate(row);
        const value = column.type.kind === 'string' ? cursor.text() : cursor.bytes.subarray(cursor.start, cursor.end);
        output.append(exact!(value as never));
      }
      return output;
    },
    [input],
    type,
  );
}

type Entry<Output extends Builder> = Omit<Parameters<typeof scalar>[0], 'sql' | 'js'> & {
  readonly ordinary: ByteFunction<Output>;
  /** Needed unless `ordinary` takes every value. */
  readonly js?: (value: never) => Value;
};

/** A scalar function that is lowered by `bytewiseSql`. */
export function bytewise<Output extends Builder>({ ordinary, js, ...entry }: Entry<Output>): FunctionDefinition {
  return scalar({ ...entry, sql: ([input], emit, type) => bytewiseSql(input, type, ordinary, js, emit) });
}
