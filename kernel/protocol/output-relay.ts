import type { CellOutput } from '../session/messages.js';
import type { KernelSockets } from './sockets.js';

/** Printed text waits this long for more. Front ends drop or choke on one message for each line. */
const BATCH_MILLISECONDS = 20;
/** Output that comes later than this many cells goes to no cell. */
const REMEMBERED_CELLS = 1000;

/** Publishes the session's output, each piece under the request whose code made it. */
export class OutputRelay {
  readonly #sockets: KernelSockets;
  readonly #parents = new Map<number, object>();
  #batch: { cellId: number; name: string; text: string; timer: NodeJS.Timeout } | undefined;

  constructor(sockets: KernelSockets) {
    this.#sockets = sockets;
  }

  /** Output of a cell that was never opened is dropped, as a silent request's must be. */
  open(cellId: number, parent: object): void {
    this.#parents.set(cellId, parent);
    this.#parents.delete(cellId - REMEMBERED_CELLS);
  }

  relay(cellId: number, output: CellOutput): void {
    if (output.type !== 'stream' || this.#batch?.cellId !== cellId || this.#batch.name !== output.content.name)
      this.flush();
    if (output.type !== 'stream') this.#publish(cellId, output.type, output.content);
    else if (this.#batch) this.#batch.text += output.content.text;
    else this.#batch = { cellId, ...output.content, timer: setTimeout(() => this.flush(), BATCH_MILLISECONDS) };
  }

  flush(): void {
    if (!this.#batch) return;
    const { cellId, name, text, timer } = this.#batch;
    this.#batch = undefined;
    clearTimeout(timer);
    this.#publish(cellId, 'stream', { name, text });
  }

  #publish(cellId: number, type: string, content: object): void {
    const parent = this.#parents.get(cellId);
    if (parent) this.#sockets.publish(type, content, parent);
  }
}
