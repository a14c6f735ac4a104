import { refusePromise, undeclaredAsync } from '../../plan/async-calls.js';
import { SparkError } from '../../plan/errors.js';
import type { JavaScriptFunction } from '../../plan/expression.js';
import type { DataType } from '../../plan/types.js';
import { describeValue, fromUserValue } from '../../plan/values/from-user.js';
import { toUserValue } from '../../plan/values/to-user.js';
import type { Value } from '../../plan/values/value.js';
import type { Callback } from '../duckdb/callbacks.js';
import type { JavaScript, Resolved } from '../resolved/expression.js';
import type { ValueFunction } from '../sql/emitter.js';
import { misplacedAsyncCall } from './async-steps.js';

type Apply = (...values: Value[]) => Value;
type RowFunction = (columns: Value[][], row: number) => Value;

function eachRow(argumentTypes: readonly DataType[], type: DataType, evaluate: RowFunction): Callback {
  return {
    argumentTypes,
    type,
    run(inputs, count) {
      const columns = inputs.map((input) => input.values());
      const results = new Array<Value>(count);
      for (let row = 0; row < count; row++) results[row] = evaluate(columns, row);
      return results;
    },
  };
}

/** The callback for a built-in function that is written in JavaScript. */
export function builtInCallback(
  fn: ValueFunction,
  argumentTypes: readonly DataType[],
  type: DataType,
  seesNulls: boolean,
): Callback {
  const apply = fn as Apply;
  const values = new Array<Value>(argumentTypes.length).fill(null);
  return eachRow(argumentTypes, type, (columns, row) => {
    for (let index = 0; index < values.length; index++) {
      values[index] = columns[index][row];
      if (values[index] === null && !seesNulls) return null;
    }
    return apply(...values);
  });
}

function udfFailure(name: string, args: readonly unknown[], cause: unknown): SparkError {
  const thrown = cause instanceof Error ? `${cause.name}: ${cause.message}` : describeValue(cause);
  return new SparkError(
    'FAILED_EXECUTE_UDF',
    `The UDF ${name} threw on ${args.map(describeValue).join(', ') || 'no arguments'}. ${thrown}`,
    { cause },
  );
}

function resultCheck({ name, returnType }: JavaScriptFunction): (result: unknown) => Value {
  return fromUserValue(returnType, true, `The result of the UDF ${name}`);
}

function userFunction(fn: JavaScriptFunction, argumentTypes: readonly DataType[]): Apply {
  const { name, apply } = fn;
  const conversions = argumentTypes.map(toUserValue);
  const check = resultCheck(fn);
  const refusal = undeclaredAsync(name);
  return (...values) => {
    const args = values.map((value, index) => conversions[index](value));
    let result: unknown;
    try {
      result = apply(...(args as never[]));
    } catch (cause) {
      throw udfFailure(name, args, cause);
    }
    return check(refusePromise(result, refusal));
  };
}

/** An async UDF as a function of exact values. */
export function asyncUserFunction({ fn, args: inputs }: JavaScript): (values: readonly Value[]) => Promise<Value> {
  const { name, apply } = fn;
  const conversions = inputs.map(({ type }) => toUserValue(type));
  const check = resultCheck(fn);
  return async (values) => {
    const args = values.map((value, index) => conversions[index](value));
    let result: unknown;
    try {
      result = await apply(...(args as never[]));
    } catch (cause) {
      throw udfFailure(name, args, cause);
    }
    return check(result);
  };
}

/** One callback for a JavaScript call and those directly inside it, and the other arguments, which it takes as columns. */
export function fusedCallback(call: JavaScript): { callback: Callback; inputs: Resolved[] } {
  const inputs: Resolved[] = [];
  const compile = (expression: Resolved): RowFunction => {
    if (expression.kind !== 'javascript') {
      const index = inputs.push(expression) - 1;
      return (columns, row) => columns[index][row];
    }
    const { fn, args } = expression;
    // Those of every other place have become steps by now.
    if (fn.isAsync)
      throw misplacedAsyncCall(
        expression,
        "a join's condition or in VALUES",
        'Add its result as a column first, with withColumn.',
      );
    const apply =
      fn.values === 'exact'
        ? (fn.apply as Apply)
        : userFunction(
            fn,
            args.map(({ type }) => type),
          );
    const parts = args.map(compile);
    return (columns, row) => apply(...parts.map((part) => part(columns, row)));
  };
  const evaluate = compile(call);
  return {
    callback: eachRow(
      inputs.map(({ type }) => type),
      call.type,
      evaluate,
    ),
    inputs,
  };
}
