import {
  type ChannelOptions,
  Client,
  type ClientReadableStream,
  Metadata,
  type ServiceError,
  connectivityState,
  credentials,
  status,
} from '@grpc/grpc-js';
import type { Endpoint, Keepalive } from '../../plan/endpoint.js';
import { stopped } from '../../plan/errors.js';
import { type Message, SERVICE, deserialize, serialize } from './protocol.js';

/** How long a host may stay silent before its address counts as wrong. */
const FIRST_CONNECT_MILLISECONDS = 5000;
/** A host that has answered before gets gRPC's usual time. */
const RECONNECT_MILLISECONDS = 20_000;
/** grpc-js takes no shorter idle time. */
const MIN_IDLE_MILLISECONDS = 1000;

const OPTIONS: ChannelOptions = {
  'grpc.max_receive_message_length': -1,
  'grpc.use_local_subchannel_pool': 1,
};

/**
 * Pings find a connection that was dropped silently. Before 4.3, Spark hangs up on a client that pings between calls,
 * so by default an idle connection is closed instead, and the next call makes a new one.
 */
function keepaliveOptions(keepalive: Keepalive | undefined): ChannelOptions {
  if (!keepalive) return {};
  return {
    'grpc.keepalive_time_ms': keepalive.interval,
    'grpc.keepalive_timeout_ms': keepalive.timeout,
    ...(keepalive.withoutCalls
      ? { 'grpc.keepalive_permit_without_calls': 1 }
      : { 'grpc.client_idle_timeout_ms': Math.max(keepalive.interval, MIN_IDLE_MILLISECONDS) }),
  };
}

type Codec = [path: string, write: (message: Message) => Buffer, read: (bytes: Buffer) => Message];

function codecOf(method: string): Codec {
  const { requestType, responseType } = SERVICE.methods[method];
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (message) => serialize(requestType, message),
    (bytes) => deserialize(responseType, bytes),
  ];
}

function silence(): ServiceError {
  const details = 'no answer';
  return Object.assign(new Error(details), { code: status.UNAVAILABLE, details, metadata: new Metadata() });
}

type Callback = (error: ServiceError | null, response?: Message) => void;

/** Settles as the work that `start` begins, or at once when `signal` aborts. */
function cancellable(signal: AbortSignal, start: (done: Callback) => { cancel(): void }): Promise<Message> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) throw stopped();
    const cancel = (): void => {
      reject(stopped());
      call.cancel();
    };
    const call = start((error, response) => {
      signal.removeEventListener('abort', cancel);
      if (error) reject(error);
      else resolve(response!);
    });
    signal.addEventListener('abort', cancel);
  });
}

/** The gRPC connection to a server. Each call is a single try. */
export class Connection {
  /** Whether anything has ever completed a handshake at this address. */
  wasReached = false;
  readonly #endpoint: Endpoint;
  readonly #headers = new Metadata();
  #client: Client;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
    this.#client = this.#newClient();
    for (const [name, value] of endpoint.headers) this.#headers.set(name, value);
    if (endpoint.token) this.#headers.set('authorization', `Bearer ${endpoint.token}`);
  }

  async unary(method: string, request: Message, signal: AbortSignal, milliseconds = Infinity): Promise<Message> {
    await this.#connect(signal);
    const options = { deadline: Date.now() + milliseconds };
    return cancellable(signal, (done) =>
      this.#client.makeUnaryRequest(...codecOf(method), request, this.#headers, options, done),
    );
  }

  async clientStream(method: string, requests: readonly Message[], signal: AbortSignal): Promise<Message> {
    await this.#connect(signal);
    return cancellable(signal, (done) => {
      const stream = this.#client.makeClientStreamRequest(...codecOf(method), this.#headers, done);
      for (const request of requests) stream.write(request);
      return stream.end();
    });
  }

  async serverStream(method: string, request: Message, signal: AbortSignal): Promise<ClientReadableStream<Message>> {
    await this.#connect(signal);
    if (signal.aborted) throw stopped();
    const stream = this.#client.makeServerStreamRequest(...codecOf(method), request, this.#headers);
    // A stream that is left early still reports that it was cancelled.
    return stream.on('error', () => undefined);
  }

  close(): void {
    this.#client.close();
  }

  #newClient(): Client {
    const { address, usesTls, keepalive } = this.#endpoint;
    const security = usesTls ? credentials.createSsl() : credentials.createInsecure();
    return new Client(address, security, { ...OPTIONS, ...keepaliveOptions(keepalive) });
  }

  #replaceClient(): void {
    const old = this.#client;
    this.#client = this.#newClient();
    old.close();
  }

  /**
   * Waits until a call would either go out or fail at once. grpc-js puts no limit on a handshake, and would wait for
   * ever on one whose packets were lost. So each try after a failure dials afresh, with a client of its own.
   */
  async #connect(signal: AbortSignal): Promise<void> {
    if (this.#client.getChannel().getConnectivityState(false) === connectivityState.TRANSIENT_FAILURE)
      this.#replaceClient();
    const deadline = Date.now() + (this.wasReached ? RECONNECT_MILLISECONDS : FIRST_CONNECT_MILLISECONDS);
    for (;;) {
      const client = this.#client;
      const state = client.getChannel().getConnectivityState(true);
      if (state === connectivityState.SHUTDOWN) throw stopped();
      this.wasReached ||= state === connectivityState.READY;
      if (state === connectivityState.READY || state === connectivityState.TRANSIENT_FAILURE) return;
      if (Date.now() >= deadline) {
        this.#replaceClient();
        throw silence();
      }
      await cancellable(signal, (done) => {
        const wake = (): void => {
          clearTimeout(timer);
          done(null);
        };
        // The watch has no deadline of its own, as that timer could not be cancelled.
        const timer = setTimeout(wake, deadline - Date.now());
        client.getChannel().watchConnectivityState(state, Infinity, wake);
        return { cancel: () => clearTimeout(timer) };
      });
    }
  }
}
