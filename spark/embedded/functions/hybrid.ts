import { SparkError } from '../../plan/errors.js';
import {
  DOUBLE,
  type DataType,
  INT,
  TIMESTAMP,
  isIntegral,
  isNumeric,
  isTimestamp,
  sqlString,
} from '../../plan/types.js';
import type { Emitter, Operand, ValueFunction } from '../sql/emitter.js';
import { type FastPath, fastOr } from '../sql/fast-path.js';
import type { TypeClass } from '../types/coercion.js';
import { type FunctionDefinition, scalar } from './define.js';

type Entry = Omit<Parameters<typeof scalar>[0], 'sql' | 'js'> & {
  readonly native: (args: readonly Operand[], emit: Emitter) => FastPath | undefined;
  readonly js: ValueFunction;
};

/** A scalar function that DuckDB computes for everyday arguments, and JavaScript for the rest. */
export function hybrid({ native, js, ...entry }: Entry): FunctionDefinition {
  return scalar({ ...entry, sql: (args, emit, type) => fastOr(native(args, emit), js, args, type, emit) });
}

/** A parameter's type, where no other is cast to it. */
export function exactly(type: DataType): TypeClass {
  return {
    name: sqlString(type),
    includes: ({ kind }) => kind === type.kind,
    target: ({ kind }) => (kind === 'void' ? type : undefined),
  };
}

// Families of types, for the parameters that take no text.
export const PLAIN_INTEGRAL: TypeClass = { ...exactly(INT), name: 'a whole number', includes: isIntegral };
export const PLAIN_TIMESTAMP: TypeClass = { ...exactly(TIMESTAMP), name: 'a timestamp', includes: isTimestamp };
export const PLAIN_NUMBER: TypeClass = { ...exactly(DOUBLE), name: 'a number', includes: isNumeric };

/** For `returns`, where the result has the type of the first argument. */
export function firstType([first]: readonly { readonly type: DataType }[]): DataType {
  return first.type;
}

/** For `display`, where Spark names the column after another spelling than the one written. */
export function shownAs(name: string): (args: readonly string[]) => string {
  return (args) => `${name}(${args.join(', ')})`;
}

const MAX_REMEMBERED = 256;

/** Keeps what `compile` made of recent patterns, since rows mostly share a few. */
export function remembering<Compiled>(compile: (pattern: string) => Compiled): (pattern: string) => Compiled {
  const known = new Map<string, Compiled>();
  return (pattern) => {
    if (!known.has(pattern)) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      known.set(pattern, compile(pattern));
    }
    return known.get(pattern)!;
  };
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
