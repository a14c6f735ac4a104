import type { Settings } from '../../plan/settings.js';
import type { DataType } from '../../plan/types.js';
import type { TimeZone } from '../../plan/values/time-zone.js';
import type { Value } from '../../plan/values/value.js';
import { type Operation, type Resolved, type Role, constant, operation } from '../resolved/expression.js';
import type { ResolvedOrder } from '../resolved/relation.js';
import type { Emitter, Operand, ValueFunction } from '../sql/emitter.js';
import type { Accepted } from '../types/accepted.js';

export interface LambdaVariable {
  readonly type: DataType;
  readonly nullable: boolean;
}

export interface Parameter {
  readonly accepts: Accepted;
  readonly optional?: boolean;
  /** Fills in for an omitted argument, and shows in the column's name. */
  readonly fallback?: Resolved;
  /** Takes all remaining arguments, of which there may be none. */
  readonly rest?: boolean;
  /** In `F`, a string here is a value and not a column's name. */
  readonly plain?: boolean;
  /** Makes this a lambda, and types its variables from the other arguments. It may take only the first `least`. */
  readonly lambda?: { readonly variables: (args: readonly Resolved[]) => LambdaVariable[]; readonly least?: number };
}

export type ParameterSpec = Accepted | Parameter;

export function toParameter(spec: ParameterSpec): Parameter {
  return 'accepts' in spec ? spec : { accepts: spec };
}

/** A parameter that may be omitted. With a `fallback`, the function never sees it missing. */
export function optional(spec: ParameterSpec, fallback?: Value, fallbackType?: DataType): Parameter {
  const parameter = toParameter(spec);
  const type = fallbackType ?? (parameter.accepts as DataType);
  return { ...parameter, optional: true, fallback: fallback === undefined ? undefined : constant(fallback, type) };
}

export function rest(spec: ParameterSpec): Parameter {
  return { ...toParameter(spec), rest: true };
}

export function plain(spec: ParameterSpec): Parameter {
  return { ...toParameter(spec), plain: true };
}

/** What a function knows of the place where it is called. */
export interface CallSite {
  /** The name as it was written, in lower case. */
  readonly name: string;
  readonly zone: TimeZone;
  readonly settings: Settings;
  readonly distinct: boolean;
  readonly ignoreNulls: boolean | undefined;
  readonly withinGroup: readonly ResolvedOrder[] | undefined;
  /** Calls another built-in function. */
  call(name: string, ...args: Resolved[]): Resolved;
  /** Casts without a trace in the column's name. */
  cast(value: Resolved, type: DataType): Resolved;
  /** Casts values to the type that they meet in, or fails as Spark does. */
  unify(values: readonly Resolved[], promoteText?: boolean): { type: DataType; values: Resolved[] };
  /** The value of an argument that must not depend on a row. */
  constant(value: Resolved, parameterName: string): Value;

  /** A seed for a random column, which stays the same from one action to the next. */
  nextSeed(): bigint;
}

interface Signature {
  /** One sentence, in our own words. Shift+Tab and the docs show it. */
  readonly doc: string;
  readonly aliases?: readonly string[];
  /** Arguments are counted, matched by name and cast to these before the function sees them. */
  readonly params: Readonly<Record<string, ParameterSpec>>;
  /** Clauses that the call may have, beyond an aggregate's DISTINCT and FILTER. */
  readonly clauses?: readonly ('ignoreNulls' | 'withinGroup')[];
  /** Keeps it out of `F` and the docs: it is an operator, or serves the DataFrame API. */
  readonly internal?: boolean;
  /** Keeps it out of `F` alone, because PySpark lacks it. */
  readonly sqlOnly?: boolean;
  /** The column keeps the name of what `resolve` gives, as when Spark rewrites the call into another. */
  readonly namesItself?: boolean;
  /** The column's name, where it is not `name(arguments)`. `name` is the alias that was written. */
  readonly display?: (args: readonly string[], name: string, site: CallSite) => string;
}

export interface FunctionDefinition extends Signature {
  readonly role: Role;
  resolve(args: Resolved[], site: CallSite): Resolved;
}

export type FunctionTable = Readonly<Record<string, FunctionDefinition>>;

type Lowering =
  | { readonly sql: (args: readonly Operand[], emit: Emitter, type: DataType) => string }
  /** Over exact values. A null argument gives null without a call, unless `seesNulls` is set. */
  | { readonly js: ValueFunction; readonly seesNulls?: boolean };

type Simple = Signature &
  Lowering &
  Pick<Operation, 'volatile' | 'readsRowNumber' | 'outer'> & {
    readonly returns: DataType | ((args: readonly Resolved[], site: CallSite) => DataType);
    /** By default a scalar function is nullable when an argument is, and any other always. */
    readonly nullable?: boolean | ((args: readonly Resolved[]) => boolean);
  };

function simple(role: Role, entry: Simple): FunctionDefinition {
  const resolve = (args: Resolved[], site: CallSite): Resolved => {
    const { returns, volatile, readsRowNumber, outer } = entry;
    const type = typeof returns === 'function' ? returns(args, site) : returns;
    const nullable = typeof entry.nullable === 'function' ? entry.nullable(args) : entry.nullable;
    const lower: Operation['lower'] = (operands, emit) =>
      'sql' in entry
        ? entry.sql(operands, emit, type)
        : emit.js(entry.js, operands, type, { seesNulls: entry.seesNulls ?? false });
    // All spellings of a scalar function are one expression to GROUP BY.
    const node = operation((role === 'scalar' && entry.aliases?.[0]) || site.name, type, args, lower, {
      role,
      volatile,
      readsRowNumber,
      outer,
    });
    return { ...node, nullable: nullable ?? (role !== 'scalar' || node.nullable) };
  };
  return { ...entry, role, resolve };
}

export function scalar(entry: Simple): FunctionDefinition {
  return simple('scalar', entry);
}

/** Its SQL calls `emit.aggregate`, as often as it needs. It then also works over a window. */
export function aggregate(entry: Simple): FunctionDefinition {
  return simple('aggregate', entry);
}

/** Its SQL calls `emit.aggregate`, which adds the OVER clause. */
export function windowFunction(entry: Simple): FunctionDefinition {
  return simple('window', entry);
}

/** It returns an array of structs. Each element becomes a row, and each field a column. */
export function generator(entry: Simple): FunctionDefinition {
  return simple('generator', entry);
}

/** A function with typing rules of its own, or one built from others. Its column is still named after the call. */
export function custom(
  entry: Signature & Pick<FunctionDefinition, 'resolve'> & { readonly role?: Role },
): FunctionDefinition {
  return { role: 'scalar', ...entry };
}

/** For `returns`, where the result has the type of the first argument. */
export function firstType([first]: readonly { readonly type: DataType }[]): DataType {
  return first.type;
}

/** For `display`, where Spark names the column after another spelling than the one written. */
export function shownAs(name: string): (args: readonly string[]) => string {
  return (args) => `${name}(${args.join(', ')})`;
}

/** For `display`, where the function is an operator. */
export function infix(symbol: string): (args: readonly string[]) => string {
  return ([left, right]) => `(${left} ${symbol} ${right})`;
}

/** For `display`, where the column's name leaves out the other arguments. */
export function firstArgumentOnly([value]: readonly string[], name: string): string {
  return `${name}(${value})`;
}
