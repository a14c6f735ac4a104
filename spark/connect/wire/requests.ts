import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { type ClientReadableStream, type ServiceError, status } from '@grpc/grpc-js';
import type { Endpoint } from '../../plan/endpoint.js';
import { type SparkError, stopped } from '../../plan/errors.js';
import { Connection } from './connection.js';
import { serverError, unavailable, unreachable } from './errors.js';
import type { Message } from './protocol.js';
import { Backoff, Retries } from './retries.js';
import { errorIdOf, isCallError, isTransient, retryDelayOf } from './status.js';

/** The limit on a request that only tidies up. */
const TELL_MILLISECONDS = 5000;
const ERROR_DETAILS_MILLISECONDS = 30_000;

interface Circumstances {
  /** Whether the next try avoids this error, although it is not transient. */
  readonly isCurable?: boolean;
  /** Whether the server may have acted on the request. */
  readonly isCommand?: boolean;
}

/** Sends the requests of one session, and decides what follows a failure. */
export class Requests {
  readonly sessionId = randomUUID();
  /** Goes with every request once it is known, so that a restarted server refuses them. */
  serverSessionId: string | undefined;
  readonly #endpoint: Endpoint;
  readonly #connection: Connection;
  readonly #leaving = new AbortController();

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
    this.#connection = new Connection(endpoint);
    setMaxListeners(0, this.#leaving.signal);
  }

  /** A request that is safe to repeat. `milliseconds` limits each try. */
  ask(method: string, request: Message, signal: AbortSignal, milliseconds?: number): Promise<Message> {
    return this.retrying(signal, () => this.askOnce(method, request, signal, milliseconds));
  }

  askOnce(method: string, request: Message, signal: AbortSignal, milliseconds?: number): Promise<Message> {
    return this.#connection.unary(method, this.#addressed(request), signal, milliseconds);
  }

  sendOnce(method: string, requests: readonly Message[], signal: AbortSignal): Promise<Message> {
    const addressed = requests.map((request) => this.#addressed(request));
    return this.#connection.clientStream(method, addressed, signal);
  }

  stream(method: string, request: Message, signal: AbortSignal): Promise<ClientReadableStream<Message>> {
    return this.#connection.serverStream(method, this.#addressed(request), signal);
  }

  /** A request to clean up. If it fails, the server's own time-outs do the same. */
  async tellOnce(method: string, request: Message): Promise<void> {
    await this.#askBriefly(method, request).catch(() => undefined);
  }

  /** Like `tellOnce`, but later tries follow in the background. */
  async tell(method: string, request: Message, backoff = new Backoff()): Promise<void> {
    try {
      await this.#askBriefly(method, request);
    } catch (error) {
      if (isCallError(error) && !isTransient(error)) return;
      const wait = backoff.next(isCallError(error) ? retryDelayOf(error) : 0);
      if (wait === undefined) return;
      delay(wait, undefined, { ref: false, signal: this.#leaving.signal }).then(
        () => this.tell(method, request, backoff),
        () => undefined,
      );
    }
  }

  async retrying<Outcome>(signal: AbortSignal, attempt: () => Promise<Outcome>): Promise<Outcome> {
    const retries = this.retries(signal);
    try {
      for (;;) {
        try {
          return await attempt();
        } catch (error) {
          await this.recover(error, retries, signal);
        }
      }
    } finally {
      retries.reset();
    }
  }

  retries(signal: AbortSignal): Retries {
    return new Retries(this.#endpoint, [signal, this.#leaving.signal]);
  }

  /** Returns when it is time to try again after `error`, and otherwise throws what the user should see. */
  async recover(
    error: unknown,
    retries: Retries,
    signal: AbortSignal,
    { isCurable, isCommand }: Circumstances = {},
  ): Promise<void> {
    if (signal.aborted) throw stopped();
    if (!isCallError(error)) throw error;
    if (!this.#connection.wasReached) throw unreachable(error, this.#endpoint);
    if (!isCurable && !isTransient(error)) throw await this.#explained(error, signal);
    if (await retries.wait(error)) return;
    throw signal.aborted ? stopped() : unavailable(error, this.#endpoint, isCommand);
  }

  /** From now on nothing is tried twice. */
  stopRetrying(): void {
    this.#leaving.abort();
  }

  close(): void {
    this.stopRetrying();
    this.#connection.close();
  }

  #askBriefly(method: string, request: Message): Promise<Message> {
    return this.askOnce(method, request, AbortSignal.timeout(TELL_MILLISECONDS));
  }

  async #explained(error: ServiceError, signal: AbortSignal): Promise<SparkError> {
    const isForeign = error.code === status.UNIMPLEMENTED || error.code === status.DEADLINE_EXCEEDED;
    if (isForeign && this.serverSessionId === undefined) return unreachable(error, this.#endpoint);
    const errorId = errorIdOf(error);
    if (errorId === undefined) return serverError(error, this.#endpoint);
    const details = this.askOnce('FetchErrorDetails', { errorId }, signal, ERROR_DETAILS_MILLISECONDS);
    return serverError(error, this.#endpoint, await details.catch(() => undefined));
  }

  #addressed(request: Message): Message {
    const { userId, userAgent } = this.#endpoint;
    const { SPARK_USER, USER, USERNAME } = process.env;
    return {
      ...request,
      sessionId: this.sessionId,
      userContext: { userId: userId ?? SPARK_USER ?? USER ?? USERNAME ?? 'typespark' },
      clientType: userAgent ? `${userAgent} typespark` : 'typespark',
      clientObservedServerSideSessionId: this.serverSessionId,
    };
  }
}
