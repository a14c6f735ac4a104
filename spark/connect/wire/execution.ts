import { randomUUID } from 'node:crypto';
import { type ClientReadableStream, type ServiceError, status } from '@grpc/grpc-js';
import { slowProgress } from '../../../display/progress.js';
import type { Message } from './protocol.js';
import type { Requests } from './requests.js';
import { conditionOf, isCallError } from './status.js';

const INTERRUPT_BY_OPERATION = 3;
const TICK_MILLISECONDS = 250;
/** Spark ends each stream within two minutes. One that lasts far longer is stuck in a gateway that still answers pings. */
const MAX_STREAM_MILLISECONDS = 600_000;

function shareDone(stages: readonly Message[] = []): number {
  const total = (key: string): number => stages.reduce((sum, stage) => sum + Number(stage[key] ?? 0), 0);
  return total('numCompletedTasks') / total('numTasks');
}

/**
 * One run of a plan, which outlives any one stream. After a cut it reattaches, and goes on from the last response.
 *
 * The plan never runs twice. It is sent again only when the same server session says that it never arrived, and then
 * under the same id, of which the server takes just the first.
 */
export class Execution {
  readonly #requests: Requests;
  readonly #plan: Message;
  readonly #signal: AbortSignal;
  readonly #operationId = randomUUID();
  #lastResponseId: string | undefined;
  #timesSent = 0;
  #needsSending = true;
  #isComplete = false;
  #share: number | undefined;

  constructor(requests: Requests, plan: Message, signal: AbortSignal) {
    this.#requests = requests;
    this.#plan = plan;
    this.#signal = signal;
  }

  /** If these are left early, the server's job is ended. */
  async *responses(): AsyncGenerator<Message> {
    const retries = this.#requests.retries(this.#signal);
    const progress = slowProgress('Running on the cluster');
    const ticker = setInterval(() => progress.update(this.#share), TICK_MILLISECONDS);
    let isConnected = true;
    try {
      while (!this.#isComplete) {
        try {
          for await (const response of this.#stream()) {
            isConnected = true;
            retries.reset();
            yield response;
          }
          retries.reset();
        } catch (error) {
          if (this.#isComplete) break;
          isConnected &&= this.#signal.aborted;
          await this.#requests.recover(error, retries, this.#signal, {
            isCurable: isCallError(error) && this.#adjustTo(error),
            isCommand: 'command' in this.#plan && this.#timesSent > 0,
          });
        }
      }
    } finally {
      clearInterval(ticker);
      progress.done();
      retries.reset();
      await this.#end(isConnected);
    }
  }

  async *#stream(): AsyncGenerator<Message> {
    const stream = await this.#attach();
    const cancel = (): void => stream.cancel();
    const limit = setTimeout(cancel, MAX_STREAM_MILLISECONDS).unref();
    this.#signal.addEventListener('abort', cancel);
    if (this.#signal.aborted) cancel();
    try {
      for await (const response of stream as AsyncIterable<Message>) {
        this.#lastResponseId = response.responseId;
        this.#isComplete ||= response.resultComplete !== undefined;
        if (response.executionProgress) this.#share = shareDone(response.executionProgress.stages);
        if (response.arrowBatch) {
          const releaseUntil = { responseId: response.responseId };
          void this.#requests.tellOnce('ReleaseExecute', { operationId: this.#operationId, releaseUntil });
        }
        yield response;
      }
    } finally {
      clearTimeout(limit);
      this.#signal.removeEventListener('abort', cancel);
      cancel();
    }
  }

  async #attach(): Promise<ClientReadableStream<Message>> {
    const operationId = this.#operationId;
    if (!this.#needsSending)
      return this.#requests.stream(
        'ReattachExecute',
        { operationId, lastResponseId: this.#lastResponseId },
        this.#signal,
      );
    const request = { operationId, plan: this.#plan, requestOptions: [{ reattachOptions: { reattachable: true } }] };
    const stream = await this.#requests.stream('ExecutePlan', request, this.#signal);
    this.#needsSending = false;
    this.#timesSent++;
    return stream;
  }

  /** Chooses between sending and reattaching, and says whether that cures an error that is otherwise final. */
  #adjustTo(error: ServiceError): boolean {
    const condition = conditionOf(error);
    if (condition === 'INVALID_HANDLE.OPERATION_NOT_FOUND') {
      this.#needsSending = this.#lastResponseId === undefined;
      return this.#needsSending;
    }
    // A gateway may limit how long a stream lasts.
    const isTimeout = error.code === status.DEADLINE_EXCEEDED && condition === undefined;
    return isTimeout || condition === 'INVALID_HANDLE.OPERATION_ALREADY_EXISTS';
  }

  /** With the server out of reach, Stop does not wait: the job is ended once the connection is back. */
  async #end(isConnected: boolean): Promise<void> {
    if (this.#timesSent === 0) return;
    const operationId = this.#operationId;
    if (!this.#isComplete) {
      const interrupted = this.#requests.tell('Interrupt', { operationId, interruptType: INTERRUPT_BY_OPERATION });
      if (isConnected) await interrupted;
    }
    // The server forgets an id that is released, and would then run a copy of the plan that was held up on its way.
    if (this.#timesSent === 1) void this.#requests.tell('ReleaseExecute', { operationId, releaseAll: {} });
  }
}
