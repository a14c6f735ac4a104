import type { Cluster, MlMethod, MlOperator, Program } from './cluster.js';
import type { Origin } from './errors.js';
import type { Alias, Call, Expression, JavaScriptFunction, SortOrder, WindowSpec } from './expression.js';
import type { ReadRequest } from './files.js';
import { type Database, databasesFor, viewKey } from './table-names.js';
import type { StructType } from './types.js';
import type { TimeZone } from './values/time-zone.js';
import type { Batch } from './values/value.js';

/** A view. As in Spark, one made by SQL follows the views that it reads, and keeps the time zone that it was made in. */
export type View = { readonly name: string; readonly database: Database } & (
  | { readonly kind: 'frame'; readonly plan: Relation }
  | { readonly kind: 'query'; readonly text: string; readonly zone: TimeZone; readonly columns?: readonly string[] }
);

/** Views by `viewKey`. */
export type Views = ReadonlyMap<string, View>;

/** Registered UDFs by their lower-case name. */
export type Functions = ReadonlyMap<string, JavaScriptFunction>;

export function findView(views: Views, name: readonly string[]): View | undefined {
  return databasesFor(name)
    .map((database) => views.get(viewKey(database, name.at(-1)!)))
    .find(Boolean);
}

interface Node {
  /** Set on the plan of a DataFrame. `df.col(…)` finds its frame by it. */
  readonly frameId?: number;
  /** The trace of the call that made the frame. */
  readonly builtAt?: Error;
  /** The views that SQL text in this node may name, as they were when the node was made. */
  readonly views?: Views;
  readonly functions?: Functions;
  readonly origin?: Origin;
}

interface Unary extends Node {
  readonly input: Relation;
}

/** Rows that JavaScript makes: an array, or an RDD. */
export interface RowSource {
  /** The schema, where it is known with no work. */
  readonly knownSchema?: StructType;
  /** The names that were given for its first columns. */
  readonly givenNames?: readonly string[];
  /** Set where every reading gives the same rows, so that an engine may keep its copy. */
  readonly isConstant?: boolean;
  schema(): Promise<StructType>;
  /** The plan that makes the rows on a cluster, in place of an upload. */
  readonly onCluster?: () => Promise<Relation>;
  /** All rows, or at least the first `limit`. */
  batches(limit?: number): AsyncIterable<Batch> | Iterable<Batch>;
}

export interface Rows extends Node {
  readonly kind: 'rows';
  readonly source: RowSource;
}

export interface Read extends Node, ReadRequest {
  readonly kind: 'read';
}

/** The input of a SELECT with no FROM. */
export interface OneRow extends Node {
  readonly kind: 'oneRow';
}

export interface Values extends Node {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

export interface Table extends Node {
  readonly kind: 'table';
  readonly name: readonly string[];
}

/** `range(…)`, or a generator such as `explode(…)` in FROM. */
export interface TableFunction extends Node {
  readonly kind: 'tableFunction';
  readonly call: Call;
}

export type SqlArguments = Readonly<Record<string, Expression>> | readonly Expression[];

/** A query that an engine has yet to parse. */
export interface Sql extends Node {
  readonly kind: 'sql';
  readonly text: string;
  readonly args?: SqlArguments;
}

export interface GroupBy {
  /** `all` groups by every item that does not aggregate. */
  readonly keys: readonly Expression[] | 'all';
  /** Grouping sets, each as positions in `keys`. */
  readonly sets?: readonly (readonly number[])[];
}

export interface Select extends Unary {
  readonly kind: 'select';
  readonly items: readonly Expression[];
  readonly groupBy?: GroupBy;
  readonly having?: Expression;
  readonly qualify?: Expression;
  readonly windows?: ReadonlyMap<string, WindowSpec>;
}

/** `groupBy(…).agg(…)`: the keys, then the aggregates. */
export interface Aggregate extends Unary {
  readonly kind: 'aggregate';
  readonly keys: readonly Expression[];
  /** More keys for `sets` to count, which are not columns of the result. */
  readonly unlisted?: readonly Expression[];
  readonly sets?: GroupBy['sets'];
  readonly aggregates: readonly Expression[];
}

export interface WithColumns extends Unary {
  readonly kind: 'withColumns';
  /** Whether a name that is not there already is an error. */
  readonly onlyReplaces?: boolean;
  readonly columns: readonly Alias[];
}

export interface Rename extends Unary {
  readonly kind: 'rename';
  readonly pairs: readonly (readonly [from: string, to: string])[];
}

export interface Drop extends Unary {
  readonly kind: 'drop';
  /** A string drops every column of that name. */
  readonly columns: readonly (string | Expression)[];
}

/** Gives the input a name, new column names, or both. */
export interface Named extends Unary {
  readonly kind: 'named';
  readonly name?: string;
  readonly columns?: readonly string[];
}

export interface Filter extends Unary {
  readonly kind: 'filter';
  readonly condition: Expression;
}

export interface Sort extends Unary {
  readonly kind: 'sort';
  readonly orders: readonly SortOrder[];
  readonly withinPartitions?: boolean;
}

export interface Limit extends Unary {
  readonly kind: 'limit';
  readonly limit?: Expression;
  readonly offset?: Expression;
}

export interface Distinct extends Unary {
  readonly kind: 'distinct';
  /** `dropDuplicates` compares these columns alone. */
  readonly on?: readonly string[];
}

export type JoinType = 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti';

export interface Join extends Node {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Relation;
  readonly right: Relation;
  readonly condition?: Expression;
  readonly using?: readonly string[] | 'natural';
  /** Whether the right side may read the left side's columns. */
  readonly lateral?: boolean;
}

export interface SetOperation extends Node {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: Relation;
  readonly right: Relation;
  readonly byName?: { readonly allowMissing: boolean };
}

export interface CommonTable {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: Relation;
  /** The deepest level that a recursive table may reach. */
  readonly maxLevel?: number;
}

export interface With extends Unary {
  readonly kind: 'with';
  readonly tables: readonly CommonTable[];
  readonly recursive: boolean;
}

export interface LateralView extends Unary {
  readonly kind: 'lateralView';
  readonly generator: Call;
  readonly outer: boolean;
  readonly name: string;
  readonly columns: readonly string[];
}

export interface Pivot extends Unary {
  readonly kind: 'pivot';
  /** Without keys, SQL groups by every column that the pivot does not use. */
  readonly keys?: readonly Expression[];
  readonly column: Expression;
  /** Without values, the column's distinct values are read. */
  readonly values?: readonly Expression[];
  readonly aggregates: readonly Expression[];
}

export interface Unpivot extends Unary {
  readonly kind: 'unpivot';
  readonly ids?: readonly Expression[];
  readonly groups?: readonly { readonly columns: readonly Expression[]; readonly label?: string }[];
  readonly nameColumn: string;
  readonly valueColumns: readonly string[];
  readonly includeNulls: boolean;
}

/** Keeps the rows whose seeded draw lies in [lower, upper). With replacement, `upper` is the mean number of copies. */
export interface Sample extends Unary {
  readonly kind: 'sample';
  readonly lower: number;
  readonly upper: number;
  readonly withReplacement: boolean;
  readonly seed: number;
  /** Set where other samples take the other rows, so that all must draw over the same order. */
  readonly isSplit?: boolean;
}

/** Spreads rows over a cluster's partitions, or advises its planner. It changes no row. */
export interface Distribute extends Unary {
  readonly kind: 'distribute';
  readonly how: 'repartition' | 'coalesce' | { readonly hint: string };
  readonly count?: number;
  /** Keys to hash, sort orders to make ranges of, or a hint's parameters. */
  readonly columns?: readonly Expression[];
}

/** On a cluster: the text columns `first` and `second`, put through a program on the executors. */
export interface Pipe extends Unary {
  readonly kind: 'pipe';
  /** It travels to the executors, with all that it uses. */
  readonly program: () => Program;
}

/** On a cluster: the frame that the methods of a model give. */
export interface MlFetch extends Node {
  readonly kind: 'mlFetch';
  readonly target: string;
  readonly methods: readonly MlMethod[];
}

/** A step that can be spelled out only once the input's schema is known, such as `fillna`. */
export interface Derived extends Unary {
  readonly kind: 'derived';
  readonly build: (schema: StructType) => Relation | Promise<Relation>;
}

/** What a fitted ML stage does to a frame. */
export interface MlStage {
  /** Checks the input's schema, and gives the columns to append. Each may read the ones before it. */
  newColumns(schema: StructType): readonly Alias[];
  /** The stage as Spark knows it, and its model there if it has one. */
  onCluster?(cluster: Cluster): Promise<{ operator: MlOperator; model?: string }>;
}

export interface MlTransform extends Unary {
  readonly kind: 'mlTransform';
  readonly stage: MlStage;
}

/** Its input, with some columns read from a cache for as long as the frame `cacheId` is cached. */
export interface MlStore extends Unary {
  readonly kind: 'mlStore';
  readonly cacheId: number;
  keeps(column: string): boolean;
  /** Whether it also keeps the columns that a sample of it reads. */
  readonly isSampled: boolean;
}

export type Relation =
  | Rows
  | Read
  | OneRow
  | Values
  | Table
  | TableFunction
  | Sql
  | Select
  | Aggregate
  | WithColumns
  | Rename
  | Drop
  | Named
  | Filter
  | Sort
  | Limit
  | Distinct
  | Join
  | SetOperation
  | With
  | LateralView
  | Pivot
  | Unpivot
  | Sample
  | Distribute
  | Pipe
  | MlFetch
  | Derived
  | MlStore
  | MlTransform;

export function inputsOf(relation: Relation): readonly Relation[] {
  if ('input' in relation) return [relation.input];
  return 'left' in relation ? [relation.left, relation.right] : [];
}

/** The grouping sets of ROLLUP over groups of key positions. */
export function rollupSets(groups: readonly (readonly number[])[]): number[][] {
  return Array.from({ length: groups.length + 1 }, (_, dropped) => groups.slice(0, groups.length - dropped).flat());
}

/** The grouping sets of CUBE over groups of key positions. */
export function cubeSets(groups: readonly (readonly number[])[]): number[][] {
  return groups.reduce<number[][]>((sets, group) => sets.flatMap((set) => [[...set, ...group], set]), [[]]);
}
