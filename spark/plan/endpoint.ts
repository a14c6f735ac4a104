import { SparkError } from './errors.js';

const DEFAULT_PORT = '15002';
const MAX_USER_AGENT_LENGTH = 2048;
/** A timer takes no more. */
const MAX_MILLISECONDS = 2 ** 31 - 1;

/** When the server is pinged. Times are in milliseconds. */
export interface Keepalive {
  readonly interval: number;
  readonly timeout: number;
  readonly withoutCalls: boolean;
}

/** What an `sc://` URL names. */
export interface Endpoint {
  /** `host:port`, which is safe to show. */
  readonly address: string;
  readonly usesTls: boolean;
  readonly token?: string;
  readonly userId?: string;
  readonly userAgent?: string;
  /** Absent when pings are turned off. */
  readonly keepalive?: Keepalive;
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

/** A URL's parameters. Each that is taken leaves, and the rest are headers. */
class Parameters {
  readonly remaining: Map<string, string>;

  constructor(text: string) {
    this.remaining = new Map(text.split(';').filter(Boolean).map(parameter));
  }

  text(name: string): string | undefined {
    const value = this.remaining.get(name);
    this.remaining.delete(name);
    return value;
  }

  flag(name: string, fallback: boolean): boolean {
    const value = this.text(name)?.toLowerCase() ?? String(fallback);
    if (value !== 'true' && value !== 'false') throw invalid(`takes ${name} as true or false`);
    return value === 'true';
  }

  milliseconds(name: string, fallback: number): number {
    const value = this.text(name) ?? String(fallback);
    if (!/^0*[1-9]\d*$/.test(value)) throw invalid(`takes ${name} as a whole number above 0`);
    return Math.min(Number(value), MAX_MILLISECONDS);
  }
}

function keepaliveOf(parameters: Parameters): Keepalive | undefined {
  const keepalive = {
    interval: parameters.milliseconds('grpc_keepalive_time_ms', 60_000),
    timeout: parameters.milliseconds('grpc_keepalive_timeout_ms', 20_000),
    withoutCalls: parameters.flag('grpc_keepalive_without_calls', false),
  };
  return parameters.flag('grpc_keepalive_enabled', true) ? keepalive : undefined;
}

export function parseEndpoint(url: string): Endpoint {
  const [, host, port = DEFAULT_PORT, rest = ''] =
    /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?\/?(?:;(.*))?$/is.exec(url.trim()) ?? [];
  if (!host) throw invalid('is not an sc:// URL');
  const parameters = new Parameters(rest);
  if (parameters.text('session_id') !== undefined) throw invalid('cannot name a session_id');
  const token = (parameters.text('token') ?? process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN) || undefined;
  const userAgent = (parameters.text('user_agent') ?? process.env.SPARK_CONNECT_USER_AGENT) || undefined;
  if (encodeURIComponent(userAgent ?? '').length > MAX_USER_AGENT_LENGTH)
    throw invalid(`takes a user_agent of at most ${MAX_USER_AGENT_LENGTH} characters`);
  // As in PySpark, a token never leaves this machine in the clear.
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
  const usesTls = parameters.flag('use_ssl', false) || (token !== undefined && !isLoopback);
  const userId = parameters.text('user_id');
  const keepalive = keepaliveOf(parameters);
  const headers = [...parameters.remaining];
  return { address: `${host}:${port}`, usesTls, token, userId, userAgent, keepalive, headers };
}
