import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { KernelMessage } from '@jupyterlab/services';
import { Dealer, Subscriber } from 'zeromq';
import { type ConnectionInfo, type Message, decode, encode, newHeader, socketAddress } from '../protocol/wire.js';

const NUDGE_MILLISECONDS = 20;

function toBuffer(bytes: ArrayBuffer | ArrayBufferView): Buffer {
  return ArrayBuffer.isView(bytes) ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength) : Buffer.from(bytes);
}

/** A stand-in for the WebSocket to a Jupyter server, which goes straight to a kernel's sockets. */
export function bridgeTo(connection: ConnectionInfo): new () => object {
  return class SocketBridge {
    readonly protocol = '';
    onopen: (() => void) | undefined;
    onmessage: ((event: { data: unknown }) => void) | undefined;
    readonly #options = {
      routingId: randomUUID(),
      linger: 0,
      sendTimeout: 0,
      sendHighWaterMark: 0,
      reconnectInterval: NUDGE_MILLISECONDS,
    };
    readonly #sockets = {
      shell: new Dealer(this.#options),
      control: new Dealer(this.#options),
      stdin: new Dealer(this.#options),
      iopub: new Subscriber({ linger: 0, receiveHighWaterMark: 0, reconnectInterval: NUDGE_MILLISECONDS }),
    };
    #isOpen = false;

    constructor() {
      this.#sockets.iopub.subscribe();
      for (const channel of ['shell', 'control', 'stdin', 'iopub'] as const) {
        this.#sockets[channel].connect(socketAddress(connection, connection[`${channel}_port`]));
        void this.#listen(channel);
      }
      void this.#nudge();
    }

    send({ channel, buffers = [], ...message }: KernelMessage.IMessage): void {
      void this.#sockets[channel as 'shell'].send(
        encode({ ...message, identities: [], buffers: buffers.map(toBuffer) }, connection),
      );
    }

    close(): void {
      for (const socket of Object.values(this.#sockets)) socket.close();
    }

    /** A subscriber misses what is published before it has joined, so the bridge asks until it hears something. */
    async #nudge(): Promise<void> {
      while (!this.#isOpen && !this.#sockets.control.closed) {
        const header = newHeader('kernel_info_request', 'nudge');
        this.send({ channel: 'control', header, parent_header: {}, metadata: {}, content: {} });
        await setTimeout(NUDGE_MILLISECONDS);
      }
    }

    async #listen(channel: KernelMessage.Channel): Promise<void> {
      for await (const frames of this.#sockets[channel]) {
        const message: Message = decode(frames, connection);
        if (channel === 'iopub' && !this.#isOpen) {
          this.#isOpen = true;
          this.onopen?.();
        }
        if ((message.parent_header as { session?: string }).session !== 'nudge')
          this.onmessage?.({ data: { ...message, channel } });
      }
    }
  };
}
