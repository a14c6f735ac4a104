// The types that the lines put before a cell refer to, as `typespark:cell`.
import type { LocalSeries as Series } from '../../display/danfo/danfo.js';
import type { DataFrame } from '../../spark/index.js';

/** A frame forgets its columns, and any other type stays. */
export type Loose<Value> = Value extends DataFrame<infer _Row> ? DataFrame : Value; // eslint-disable-line @typescript-eslint/no-unused-vars

/** A column of a Danfo frame, whose values' type is known. */
export type LocalSeries<Value> = { readonly values: Value[] } & Series;
