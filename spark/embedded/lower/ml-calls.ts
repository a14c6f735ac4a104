import type { Value } from '../../plan/values/value.js';
import { type PackedVectors, VectorBuffer } from '../../plan/vector-buffer.js';
import type { Vector } from '../../plan/vectors.js';
import type { DuckVector } from '../duckdb/bindings.js';
import type { ChunkCallback } from '../duckdb/callbacks.js';
import { VectorReader, VectorWriter, readDoubles } from '../duckdb/packed-vectors.js';
import { readVector } from '../duckdb/read-vector.js';
import { writeVector } from '../duckdb/write-vector.js';
import type { JavaScript, Resolved } from '../resolved/expression.js';

type Apply = (...values: Value[]) => Value;
type RowFunction = (row: number) => Value;
type Column = Value[] | Float64Array | PackedVectors;

function borrows(expression: Resolved): expression is JavaScript {
  return expression.kind === 'javascript' && expression.fn.applyBorrowing !== undefined;
}

function columnReader(column: Column): RowFunction {
  if (column instanceof Float64Array) return (row) => column[row];
  return Array.isArray(column) ? (row) => column[row] : (row) => column.borrow(row);
}

function caller(apply: Apply, parts: readonly RowFunction[]): RowFunction {
  const [first, second] = parts;
  if (parts.length === 1) return (row) => apply(first(row));
  if (parts.length === 2) return (row) => apply(first(row), second(row));
  const values = parts.map((): Value => null);
  return (row) => {
    for (let index = 0; index < parts.length; index++) values[index] = parts[index](row);
    return apply(...values);
  };
}

/**
 * One callback for a call of an ML function and those directly inside it, and the other arguments, which it takes as
 * columns. Each row goes through all the calls before the next one starts, so they can lend each other their vectors.
 * Undefined for any other function.
 */
export function borrowingCallback(call: JavaScript): { callback: ChunkCallback; inputs: Resolved[] } | undefined {
  if (!call.fn.applyBorrowing) return undefined;
  const inputs: Resolved[] = [];
  const compile = (expression: Resolved): ((columns: readonly Column[]) => RowFunction) => {
    if (!borrows(expression)) {
      const index = inputs.push(expression) - 1;
      return (columns) => columnReader(columns[index]);
    }
    const parts = expression.args.map(compile);
    return (columns) =>
      caller(
        expression.fn.applyBorrowing as Apply,
        parts.map((part) => part(columns)),
      );
  };
  const bind = compile(call);
  const buffers = inputs.map(({ type }) => (type.kind === 'vector' ? new VectorBuffer() : undefined));
  const writer = new VectorWriter();
  const fill = (output: DuckVector, args: readonly DuckVector[], count: number): void => {
    const read = ({ type }: Resolved, index: number): Column => {
      const buffer = buffers[index];
      if (buffer) return new VectorReader(args[index], count, buffer);
      return (type.kind === 'double' && readDoubles(args[index], count)) || readVector(args[index], type, count);
    };
    const evaluate = bind(inputs.map(read));
    if (call.type.kind === 'vector') return writer.write(output, count, evaluate as (row: number) => Vector | null);
    const results = new Array<Value>(count);
    for (let row = 0; row < count; row++) results[row] = evaluate(row);
    writeVector(output, call.type, results);
  };
  return { callback: { argumentTypes: inputs.map(({ type }) => type), type: call.type, fill }, inputs };
}
