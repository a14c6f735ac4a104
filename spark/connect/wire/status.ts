// What a failed gRPC call says, beyond its code and its text.
import { type ServiceError, status } from '@grpc/grpc-js';
import { type Message, deserialize } from './protocol.js';

export function isCallError(error: unknown): error is ServiceError {
  return error instanceof Error && 'details' in error && 'metadata' in error;
}

function detailOf({ metadata }: ServiceError, type: 'ErrorInfo' | 'RetryInfo'): Message | undefined {
  const [trailer] = metadata.get('grpc-status-details-bin');
  const details = trailer ? ((deserialize('Status', trailer as Buffer).details ?? []) as Message[]) : [];
  const detail = details.find(({ typeUrl }) => typeUrl.endsWith(type));
  return detail && deserialize(type, detail.value ?? new Uint8Array());
}

/** Spark's name for an error that the server raised. */
export function conditionOf(error: ServiceError): string | undefined {
  const named = detailOf(error, 'ErrorInfo')?.metadata?.errorClass as string | undefined;
  return named ?? /^\[([A-Z_][A-Z\d_.]+)\]/.exec(error.details)?.[1];
}

/** The JVM class of an exception that the server raised. */
export function exceptionClassOf(error: ServiceError): string | undefined {
  return detailOf(error, 'ErrorInfo')?.reason;
}

/** The id under which the server keeps an error's causes. */
export function errorIdOf(error: ServiceError): string | undefined {
  return detailOf(error, 'ErrorInfo')?.metadata?.errorId;
}

/** The milliseconds after which the server asks to be tried again, if it does. */
export function retryDelayOf(error: ServiceError): number | undefined {
  const info = detailOf(error, 'RetryInfo');
  return info && Number(info.retryDelay?.seconds ?? 0) * 1000 + (info.retryDelay?.nanos ?? 0) / 1e6;
}

/** Whether another try may succeed: the connection failed, or the server is not ready. */
export function isTransient(error: ServiceError): boolean {
  const { code, details } = error;
  if (code === status.UNAVAILABLE || code === status.CANCELLED || retryDelayOf(error) !== undefined) return true;
  // This is how grpc-js reports a server that hangs up because of too many pings.
  if (code === status.RESOURCE_EXHAUSTED) return details.startsWith('Bandwidth exhausted');
  return code === status.INTERNAL && /RST_STREAM|INVALID_CURSOR\.DISCONNECTED/.test(details);
}
