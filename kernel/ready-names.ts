import type { ScopeName } from '../magics/magic.js';

/** How a ready name is declared to the checker: as a whole module, or as a value of a type. */
export type ReadyDeclaration = { readonly doc: string } & ({ readonly module: string } | { readonly type: string });

const DISPLAY_NAMES = {
  plot: { doc: 'Charts.', module: 'typespark/plot' },
  display: { doc: 'Shows rich output in the notebook.', type: "typeof import('typespark/display').display" },
  __dirname: { doc: "The notebook's folder.", type: 'string' },
  require: { doc: 'Loads a CommonJS module.', type: 'NodeJS.Require' },
};

/** The names that a scope starts with. */
export const READY_NAMES = {
  session: {
    spark: { doc: 'The Spark session.', type: "import('typespark').SparkSession" },
    sc: { doc: 'The Spark context, which makes RDDs.', type: "import('typespark').SparkContext" },
    sqlContext: { doc: 'The older way in to Spark SQL.', type: "import('typespark').SQLContext" },
    F: { doc: "Spark's functions.", module: 'typespark/functions' },
    ...DISPLAY_NAMES,
  },
  local: { dfd: { doc: 'Danfo, for local frames.', module: 'typespark:danfo' }, ...DISPLAY_NAMES },
} satisfies Record<ScopeName, Record<string, ReadyDeclaration>>;

export type ReadyName = keyof typeof READY_NAMES.session | keyof typeof READY_NAMES.local;

export function otherScope(scope: ScopeName): ScopeName {
  return scope === 'local' ? 'session' : 'local';
}

/** What to do about a name that only the other scope has. */
export function otherScopeAdvice(name: string, scope: ScopeName): string {
  if (scope === 'session') {
    const copy = Object.hasOwn(READY_NAMES.local, name) ? '' : `, or bring it over with %%send_to_spark -i ${name}`;
    return `${name} is in the local scope. Use it in a cell that starts with %%local${copy}.`;
  }
  const advice = Object.hasOwn(READY_NAMES.session, name)
    ? 'Bring a result over with %%sql -o NAME or %%spark -o NAME.'
    : `Bring it over with %%spark -o ${name}, or a query's result with %%sql -o NAME.`;
  return `${name} is in the session, and this is a %%local cell. ${advice}`;
}
