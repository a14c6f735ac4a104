import { importModule } from './imports.js';

const OWN_IMPORT = /(?<=\bfrom\s*['"])typespark(\/(ml|automl))?(?=['"])/g;
const USES_SPARK = /\b(spark|sc|sqlContext|F)\./;
const USES_CHARTS = /\bplot[.(]/;

/** The renderer takes a second to load, on a thread of its own. */
export function startChartRenderer(): void {
  void import('../../display/plot/still/client.js').then(({ startRenderer }) => startRenderer());
}

/** Loads what a cell seems about to need, while the supervisor checks it. A wrong guess costs only memory. */
export function loadAhead(code: string): void {
  if (USES_CHARTS.test(code)) startChartRenderer();
  const specifiers = code.match(OWN_IMPORT) ?? [];
  if (specifiers.length === 0 && !USES_SPARK.test(code)) return;
  // The package's own entry goes first, as its cycles need. The cell itself reports a failure.
  importModule('typespark')
    .then(() => Promise.all(specifiers.map((specifier) => importModule(specifier))))
    .catch(() => undefined);
}
