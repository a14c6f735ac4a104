import type { ScopeName } from '../magics/magic.js';

const DISPLAY_NAMES = {
  plot: "/** Charts. */ import * as plot from 'typespark/plot';",
  display: "import { display } from 'typespark/display';",
  require: '/** Loads a CommonJS module. */ declare const require: NodeJS.Require;',
};

/** The names that a scope starts with, and how each is declared to the checker. */
export const READY_NAMES = {
  session: {
    spark: "/** The Spark session. */ declare let spark: import('typespark').SparkSession;",
    sc: "/** The Spark context, which makes RDDs. */ declare let sc: import('typespark').SparkContext;",
    sqlContext: "/** The older way in to Spark SQL. */ declare let sqlContext: import('typespark').SQLContext;",
    F: "/** Spark's functions. */ import * as F from 'typespark/functions';",
    ...DISPLAY_NAMES,
  },
  local: { dfd: "/** Danfo, for local frames. */ import * as dfd from 'typespark:danfo';", ...DISPLAY_NAMES },
} satisfies Record<ScopeName, Record<string, string>>;

export type ReadyName = keyof typeof READY_NAMES.session | keyof typeof READY_NAMES.local;

/** What to do about a name that only the other scope has. */
export function otherScopeAdvice(name: string, scope: ScopeName): string {
  return scope === 'local'
    ? `${name} is in the session, and this is a %%local cell. Bring a result over with %%sql -o NAME.`
    : `${name} is in the local scope. Use it in a cell that starts with %%local.`;
}
