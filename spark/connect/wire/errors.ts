// Failed gRPC calls as our errors. These have no cause, since that holds the request's headers.
import { type ServiceError, status } from '@grpc/grpc-js';
import type { Endpoint } from '../../plan/endpoint.js';
import { SparkError } from '../../plan/errors.js';
import { isSecret, withoutSecrets } from '../../plan/secrets.js';
import type { Message } from './protocol.js';
import { conditionOf, exceptionClassOf } from './status.js';

/** Hadoop's words for a Windows path on a server that is not Windows. */
const UNKNOWN_DRIVE = /(?:No FileSystem for scheme:? "?|Expected scheme-specific part at index 2: )([a-z])\b/i;

/** Whether an error says nothing of the request itself, as the server was out of reach. */
export function isOutage(error: unknown): boolean {
  return error instanceof SparkError && error.condition === 'CONNECT.UNAVAILABLE';
}

function withoutOwnSecrets(text: string, { token, headers }: Endpoint): string {
  const secrets = [token, ...headers.map(([name, value]) => (isSecret(name, value) ? value : undefined))];
  return secrets.reduce<string>((rest, secret) => (secret ? rest.replaceAll(secret, '[hidden]') : rest), text);
}

/** What the server, a gateway or the network said, without what grpc-js puts around it. */
export function faultText({ details }: ServiceError, endpoint: Endpoint): string {
  const text = details
    .replace(/^No connection established\. Last error: (Error: )?/, '')
    .replace(/\.? Resolution note: *$/, '')
    .replace(/ \(\d{4}-\d\d-\d\dT[\d:.]+Z\)/, '')
    .replace(/[.\s]+$/, '');
  return withoutOwnSecrets(text, endpoint) || 'no answer';
}

/** For an address at which no Spark server has ever answered. */
export function unreachable(error: ServiceError, endpoint: Endpoint): SparkError {
  const { address, usesTls } = endpoint;
  const distrust = /Error(?: \[\w+\])?: ([^.:]*certificate[^.:;]*)/.exec(error.details)?.[1];
  if (distrust) {
    const variable = process.env.GRPC_DEFAULT_SSL_ROOTS_FILE_PATH
      ? 'GRPC_DEFAULT_SSL_ROOTS_FILE_PATH, which overrides NODE_EXTRA_CA_CERTS,'
      : 'NODE_EXTRA_CA_CERTS';
    return new SparkError(
      'CONNECT.UNAVAILABLE',
      `The server at ${address} is not trusted (${distrust}). For a private authority, set ${variable} to its certificate's file, and restart the kernel.`,
    );
  }
  const advice = `Check that the server is running, the host and port in spark.remote, and that it ${usesTls ? 'uses' : 'does not need'} TLS (use_ssl).`;
  return new SparkError(
    'CONNECT.UNAVAILABLE',
    `No Spark Connect server answers at ${address} (${faultText(error, endpoint)}). ${advice}`,
  );
}

/** For a request that was tried until its time was up. A command's outcome is then unknown. */
export function unavailable(error: ServiceError, endpoint: Endpoint, isCommand = false): SparkError {
  const advice = isCommand
    ? 'The command may have run, so check its effect before you repeat it.'
    : 'Run it again once the server is back.';
  return new SparkError(
    'CONNECT.UNAVAILABLE',
    `Spark at ${endpoint.address} is still unavailable (${faultText(error, endpoint)}). ${advice} The session is kept.`,
  );
}

/** What follows the state is the server's plan, or its stack. */
function withoutTrace(message: string): string {
  return message.replace(/ SQLSTATE: \w+(; line \d+ pos \d+)?;\n[^]*|\n\s+at [^]*/, '$1');
}

/** The error that was raised, and then each one's cause, from an answer to `FetchErrorDetails`. */
function chainOf({ rootErrorIdx = 0, errors = [] }: Message): Message[] {
  const chain = new Set<Message>(errors[rootErrorIdx] ? [errors[rootErrorIdx]] : []);
  for (const { causeIdx } of chain) if (errors[causeIdx]) chain.add(errors[causeIdx]);
  return [...chain];
}

/** Spark often repeats a cause inside its wrapper's message, and then it is not added again. */
function withCauses(message: string, causes: readonly Message[]): string {
  let said = message;
  const lines = [message];
  for (const cause of causes) {
    const text = withoutTrace(cause.message ?? '').trim();
    const name: string = cause.errorTypeHierarchy?.[0].replace(/.*\./, '') ?? 'an exception';
    if (said.includes(text || name)) continue;
    said += text;
    lines.push(`Caused by ${name}${text && `: ${withoutSecrets(text)}`}`);
  }
  return lines.join('\n');
}

/** For a request that the server refused or failed. `details` is its answer to `FetchErrorDetails`. */
export function serverError(error: ServiceError, endpoint: Endpoint, details: Message = {}): SparkError {
  const { address, token } = endpoint;
  const said = faultText(error, endpoint);
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED)
    return new SparkError(
      'CONNECT.UNAUTHENTICATED',
      `${address} refused the ${token ? 'token' : 'request'} (${said}). Check the token in spark.remote.`,
    );
  const condition = conditionOf(error) ?? 'UNCLASSIFIED';
  const [raised, ...causes] = chainOf(details);
  // The status holds only the start of a long message, and an exception may have nothing but its class.
  const whole: string =
    raised?.message ||
    error.details ||
    `${exceptionClassOf(error) ?? status[error.code]}, with no message. The server's log may say more.`;
  const message = withoutOwnSecrets(withCauses(withoutTrace(whole.replace(`[${condition}] `, '')), causes), endpoint);
  const explained = (name: string, explanation: string): SparkError =>
    new SparkError(name, `${explanation}\nSpark says: ${message}`);
  if (condition.startsWith('INVALID_HANDLE.SESSION'))
    return explained(
      condition,
      `The server at ${address} has restarted, or has ended this session. To start a new session, run %%configure -f, or make another SparkSession.`,
    );
  if (condition === 'INVALID_HANDLE.OPERATION_ABANDONED')
    return explained(
      condition,
      'The server dropped the query, as nothing had asked for its result for too long. The session is kept. A write may have finished, so check before you repeat one.',
    );
  if (/status 127/.test(whole))
    return explained(
      'UNSUPPORTED_FEATURE',
      'JavaScript cannot run on the executors: put Node 20 or later on their PATH, or set typespark.cluster.node.',
    );
  const drive = UNKNOWN_DRIVE.exec(message)?.[1];
  if (drive) return explained('PATH_NOT_FOUND', `The cluster has no drive ${drive}:. Give a path that it can reach.`);
  return new SparkError(condition, message);
}
