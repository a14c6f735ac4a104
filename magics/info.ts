import { escapeHtml } from '../display/html.js';
import { output } from '../display/output.js';
import { alignedLines } from '../display/table/text-width.js';
import { type MagicHost, type Outcome, type SessionListing, defineMagic, shown } from './magic.js';
import { shownValue, withoutSecrets } from '../spark/plan/secrets.js';
import { htmlTable } from '../display/table/plain-html.js';

/** Settings that may come from the environment, and are worth seeing even then. */
const ALWAYS_SHOWN = ['typespark.storage.root', 'spark.remote'];
const HEADINGS = ['ID', 'Application', 'Engine', 'Master', 'Current session?'];

/** A session's engine, and where it runs. A cluster that does not answer is told of, and hides no other session. */
async function engineOf({
  runtime,
  conf,
  version,
}: SessionListing['session']): Promise<[engine: string, master: string]> {
  if (!runtime.isCluster) return [`embedded, Spark ${version}`, withoutSecrets(conf.get('spark.master'))];
  try {
    const server = await (await runtime.cluster()).describe();
    return [`cluster, Spark ${server.version}`, `sc://${server.address}, session ${server.sessionId}`];
  } catch (error) {
    output().notice((error as Error).message);
    return ['cluster, not connected', withoutSecrets(conf.get('spark.remote'))];
  }
}

/** The current session's settings, and a table of the sessions. */
export async function sessionReport({ sessions }: MagicHost): Promise<Outcome> {
  const listings = await sessions.list();
  const settings = listings.find(({ isCurrent }) => isCurrent)?.session.runtime.settings;
  const entries = settings
    ? [...settings.entries(), ...ALWAYS_SHOWN.flatMap((key) => (settings.get(key) ? [[key, settings.get(key)!]] : []))]
    : Object.entries(sessions.settings());
  const conf = Object.fromEntries(entries.map(([key, value]) => [withoutSecrets(key), shownValue(key, value)]));
  const configs = `Current session configs: ${JSON.stringify({ conf }, undefined, 2)}`;
  const rows = await Promise.all(
    listings.map(async ({ id, session, isCurrent }) => [
      String(id),
      withoutSecrets(session.conf.get('spark.app.name')),
      ...(await engineOf(session)),
      isCurrent ? '✔' : '',
    ]),
  );
  const none = 'No active sessions. One starts when a cell first uses Spark.';
  return shown({
    'text/html': `<pre>${escapeHtml(configs)}</pre>${rows.length > 0 ? htmlTable(HEADINGS, rows) : `<p>${none}</p>`}`,
    'text/plain': `${configs}\n${rows.length > 0 ? alignedLines([HEADINGS, ...rows]).join('\n') : none}`,
  });
}

export const info = defineMagic({
  name: 'info',
  forms: ['cell', 'line'],
  summary: "Shows the current session's settings, with secrets hidden, and the sessions that this kernel holds.",
  flags: {},
  run: (_, host) => sessionReport(host),
});

export const logs = defineMagic({
  name: 'logs',
  forms: ['cell', 'line'],
  summary: 'Prints when sessions started and stopped, and how each cell ended.',
  flags: {},
  async run(_, { sessions }) {
    // Listing them logs the sessions that a cell started itself.
    await sessions.list();
    console.log(sessions.log().join('\n') || 'No logs yet.');
    return undefined;
  },
});
