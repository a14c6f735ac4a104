import type { KernelMessage } from '@jupyterlab/services';
import type { SessionProcess } from '../supervisor/session-process.js';
import type { CellOutput } from '../session/messages.js';
import { History } from './history.js';
import type { OutputRelay } from './output-relay.js';
import type { KernelSockets } from './sockets.js';
import type { Message } from './wire.js';

export type ExecuteRequest = Message<Partial<KernelMessage.IExecuteRequestMsg['content']>>;

const MOST_HISTORY_CHARACTERS = 1000;

interface InputWait {
  readonly content: { prompt: string; password: boolean };
  resolve(text: string): void;
  reject(error: Error): void;
}

/** Answers `execute_request`s, one at a time. */
export class Executor {
  readonly history = new History();
  readonly #sockets: KernelSockets;
  readonly #relay: OutputRelay;
  readonly #session: SessionProcess;
  /** The front end shows one prompt at a time: the first of these. */
  readonly #inputs: InputWait[] = [];
  #current: { request: ExecuteRequest; cellId: number; isStored: boolean } | undefined;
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

  get running(): ExecuteRequest | undefined {
    return this.#current?.request;
  }

  /** `serve` wraps a request's work in its status messages, and sends the reply. */
  enqueue(request: ExecuteRequest, serve: (work: () => Promise<object>) => Promise<void>): void {
    const place = ++this.#received;
    this.#queue = this.#queue.then(() => serve(() => this.#execute(request, place)));
  }

  /** Keeps the running cell's result for the history. */
  observe(cellId: number, { type, content }: CellOutput): void {
    if (type !== 'execute_result' || this.#current?.cellId !== cellId || !this.#current.isStored) return;
    const text = content.data['text/plain'];
    // A slice would keep all of a long text alive.
    if (typeof text === 'string')
      this.history.setOutput(this.#executionCount, [...text.slice(0, MOST_HISTORY_CHARACTERS)].join(''));
  }

  input({ cellId, ...content }: { cellId: number; prompt: string; password: boolean }): Promise<string> {
    return new Promise((resolve, reject) => {
      if (this.#current?.cellId !== cellId) throw new Error('input works only while its cell runs. Await it.');
      if (!this.#current.request.content.allow_stdin) throw new Error('This front end cannot be asked for input.');
      if (this.#inputs.push({ content, resolve, reject }) === 1) this.#prompt();
    });
  }

  receiveInput(value: unknown): void {
    this.#inputs.shift()?.resolve(typeof value === 'string' ? value : '');
    if (this.#inputs.length > 0) this.#prompt();
  }

  #prompt(): void {
    this.#relay.flush();
    this.#sockets.requestInput(this.#current!.request, this.#inputs[0].content);
  }

  async #execute(request: ExecuteRequest, place: number): Promise<object> {
    if (place <= this.#abortedThrough) return { status: 'aborted', execution_count: this.#executionCount };
    const { header, content } = request;
    const { code, silent = false, store_history: stores = true, stop_on_error: stopsOnError = true } = content;
    if (typeof code !== 'string') throw new TypeError('An execute_request needs its code as a string.');
    const isStored = stores && !silent;
    if (isStored) this.history.add(++this.#executionCount, code);
    const execution_count = this.#executionCount;
    const cellId = this.#relay.open(header, silent);
    if (!silent) this.#sockets.publish('execute_input', { code, execution_count }, header);
    this.#current = { request, cellId, isStored };
    const cell = {
      cellId,
      code,
      executionCount: execution_count,
      label: isStored ? `In[${execution_count}]` : `Code[${cellId}]`,
      userExpressions: Object(content.user_expressions) as Record<string, string>,
    };
    const { error, pages = [], userExpressions = {} } = await this.#session.execute(cell, !silent);
    this.#current = undefined;
    for (const wait of this.#inputs.splice(0)) wait.reject(new Error('The cell ended before its input came.'));
    if (error) this.#relay.relay(cellId, { type: 'error', content: error });
    this.#relay.flush();
    if (error && stopsOnError && !silent) this.#abortedThrough = this.#received;
    if (error) return { status: 'error', execution_count, ...error };
    const payload = pages.map((text) => ({ source: 'page', data: { 'text/plain': text }, start: 0 }));
    return { status: 'ok', execution_count, user_expressions: userExpressions, payload };
  }
}
