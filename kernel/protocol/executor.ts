import type { KernelMessage } from '@jupyterlab/services';
import type { SessionProcess } from '../session-process.js';
import type { OutputRelay } from './output-relay.js';
import type { KernelSockets } from './sockets.js';
import type { Message } from './wire.js';

export type ExecuteRequest = Message<Partial<KernelMessage.IExecuteRequestMsg['content']>>;

/** Answers `execute_request`s, one at a time. */
export class Executor {
  readonly #sockets: KernelSockets;
  readonly #relay: OutputRelay;
  readonly #session: SessionProcess;
  #queue: Promise<unknown> = Promise.resolve();
  #executionCount = 0;
  #received = 0;
  /** Requests up to this one were waiting when a cell failed, and are not run. */
  #abortedThrough = 0;

  constructor(sockets: KernelSockets, relay: OutputRelay, session: SessionProcess) {
    this.#sockets = sockets;
    this.#relay = relay;
    this.#session = session;
  }

  /** `serve` wraps a request's work in its status messages, and sends the reply. */
  enqueue(request: ExecuteRequest, serve: (work: () => Promise<object>) => Promise<void>): void {
    const cellId = ++this.#received;
    this.#queue = this.#queue.then(() => serve(() => this.#execute(request, cellId)));
  }

  async #execute({ header, content }: ExecuteRequest, cellId: number): Promise<object> {
    if (cellId <= this.#abortedThrough) return { status: 'aborted', execution_count: this.#executionCount };
    const { code, silent = false, store_history: counts = !silent, stop_on_error: stopsOnError = true } = content;
    if (typeof code !== 'string') throw new TypeError('An execute_request needs its code as a string.');
    if (counts && !silent) this.#executionCount++;
    const execution_count = this.#executionCount;
    if (!silent) {
      this.#relay.open(cellId, header);
      this.#sockets.publish('execute_input', { code, execution_count }, header);
    }
    const error = await this.#session.execute({ cellId, executionCount: execution_count, code });
    if (error) this.#relay.relay(cellId, { type: 'error', content: error });
    this.#relay.flush();
    if (!error) return { status: 'ok', execution_count, user_expressions: {}, payload: [] };
    if (stopsOnError && !silent) this.#abortedThrough = this.#received;
    return { status: 'error', execution_count, ...error };
  }
}
