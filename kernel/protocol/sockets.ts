import { randomUUID } from 'node:crypto';
import { Router, XPublisher } from 'zeromq';
import { Heartbeat } from './heartbeat.js';
import { type ConnectionInfo, type Message, decode, encode, newHeader, socketAddress } from './wire.js';

export type RequestChannel = 'shell' | 'control';

type Extras = Partial<Pick<Message, 'metadata' | 'buffers'>>;

/** ZeroMQ drops what passes its high-water mark, so there is none. Sending then never waits, and keeps its order. */
const OPTIONS = { sendHighWaterMark: 0, sendTimeout: 0, linger: 1000 };

const SUBSCRIBES = 1;

/** A kernel's five sockets. */
export class KernelSockets {
  readonly #connection: ConnectionInfo;
  readonly #sessionId = randomUUID();
  readonly #sockets = {
    shell: new Router(OPTIONS),
    control: new Router(OPTIONS),
    stdin: new Router(OPTIONS),
    iopub: new XPublisher({ ...OPTIONS, verbosity: 'allSubs' }),
  };
  readonly #heartbeat = new Heartbeat();

  constructor(connection: ConnectionInfo) {
    this.#connection = connection;
  }

  async bind(): Promise<void> {
    const sockets = Object.entries(this.#sockets);
    await Promise.all(
      sockets.map(([name, socket]) =>
        socket.bind(socketAddress(this.#connection, this.#connection[`${name as RequestChannel}_port`])),
      ),
    );
    await this.#heartbeat.start(socketAddress(this.#connection, this.#connection.hb_port));
    void this.#welcomeSubscribers();
  }

  /** A channel's requests. One that is malformed or wrongly signed is dropped. */
  async *requests(channel: RequestChannel | 'stdin'): AsyncGenerator<Message> {
    for await (const frames of this.#sockets[channel]) {
      let message: Message;
      try {
        message = decode(frames, this.#connection);
      } catch (error) {
        console.error(
          `typespark dropped a message: ${error instanceof SyntaxError ? 'it is not JSON' : (error as Error).message}.`,
        );
        continue;
      }
      yield message;
    }
  }

  reply(channel: RequestChannel, request: Message, content: object): void {
    this.#send(
      channel,
      request.identities,
      request.header.msg_type.replace(/_request$/, '_reply'),
      content,
      request.header,
    );
  }

  publish(type: string, content: object, parent: object = {}, extras: Extras = {}): void {
    this.#send('iopub', [Buffer.from(type)], type, content, parent, extras);
  }

  /** Asks the front end that sent `request` for a line of text. */
  requestInput(request: Message, content: { prompt: string; password: boolean }): void {
    this.#send('stdin', request.identities, 'input_request', content, request.header);
  }

  close(): void {
    for (const socket of Object.values(this.#sockets)) socket.close();
    this.#heartbeat.stop();
  }

  #send(
    channel: RequestChannel | 'iopub' | 'stdin',
    identities: readonly Buffer[],
    type: string,
    content: object,
    parent: object,
    { metadata = {}, buffers = [] }: Extras = {},
  ): void {
    const socket = this.#sockets[channel];
    if (socket.closed) return;
    const message = {
      identities,
      header: newHeader(type, this.#sessionId),
      parent_header: parent,
      metadata,
      content,
      buffers,
    };
    socket
      .send(encode(message, this.#connection))
      .catch((error: Error) => console.error(`typespark could not send ${type}: ${error.message}`));
  }

  /** A subscriber misses what is published before it has joined. The welcome tells it that it has. */
  async #welcomeSubscribers(): Promise<void> {
    for await (const [event] of this.#sockets.iopub) {
      const topic = event.subarray(1);
      if (event[0] === SUBSCRIBES)
        this.#send('iopub', [topic], 'iopub_welcome', { subscription: topic.toString() }, {});
    }
  }
}
