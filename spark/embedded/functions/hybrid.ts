import { SparkError } from '../../plan/errors.js';
import type { Emitter, Operand, ValueFunction } from '../sql/emitter.js';
import { type FastPath, fastOr } from '../sql/fast-path.js';
import { type FunctionDefinition, scalar } from './define.js';

type Entry = Omit<Parameters<typeof scalar>[0], 'sql' | 'js'> & {
  readonly native: (args: readonly Operand[], emit: Emitter) => FastPath | undefined;
  readonly js: ValueFunction;
};

/** A scalar function that DuckDB computes for everyday arguments, and JavaScript for the rest. */
export function hybrid({ native, js, ...entry }: Entry): FunctionDefinition {
  return scalar({ ...entry, sql: (args, emit, type) => fastOr(native(args, emit), js, args, type, emit) });
}

/** `fn`, with null in place of its errors, as the `try_` functions have it. */
export function orNull(fn: ValueFunction, keptCondition?: string): ValueFunction {
  return (...values) => {
    try {
      return fn(...values);
    } catch (error) {
      if (error instanceof SparkError && error.condition !== keptCondition) return null;
      throw error;
    }
  };
}
