import type { LooseRow } from '../../spark/api/row-types.js';
import { type DataType, type StructType, field, structOf } from '../../spark/plan/types.js';
import type { Params } from '../params/params.js';

/** A Parquet folder of a saved model. Rows hold values as `createDataFrame` takes them. */
export interface SavedTable {
  readonly schema: StructType;
  readonly rows: readonly unknown[];
}

/** What a stage saves beside its params. Keys of `tables` and `stages` are folders inside the stage's own. */
export interface SavedContents {
  /** More keys for the metadata file. */
  readonly metadata?: Readonly<Record<string, unknown>>;
  /** More keys for its `paramMap`. */
  readonly params?: Readonly<Record<string, unknown>>;
  readonly tables?: Readonly<Record<string, SavedTable>>;
  readonly stages?: Readonly<Record<string, Params>>;
}

/** A stage's folder, as its class reads it. */
export interface SavedSource {
  readonly metadata: LooseRow;
  table(folder: string): Promise<LooseRow[]>;
  /** The only row of `data`. */
  row(): Promise<LooseRow>;
  stage<Loaded extends Params>(folder: string): Promise<Loaded>;
}

/** The static side of a class that can be loaded. */
export interface SavableClass {
  readonly name: string;
  readonly prototype: Params;
  /** The JVM class that it stands for, which names it on disk and on a cluster. */
  readonly sparkClass?: string;
  /** Without it, the class is made with no arguments. Params are set afterwards. */
  restore?(source: SavedSource): Promise<Params>;
}

/** False for a user's own class, even one that extends ours. */
export function isBuiltIn(stage: Params): boolean {
  return Object.hasOwn(stage.constructor, 'sparkClass');
}

/** The usual contents of a model: one row in `data`. */
export function savedRow(columns: Readonly<Record<string, readonly [DataType, unknown]>>): SavedContents {
  const entries = Object.entries(columns);
  const schema = structOf(entries.map(([name, [type]]) => field(name, type)));
  return { tables: { data: { schema, rows: [entries.map(([, [, value]]) => value)] } } };
}
