import { SparkError } from './errors.js';

const DEFAULT_PORT = '15002';

/** What an `sc://` URL names. */
export interface Endpoint {
  /** `host:port`, which is safe to show. */
  readonly address: string;
  readonly usesTls: boolean;
  readonly token?: string;
  readonly userId?: string;
  /** Other parameters, which go to the server as headers. */
  readonly headers: readonly (readonly [name: string, value: string])[];
}

/** No message repeats the URL, since it may hold a token. */
function invalid(fault: string): SparkError {
  return new SparkError(
    'INVALID_CONNECT_URL',
    `spark.remote ${fault}. Its form is sc://host:15002/;use_ssl=true;token=…`,
  );
}

function parameter(text: string): [name: string, value: string] {
  const [, name, value] = /^([\w.-]+)=([!-~]*)$/.exec(text) ?? [];
  if (!name) throw invalid('has a parameter that is not name=value');
  const decoded = value.replace(/%([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return [name.toLowerCase(), decoded];
}

export function parseEndpoint(url: string): Endpoint {
  const [, host, port = DEFAULT_PORT, rest = ''] =
    /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?\/?(?:;(.*))?$/is.exec(url.trim()) ?? [];
  if (!host) throw invalid('is not an sc:// URL');
  const given = new Map(rest.split(';').filter(Boolean).map(parameter));
  const {
    use_ssl: tls,
    token = process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN,
    user_id: userId,
    ...others
  } = Object.fromEntries(given);
  if (tls !== undefined && !/^(true|false)$/i.test(tls)) throw invalid('takes use_ssl as true or false');
  if (given.has('session_id')) throw invalid('cannot name a session_id');
  // As in PySpark, a token never leaves this machine in the clear.
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
  const usesTls = tls?.toLowerCase() === 'true' || (Boolean(token) && !isLoopback);
  const headers = Object.entries(others).filter(([name]) => name !== 'user_agent');
  return { address: `${host}:${port}`, usesTls, token: token || undefined, userId, headers };
}
