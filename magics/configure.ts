import { output } from '../display/output.js';
import { didYouMean } from '../spark/plan/errors.js';
import { FORCE_FLAG } from './end-sessions.js';
import { sessionReport } from './info.js';
import { type SessionSettings, UsageError, defineMagic } from './magic.js';
import { withoutSecrets } from '../spark/plan/secrets.js';

/** Livy's keys, which size and equip a cluster. */
const CLUSTER_KEYS =
  'kind proxyUser jars pyFiles files driverMemory driverCores executorMemory executorCores numExecutors archives queue heartbeatTimeoutInSecond ttl'.split(
    ' ',
  );
const CLUSTER_SETTINGS =
  /^spark\.(executor(Env)?|driver|yarn|kubernetes|dynamicAllocation|jars|files|archives|submit|pyspark|python|shuffle|memory|serializer|kryo\w*|network|rpc|ui|eventLog|cores|task|speculation|default\.parallelism|sql\.(shuffle|adaptive|autoBroadcastJoinThreshold))(\.|$)/;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parseBody(text: string): Record<string, unknown> {
  let body: unknown;
  try {
    body = text.trim() === '' ? {} : JSON.parse(text);
  } catch (error) {
    // JSON's own message quotes the text, which may hold a secret.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const place = position ? ` The fault is on line ${text.slice(0, Number(position)).split('\n').length}.` : '';
    throw new UsageError(`%%configure takes JSON, such as {"conf": {"spark.sql.session.timeZone": "UTC"}}.${place}`);
  }
  if (!isObject(body)) throw new UsageError('%%configure takes a JSON object.');
  return body;
}

function readSettings(text: string): { settings: SessionSettings; ignored: string[]; isCluster: boolean } {
  const { conf = {}, name, ...others } = parseBody(text);
  if (!isObject(conf)) throw new UsageError('"conf" must be an object of settings.');
  const entries = Object.entries(name === undefined ? conf : { 'spark.app.name': name, ...conf }).map(
    ([key, value]) => {
      if (typeof value === 'object')
        throw new UsageError(`The setting ${key} must be a string, a number or a boolean.`);
      return [key, String(value)];
    },
  );
  const describe = (key: string): string => {
    if (CLUSTER_KEYS.includes(key)) return key;
    return `${key} (${key.includes('.') ? 'a setting goes inside "conf"' : `unknown.${didYouMean(key, ['conf', 'name', ...CLUSTER_KEYS], 1)}`})`;
  };
  const isCluster = Boolean(conf['spark.remote'] ?? process.env.SPARK_REMOTE);
  const ignored = [
    ...Object.keys(others).map(describe),
    ...Object.keys(conf).filter((key) => !isCluster && CLUSTER_SETTINGS.test(key)),
  ];
  return { settings: Object.fromEntries(entries) as SessionSettings, ignored, isCluster };
}

export const configure = defineMagic({
  name: 'configure',
  forms: ['cell'],
  summary: 'Starts a fresh session with the settings under "conf" in a JSON body. The local scope is kept.',
  body: 'text',
  flags: FORCE_FLAG,
  async run({ flags, text }, host) {
    const { settings, ignored, isCluster } = readSettings(text);
    // A setting that is refused must not cost the user the old session.
    const { Settings, remoteFirst } = await import('../spark/plan/settings.js');
    const trial = new Settings();
    for (const [key, value] of remoteFirst(Object.entries(settings))) trial.set(key, value);
    const { sessions } = host;
    if (!flags.force && (await sessions.hasState()))
      throw new UsageError(
        'A session has already started. Add -f to drop it, with its variables and views, and start a new one.',
      );
    await sessions.stop(await sessions.list());
    await sessions.startAfresh(settings);
    if (ignored.length > 0)
      output().notice(
        withoutSecrets(
          `These keys do not apply to ${isCluster ? 'a cluster that is running' : 'the embedded engine'}: ${ignored.join(', ')}.`,
        ),
      );
    return sessionReport(host);
  },
});
