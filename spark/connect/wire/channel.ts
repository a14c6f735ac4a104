import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { Client, type ClientReadableStream, Metadata, type ServiceError, credentials } from '@grpc/grpc-js';
import { slowProgress } from '../../../display/progress.js';
import { stopSignal } from '../../../display/stop-signal.js';
import type { Endpoint } from '../../plan/endpoint.js';
import { SparkError, stopped } from '../../plan/errors.js';
import { conditionOf, isConnectionFault, toSparkError } from './errors.js';
import { type Message, SERVICE, deserialize, serialize } from './protocol.js';

const CONNECT_MILLISECONDS = 5000;
/** A server's first answer loads many classes. */
const GREETING_MILLISECONDS = 60_000;
/** The waits between tries after a connection fault. */
const RETRY_MILLISECONDS = [50, 250, 500, 1000, 2000, 4000];
const CHUNK_BYTES = 1 << 20;
const INTERRUPT_BY_OPERATION = 3;

const OPTIONS = {
  'grpc.max_receive_message_length': -1,
  'grpc.use_local_subchannel_pool': 1,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  // A gRPC server closes a connection that is pinged more often than this.
  'grpc.keepalive_time_ms': 300_000,
};

type Codec = [path: string, write: (message: Message) => Buffer, read: (bytes: Buffer) => Message];

function codecOf(method: string): Codec {
  const { requestType, responseType } = SERVICE.methods[method];
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (message) => serialize(requestType, message),
    (bytes) => deserialize(responseType, bytes),
  ];
}

function shareDone(stages: readonly Message[] = []): number {
  const total = (key: string): number => stages.reduce((sum, stage) => sum + Number(stage[key] ?? 0), 0);
  return total('numCompletedTasks') / total('numTasks');
}

/** One session on a Spark Connect server. */
export class Channel {
  readonly endpoint: Endpoint;
  readonly sessionId = randomUUID();
  /** What the server said of itself, once it has answered. */
  server: { readonly version: string; readonly sessionId: string } | undefined;
  /** False before the first answer, and once the connection has been given up. */
  isAnswering = false;
  readonly #client: Client;
  readonly #headers = new Metadata();
  #greeting: Promise<void> | undefined;

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
    this.#client = new Client(
      endpoint.address,
      endpoint.usesTls ? credentials.createSsl() : credentials.createInsecure(),
      OPTIONS,
    );
    for (const [name, value] of endpoint.headers) this.#headers.set(name, value);
    if (endpoint.token) this.#headers.set('authorization', `Bearer ${endpoint.token}`);
  }

  /** Reaches the server, unless that has been done. */
  open(): Promise<void> {
    return (this.#greeting ??= this.#greet().catch((error: ServiceError) => {
      this.#greeting = undefined;
      throw error instanceof SparkError ? error : toSparkError(error, this.endpoint, false);
    }));
  }

  /** A request that is safe to repeat. */
  async ask(method: string, request: Message): Promise<Message> {
    const signal = stopSignal();
    await this.open();
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.#call(method, request, signal);
      } catch (error) {
        await this.#waitToRetry(error as ServiceError, attempt, signal);
      }
    }
  }

  /** Runs a plan. After a cut it goes on from the last response, and if it is left early the server's job is ended. */
  async *execute(plan: Message, signal = stopSignal()): AsyncGenerator<Message> {
    await this.open();
    const [operationId, progress] = [randomUUID(), slowProgress('Running on the cluster')];
    const ticker = setInterval(() => progress.update(share), 250);
    let share: number | undefined;
    let lastResponseId: string | undefined;
    let stream: ClientReadableStream<Message> | undefined;
    let [isStarted, isComplete, attempt] = [false, false, 0];
    const cancel = (): void => stream?.cancel();
    signal.addEventListener('abort', cancel);
    try {
      while (!isComplete) {
        if (signal.aborted) throw stopped();
        const request = isStarted
          ? { lastResponseId }
          : { plan, requestOptions: [{ reattachOptions: { reattachable: true } }] };
        stream = this.#client.makeServerStreamRequest(
          ...codecOf(isStarted ? 'ReattachExecute' : 'ExecutePlan'),
          this.#addressed({ ...request, operationId }),
          this.#headers,
        );
        // A stream that is left early still reports that it was cancelled.
        stream.on('error', () => undefined);
        isStarted = true;
        try {
          for await (const response of stream as AsyncIterable<Message>) {
            [lastResponseId, attempt] = [response.responseId, 0];
            isComplete ||= response.resultComplete !== undefined;
            if (response.executionProgress) share = shareDone(response.executionProgress.stages);
            if (response.arrowBatch)
              void this.#tell('ReleaseExecute', { operationId, releaseUntil: { responseId: lastResponseId } });
            yield response;
          }
        } catch (error) {
          const neverArrived =
            !lastResponseId && conditionOf(error as ServiceError) === 'INVALID_HANDLE.OPERATION_NOT_FOUND';
          if (neverArrived) isStarted = false;
          else await this.#waitToRetry(error as ServiceError, attempt++, signal);
        }
      }
    } finally {
      clearInterval(ticker);
      progress.done();
      signal.removeEventListener('abort', cancel);
      if (!isComplete) {
        cancel();
        await this.#tell('Interrupt', { operationId, interruptType: INTERRUPT_BY_OPERATION });
      }
      void this.#tell('ReleaseExecute', { operationId, releaseAll: {} });
    }
  }

  /** Gives the session a file, under a name such as `files/x` or `cache/<hash>`. */
  async upload(name: string, bytes: Uint8Array): Promise<void> {
    await this.open();
    // The server ends a file on a chunk after the first, so there are at least two.
    const numChunks = Math.max(2, Math.ceil(bytes.length / CHUNK_BYTES));
    const { artifacts } = await new Promise<Message>((resolve, reject) => {
      const stream = this.#client.makeClientStreamRequest(
        ...codecOf('AddArtifacts'),
        this.#headers,
        (error, response) => (error ? reject(toSparkError(error, this.endpoint, true)) : resolve(response!)),
      );
      for (let index = 0; index < numChunks; index++) {
        const data = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
        const chunk = { data, crc: crc32(data) };
        stream.write(
          this.#addressed(
            index > 0 ? { chunk } : { beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: chunk } },
          ),
        );
      }
      stream.end();
    });
    if (!artifacts?.[0].isCrcSuccessful)
      throw new SparkError('CONNECT.UNAVAILABLE', 'An upload to the cluster was damaged on its way. Try again.');
  }

  /** Frees the session on the server, with its views, uploads and models. */
  async close(): Promise<void> {
    if (this.server) await this.#tell('ReleaseSession', {});
    this.#client.close();
  }

  async #greet(): Promise<void> {
    const signal = stopSignal();
    // A host that drops packets would otherwise be waited for as long as a slow server.
    const silence = new AbortController();
    this.#client.waitForReady(Date.now() + CONNECT_MILLISECONDS, (error) => error && silence.abort());
    const response = await this.#call(
      'AnalyzePlan',
      { sparkVersion: {} },
      AbortSignal.any([signal, silence.signal]),
      GREETING_MILLISECONDS,
    ).catch((error: Error) => Promise.reject(signal.aborted ? stopped() : error));
    this.isAnswering = true;
    this.server = { version: response.sparkVersion.version, sessionId: response.serverSideSessionId };
  }

  #addressed(request: Message): Message {
    const userContext = {
      userId: this.endpoint.userId ?? process.env.SPARK_USER ?? process.env.USER ?? process.env.USERNAME ?? 'typespark',
    };
    return {
      ...request,
      sessionId: this.sessionId,
      userContext,
      clientType: 'typespark',
      clientObservedServerSideSessionId: this.server?.sessionId,
    };
  }

  #call(method: string, request: Message, signal?: AbortSignal, milliseconds = Infinity): Promise<Message> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => call.cancel();
      const call = this.#client.makeUnaryRequest(
        ...codecOf(method),
        this.#addressed(request),
        this.#headers,
        { deadline: Date.now() + milliseconds },
        (error, response) => {
          signal?.removeEventListener('abort', cancel);
          if (error) reject(error);
          else resolve(response!);
        },
      );
      signal?.addEventListener('abort', cancel);
    });
  }

  /** A request to clean up. If it fails, the server's own time-outs do the same. */
  async #tell(method: string, request: Message): Promise<void> {
    await this.#call(method, request, undefined, CONNECT_MILLISECONDS).catch(() => undefined);
  }

  async #waitToRetry(error: ServiceError, attempt: number, signal: AbortSignal): Promise<void> {
    if (signal.aborted) throw stopped();
    if (error.details === undefined) throw error;
    this.isAnswering = !isConnectionFault(error) || attempt < RETRY_MILLISECONDS.length;
    if (!isConnectionFault(error) || !this.isAnswering) throw toSparkError(error, this.endpoint, true);
    await delay(RETRY_MILLISECONDS[attempt]);
  }
}
