import { type ServiceError, status } from '@grpc/grpc-js';
import type { Endpoint } from '../../plan/endpoint.js';
import { SparkError } from '../../plan/errors.js';
import { type Message, deserialize } from './protocol.js';

const RECONNECT_ADVICE = 'To start a new session, run %%configure -f, or make another SparkSession.';

/** Spark's name for an error that the server raised. */
export function conditionOf({ metadata, details }: ServiceError): string | undefined {
  const [trailer] = metadata?.get('grpc-status-details-bin') ?? [];
  const infos = trailer ? ((deserialize('Status', trailer as Buffer).details ?? []) as Message[]) : [];
  const info = infos.find(({ typeUrl }) => typeUrl.endsWith('ErrorInfo'));
  const named = info && (deserialize('ErrorInfo', info.value).metadata?.errorClass as string | undefined);
  return named ?? /^\[([A-Z_][A-Z\d_.]+)\]/.exec(details)?.[1];
}

/** Whether the connection failed, and not the query. */
export function isConnectionFault(error: ServiceError): boolean {
  const isCut = error.code === status.INTERNAL && /RST_STREAM|INVALID_CURSOR\.DISCONNECTED/.test(error.details);
  return isCut || error.code === status.UNAVAILABLE || error.code === status.CANCELLED;
}

/** A gRPC error as one of ours. It has no cause, since that holds the request's headers. */
export function toSparkError(
  error: ServiceError,
  { address, token, usesTls }: Endpoint,
  wasConnected: boolean,
): SparkError {
  const details = token ? error.details.replaceAll(token, '[hidden]') : error.details;
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED)
    return new SparkError(
      'CONNECT.UNAUTHENTICATED',
      `${address} refused the ${token ? 'token' : 'request'}. Check the token in spark.remote.`,
    );
  if (wasConnected && isConnectionFault(error))
    return new SparkError(
      'CONNECT.UNAVAILABLE',
      `The connection to Spark at ${address} was lost. Check that the server is running. ${RECONNECT_ADVICE}`,
    );
  const distrust = isConnectionFault(error) && /Error(?: \[\w+\])?: ([^.:]*certificate[^.:;]*)/.exec(details)?.[1];
  if (distrust) {
    const variable = process.env.GRPC_DEFAULT_SSL_ROOTS_FILE_PATH
      ? 'GRPC_DEFAULT_SSL_ROOTS_FILE_PATH, which overrides NODE_EXTRA_CA_CERTS,'
      : 'NODE_EXTRA_CA_CERTS';
    return new SparkError(
      'CONNECT.UNAVAILABLE',
      `The server at ${address} is not trusted (${distrust}). For a private authority, set ${variable} to its certificate's file, and restart the kernel.`,
    );
  }
  if (isConnectionFault(error) || error.code === status.DEADLINE_EXCEEDED || error.code === status.UNIMPLEMENTED) {
    const cause = /E[A-Z]{6,}|certificate[^.]*|Name resolution failed/.exec(details)?.[0] ?? 'no answer';
    const advice = `Check that the server is running, the host and port in spark.remote, and that it ${usesTls ? 'uses' : 'does not need'} TLS (use_ssl).`;
    return new SparkError('CONNECT.UNAVAILABLE', `No Spark Connect server answers at ${address} (${cause}). ${advice}`);
  }
  const condition = conditionOf(error) ?? 'UNCLASSIFIED';
  if (condition.startsWith('INVALID_HANDLE.SESSION'))
    return new SparkError(
      condition,
      `The server at ${address} has restarted, or has ended this session. ${RECONNECT_ADVICE}`,
    );
  if (/status 127/.test(details))
    return new SparkError(
      'UNSUPPORTED_FEATURE',
      'JavaScript cannot run on the executors: put Node 20 or later on their PATH, or set typespark.cluster.node.',
    );
  // What follows the state is the server's plan, or its stack.
  return new SparkError(
    condition,
    details.replace(`[${condition}] `, '').replace(/ SQLSTATE: \w+(; line \d+ pos \d+)?;\n[^]*|\n\s+at [^]*/, '$1'),
  );
}
