import { readFileSync } from 'node:fs';
import { Executor } from './protocol/executor.js';
import { kernelInfo } from './protocol/kernel-info.js';
import { OutputRelay } from './protocol/output-relay.js';
import { KernelSockets, type RequestChannel } from './protocol/sockets.js';
import type { ConnectionInfo, Message } from './protocol/wire.js';
import { SessionProcess } from './session-process.js';

const PARENT_CHECK_MILLISECONDS = 1000;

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

/** Calls `onGone` once the front end that started this kernel has ended. An orphan gets a new parent. */
function watchFrontEnd(onGone: () => void): void {
  const parent = process.ppid;
  const timer = setInterval(() => {
    try {
      process.kill(parent, 0);
      if (process.ppid === parent) return;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EPERM') return;
    }
    clearInterval(timer);
    onGone();
  }, PARENT_CHECK_MILLISECONDS).unref();
}

/** The kernel's first process. It speaks the protocol and never runs user code, so it answers whatever a cell does. */
class Supervisor {
  readonly #sockets: KernelSockets;
  readonly #session: SessionProcess;
  readonly #executor: Executor;

  constructor(connection: ConnectionInfo) {
    this.#sockets = new KernelSockets(connection);
    const relay = new OutputRelay(this.#sockets);
    this.#session = new SessionProcess((cellId, output) => relay.relay(cellId, output));
    this.#executor = new Executor(this.#sockets, relay, this.#session);
  }

  async serve(): Promise<void> {
    process.on('SIGINT', () => this.#session.interrupt());
    for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => void this.#shutDown());
    watchFrontEnd(() => void this.#shutDown());
    try {
      await this.#sockets.bind();
      this.#sockets.publish('status', { execution_state: 'starting' });
      await Promise.all([this.#listen('shell'), this.#listen('control')]);
    } finally {
      await this.#shutDown();
    }
  }

  async #listen(channel: RequestChannel): Promise<void> {
    for await (const request of this.#sockets.requests(channel)) {
      const type: string = request.header.msg_type;
      if (type === 'execute_request') this.#executor.enqueue(request, (work) => this.#answer(channel, request, work));
      else await this.#answer(channel, request, () => this.#handle(type, request));
      if (type === 'shutdown_request') await this.#shutDown();
    }
  }

  /** The content of the reply, or undefined for a message that gets none. */
  async #handle(type: string, { content }: Message): Promise<object | undefined> {
    switch (type) {
      case 'kernel_info_request':
        return kernelInfo();
      case 'comm_info_request':
        return { status: 'ok', comms: {} };
      case 'interrupt_request':
        this.#session.interrupt();
        return { status: 'ok' };
      case 'shutdown_request':
        await this.#session.stop();
        return { status: 'ok', restart: (content as { restart?: boolean }).restart ?? false };
      default:
        if (type.endsWith('_request')) throw new Error(`This kernel does not answer ${type}.`);
        return undefined;
    }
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
    await this.#session.stop();
    this.#sockets.close();
  }
}

/** Runs a kernel until it is shut down. */
export async function runKernel(connectionFile: string): Promise<void> {
  await new Supervisor(readConnection(connectionFile)).serve();
}
