import { stopSignal } from '../display/stop-signal.js';
import type { ColumnOrValue } from '../spark/api/column.js';
import type { DataFrame } from '../spark/index.js';
import { FETCH_FLAGS, fetchRows } from './fetch-rows.js';
import { type MagicHost, UsageError, defineMagic, shown } from './magic.js';

/** The session variables that `:name` markers stand for. A marker with none is left for Spark to report. */
function markerValues(names: readonly string[], host: MagicHost): Record<string, ColumnOrValue> {
  return Object.fromEntries(
    names.flatMap((name) => {
      const found = host.lookUp(name, 'session');
      return found ? [[name, found.value as ColumnOrValue]] : [];
    }),
  );
}

/** Runs a script's statements in order, and gives the last one's frame. */
async function runScript(script: string, host: MagicHost): Promise<DataFrame> {
  const [spark, { splitStatements }] = await Promise.all([host.spark(), import('../spark/parser/scripts.js')]);
  const signal = stopSignal();
  let frame: DataFrame | undefined;
  for (const { text, parameters } of splitStatements(script)) {
    // A query before the last is run too, since it may fail.
    await frame?.limit(1).collect();
    signal.throwIfAborted();
    frame = spark.sql(text, markerValues(parameters, host));
  }
  if (!frame)
    throw new UsageError('There is no SQL to run. %sql takes the rest of its line, and %%sql the rest of the cell.');
  return frame;
}

/** A result may replace an earlier one, but not the user's own variable, nor `spark` and its kin. */
function isFreeInSession(name: string, host: MagicHost): boolean {
  if (host.isDeclaredByUser(name, 'session')) return false;
  return host.names('session').includes(name) || !host.isKnown(name, 'session');
}

export const sql = defineMagic({
  name: 'sql',
  forms: ['cell', 'line'],
  summary: 'Runs Spark SQL and shows the result. :name stands for a session variable.',
  body: 'sql',
  repeats: true,
  flags: {
    output: { short: 'o', takes: 'name', summary: 'Keeps the result as a Danfo frame of this name.' },
    quiet: { short: 'q', takes: 'nothing', summary: 'Shows no table.' },
    ...FETCH_FLAGS,
  },
  async run({ flags, text }, host) {
    const frame = await runScript(text, host);
    const rows = await fetchRows(frame, flags);
    const [{ toLocalFrame }, { resultBundle }] = await Promise.all([
      import('../spark/api/verbs/collect.js'),
      import('../spark/api/verbs/preview.js'),
    ]);
    if (flags.output) {
      host.bind(flags.output, toLocalFrame(rows), 'local', { schema: rows.schema });
      if (isFreeInSession(flags.output, host))
        host.bind(flags.output, toLocalFrame(rows), 'session', { schema: rows.schema });
    }
    const isCommand = rows.schema.fields.length === 0 && rows.length === 0;
    return flags.quiet || isCommand ? undefined : shown(resultBundle(rows, frame.sparkSession.runtime.settings.zone));
  },
});
