import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import type { CommMessage } from '../../display/comms.js';
import { watchLauncher } from './launcher.js';
import type { Language } from './language.js';
import { completeReply, inspectReply, isCompleteReply } from '../protocol/editing.js';
import { Executor } from '../protocol/executor.js';
import { kernelInfo } from '../protocol/kernel-info.js';
import { OutputRelay } from '../protocol/output-relay.js';
import { KernelSockets, type RequestChannel } from '../protocol/sockets.js';
import type { ConnectionInfo, Message } from '../protocol/wire.js';
import { type FrontEnd, SessionProcess } from './session-process.js';

function readConnection(file: string): ConnectionInfo {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as ConnectionInfo;
  } catch (cause) {
    // JSON's own message would quote the file, and the file holds the key.
    throw new Error(
      `Cannot read the connection file ${file}: ${cause instanceof SyntaxError ? 'it is not JSON' : (cause as Error).message}.`,
      { cause },
    );
  }
}

/** The kernel's first process. It speaks the protocol and never runs user code, so it answers whatever a cell does. */
class Supervisor {
  readonly #sockets: KernelSockets;
  readonly #relay: OutputRelay;
  readonly #session: SessionProcess;
  readonly #executor: Executor;
  readonly #folder = process.cwd();
  #loaded: Promise<Language> | undefined;
  #isShuttingDown = false;

  constructor(connection: ConnectionInfo) {
    this.#sockets = new KernelSockets(connection);
    this.#relay = new OutputRelay(this.#sockets);
    const frontEnd: FrontEnd = {
      output: (cellId, output, size) => {
        this.#executor.observe(cellId, output);
        this.#relay.relay(cellId, output, size);
      },
      input: (request) => this.#executor.input(request),
      sessionLost: () => this.#relay.closeComms(),
    };
    this.#session = new SessionProcess(frontEnd, () => this.#language());
    this.#executor = new Executor(this.#sockets, this.#relay, this.#session);
  }

  async serve(): Promise<void> {
    process.on('SIGINT', () => this.#session.interrupt());
    for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => void this.#shutDown());
    watchLauncher(() => void this.#shutDown());
    try {
      await this.#sockets.bind();
      this.#sockets.publish('status', { execution_state: 'starting' });
      // A failure here would happen again in the first cell, which reports it.
      this.#language()
        .then((language) => language.warmUp())
        .catch(() => undefined);
      await Promise.all([this.#listen('shell'), this.#listen('control'), this.#listenForInput()]);
    } finally {
      await this.#shutDown();
    }
  }

  #language(): Promise<Language> {
    return (this.#loaded ??= import('./language.js').then(
      ({ Language }) => new Language(this.#folder, (text) => this.#session.catalog(text)),
    ));
  }

  async #listen(channel: RequestChannel): Promise<void> {
    for await (const request of this.#sockets.requests(channel)) {
      const type: string = request.header.msg_type;
      if (type === 'execute_request') this.#executor.enqueue(request, (work) => this.#answer(channel, request, work));
      else void this.#answerAside(channel, type, request);
    }
  }

  async #listenForInput(): Promise<void> {
    for await (const { header, content } of this.#sockets.requests('stdin')) {
      if (header.msg_type === 'input_reply') this.#executor.receiveInput((content as { value?: unknown }).value);
    }
  }

  /** Answers a request without waiting for the cell that is running. */
  async #answerAside(channel: RequestChannel, type: string, request: Message): Promise<void> {
    await this.#answer(channel, request, () => this.#handle(type, request));
    // The front end takes the last status as the kernel's.
    const running = this.#executor.running;
    if (running && channel === 'shell') this.#sockets.publish('status', { execution_state: 'busy' }, running.header);
    if (type === 'shutdown_request') await this.#shutDown();
  }

  /** The content of the reply, or undefined for a message that gets none. */
  async #handle(type: string, request: Message): Promise<object | undefined> {
    const content = request.content as Record<string, unknown>;
    switch (type) {
      case 'kernel_info_request':
        return kernelInfo();
      case 'complete_request':
        return completeReply((await this.#language()).editor, content);
      case 'inspect_request':
        return inspectReply((await this.#language()).editor, content);
      case 'is_complete_request':
        return isCompleteReply((await this.#language()).editor, content);
      case 'history_request':
        return { status: 'ok', history: this.#executor.history.find(content) };
      case 'comm_info_request': {
        const open = [...this.#relay.comms].filter(([, target]) => (content.target_name ?? target) === target);
        return { status: 'ok', comms: Object.fromEntries(open.map(([id, target_name]) => [id, { target_name }])) };
      }
      case 'comm_open':
      case 'comm_msg':
      case 'comm_close':
        return this.#passComm(type, request);
      case 'interrupt_request':
        this.#session.interrupt();
        return { status: 'ok' };
      case 'shutdown_request':
        await this.#session.stop();
        return { status: 'ok', restart: content.restart === true };
      default:
        if (type.endsWith('_request')) throw new Error(`This kernel does not answer ${type}.`);
        return undefined;
    }
  }

  async #passComm(type: CommMessage['type'], { header, content, buffers }: Message): Promise<undefined> {
    if (!('comm_id' in content) || typeof content.comm_id !== 'string') return;
    const message = { type, content, buffers: buffers.map((bytes) => bytes.toString('base64')) } as CommMessage;
    this.#relay.trackComm(message);
    await this.#session.comm(this.#relay.open(header), message);
    this.#relay.flush();
  }

  async #answer(channel: RequestChannel, request: Message, work: () => Promise<object | undefined>): Promise<void> {
    this.#sockets.publish('status', { execution_state: 'busy' }, request.header);
    const content = await work().catch(({ name, message }: Error) => ({
      status: 'error',
      ename: name,
      evalue: message,
      traceback: [],
    }));
    if (content) this.#sockets.reply(channel, request, content);
    this.#sockets.publish('status', { execution_state: 'idle' }, request.header);
  }

  async #shutDown(): Promise<void> {
    if (this.#isShuttingDown) return;
    this.#isShuttingDown = true;
    await this.#session.stop();
    this.#sockets.close();
  }
}

/** Runs a kernel until it is shut down. */
export async function runKernel(connectionFile: string): Promise<void> {
  // Each cell leaves a type checker behind, and V8 would let the heap grow fourfold before it collects them.
  setFlagsFromString('--heap-growing-percent=40');
  await new Supervisor(readConnection(connectionFile)).serve();
}
