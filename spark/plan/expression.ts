import type { Origin } from './errors.js';
import type { Relation } from './relation.js';
import type { DataType, Metadata } from './types.js';
import type { Value } from './values/value.js';

interface Node {
  /** Where the expression stands in the user's SQL, if it came from there. */
  readonly origin?: Origin;
}

export interface Literal extends Node {
  readonly kind: 'literal';
  readonly type: DataType;
  readonly value: Value;
}

/** `DATE '…'` and its kin, whose value depends on the session's time zone. */
export interface DatetimeLiteral extends Node {
  readonly kind: 'datetimeLiteral';
  readonly type: DataType;
  readonly text: string;
}

export interface ColumnReference extends Node {
  readonly kind: 'column';
  readonly name: readonly string[];
  /** The frame that `df.col(…)` bound the name to. */
  readonly frame?: Relation;
  /** Set by `outer()`: the column is of the frame around a subquery. */
  readonly isOuter?: boolean;
}

/** The input's column at a position, whatever its name. */
export interface ColumnAt extends Node {
  readonly kind: 'columnAt';
  readonly index: number;
}

export interface Star extends Node {
  readonly kind: 'star';
  readonly target?: readonly string[];
  readonly frame?: Relation;
  readonly except?: readonly (readonly string[])[];
  /** Keeps the columns whose whole name matches this regular expression. */
  readonly pattern?: string;
}

/** A function or an operator. Operators have Spark Connect's names: `+`, `and`, `in`, `when`. */
export interface Call extends Node {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortOrder[];
}

export interface Alias extends Node {
  readonly kind: 'alias';
  readonly child: Expression;
  /** Several names go with a generator of several columns. */
  readonly names: readonly string[];
  readonly metadata?: Metadata;
}

export interface Cast extends Node {
  readonly kind: 'cast';
  readonly child: Expression;
  readonly type: DataType;
  /** `try_cast`: null in place of an error. */
  readonly lenient: boolean;
}

/** A struct's field, an array's element or a map's value. */
export interface Extract extends Node {
  readonly kind: 'extract';
  readonly child: Expression;
  readonly key: Expression;
}

/** Sets a struct's field, or drops it when there is no value. */
export interface UpdateField extends Node {
  readonly kind: 'updateField';
  readonly child: Expression;
  readonly path: readonly string[];
  readonly value?: Expression;
}

export interface SortOrder extends Node {
  readonly kind: 'sortOrder';
  readonly child: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type FrameBound =
  | { readonly kind: 'unboundedPreceding' | 'currentRow' | 'unboundedFollowing' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };

export interface WindowFrame {
  readonly unit: 'rows' | 'range';
  readonly lower: FrameBound;
  readonly upper: FrameBound;
}

export interface WindowSpec {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortOrder[];
  readonly frame?: WindowFrame;
}

export interface Windowed extends Node {
  readonly kind: 'window';
  readonly child: Expression;
  /** A string names a window of the query's WINDOW clause. */
  readonly spec: WindowSpec | string;
}

export interface Lambda extends Node {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: Expression;
}

export interface Subquery extends Node {
  readonly kind: 'subquery';
  readonly form: 'scalar' | 'exists' | 'in';
  readonly query: Relation;
  /** What stands left of IN. */
  readonly values: readonly Expression[];
}

/** `:name`, or the position of a `?`. */
export interface Parameter extends Node {
  readonly kind: 'parameter';
  readonly key: string | number;
}

export interface NamedArgument extends Node {
  readonly kind: 'namedArgument';
  readonly name: string;
  readonly value: Expression;
}

/** SQL that an engine has yet to parse. */
export interface SqlText extends Node {
  readonly kind: 'sqlText';
  readonly text: string;
}

/** A JavaScript function that an engine applies to each row. */
export interface JavaScriptFunction {
  readonly name: string;
  readonly returnType: DataType;
  /** `user` functions take and give what `collect` gives, and are checked. `exact` ones are ours, and use `Value`s. */
  readonly values: 'user' | 'exact';
  readonly nullable?: boolean;
  readonly apply: (...args: never[]) => unknown;
  /** Set where the result of `apply` is awaited. */
  readonly isAsync?: boolean;
  /** How many awaited calls may be in flight, in place of the session's setting. */
  readonly concurrency?: number;
  /** Set where Spark has a function of this name. These follow the call's own arguments there. */
  readonly onCluster?: readonly Expression[];
  /** For an ML column that is dear to compute: later stages read the column, in place of repeating the call. */
  readonly shared?: boolean;
  /** A faster `apply` for ML. It keeps no vector that it is given, and one that it gives lasts until its next call. */
  readonly applyBorrowing?: JavaScriptFunction['apply'];
  /** A faster function that also does the work of `inner`, whose result is the only argument. It takes `inner`'s arguments. */
  readonly absorb?: (inner: JavaScriptFunction) => JavaScriptFunction | undefined;
}

export interface JavaScriptCall extends Node {
  readonly kind: 'javascript';
  readonly fn: JavaScriptFunction;
  readonly args: readonly Expression[];
}

export type Expression =
  | Literal
  | DatetimeLiteral
  | ColumnReference
  | ColumnAt
  | Star
  | Call
  | Alias
  | Cast
  | Extract
  | UpdateField
  | SortOrder
  | Windowed
  | Lambda
  | Subquery
  | Parameter
  | NamedArgument
  | SqlText
  | JavaScriptCall;

export function literal(value: Value, type: DataType): Literal {
  return { kind: 'literal', type, value };
}

/** The column of exactly this name, dots and all. */
export function column(name: string): ColumnReference {
  return { kind: 'column', name: [name] };
}

export function columnAt(index: number): ColumnAt {
  return { kind: 'columnAt', index };
}

export function call(name: string, ...args: Expression[]): Call {
  return { kind: 'call', name, args };
}

export function alias(child: Expression, name: string): Alias {
  return { kind: 'alias', child, names: [name] };
}

export function cast(child: Expression, type: DataType, lenient = false): Cast {
  return { kind: 'cast', child, type, lenient };
}

export function sortOrder(child: Expression, descending = false, nullsFirst = !descending): SortOrder {
  return { kind: 'sortOrder', child, descending, nullsFirst };
}

export const STAR: Star = { kind: 'star' };
