import type { CommMessage } from '../../display/comms.js';
import type { CellOutput } from '../session/messages.js';
import { OutputBudget } from './output-budget.js';
import type { KernelSockets } from './sockets.js';

/** Output waits this long for more. Front ends drop or choke on one message for each line. */
const BATCH_MILLISECONDS = 30;
const MOST_BATCH_CHARACTERS = 1_000_000;
/** Once a batch has this many outputs, those that the next one would replace at once are left out. */
const MOST_UNMERGED = 10;
/** Output that comes later than this many cells goes to no cell. */
const REMEMBERED_CELLS = 1000;

interface Waiting {
  readonly cellId: number;
  readonly parent: object;
  output: CellOutput;
}

function isComm(output: CellOutput): output is CommMessage {
  return output.type.startsWith('comm_');
}

function displayIdOf({ type, content }: CellOutput): string | undefined {
  return type === 'update_display_data' ? content.transient?.display_id : undefined;
}

/** Publishes the session's output, each piece under the request whose code made it. */
export class OutputRelay {
  /** The target of each open comm. */
  readonly comms = new Map<string, string>();
  readonly #sockets: KernelSockets;
  readonly #cells = new Map<number, { parent: object; isSilent: boolean; budget: OutputBudget }>();
  /** Counted apart, so that a widget's stream of messages does not push out the cell that is running. */
  readonly #recent = { cells: [] as number[], comms: [] as number[] };
  #batch: Waiting[] = [];
  #batchSize = 0;
  #timer: NodeJS.Timeout | undefined;
  #nextId = 1;

  constructor(sockets: KernelSockets) {
    this.#sockets = sockets;
  }

  /** Gives the id under which the session sends a request's output. Of a silent request only comms are published. */
  open(parent: { msg_type: string }, isSilent = false): number {
    this.#cells.set(this.#nextId, { parent, isSilent, budget: new OutputBudget() });
    const recent = parent.msg_type === 'execute_request' ? this.#recent.cells : this.#recent.comms;
    if (recent.push(this.#nextId) > REMEMBERED_CELLS) this.#cells.delete(recent.shift()!);
    return this.#nextId++;
  }

  relay(cellId: number, output: CellOutput, size = 0): void {
    const cell = this.#cells.get(cellId);
    if (isComm(output)) this.trackComm(output);
    else if (!cell || cell.isSilent) return;
    for (const admitted of cell?.budget.admit(output, size) ?? [output]) {
      this.#add({ cellId, parent: cell?.parent ?? {}, output: admitted });
      this.#batchSize += admitted.type === 'stream' ? admitted.content.text.length : 0;
    }
    if (this.#batchSize > MOST_BATCH_CHARACTERS) this.flush();
    else if (this.#batch.length > 0) this.#timer ??= setTimeout(() => this.flush(), BATCH_MILLISECONDS);
  }

  trackComm({ type, content }: CommMessage): void {
    if (type === 'comm_open') this.comms.set(content.comm_id, content.target_name ?? '');
    if (type === 'comm_close') this.comms.delete(content.comm_id);
  }

  closeComms(): void {
    for (const id of this.comms.keys()) this.relay(0, { type: 'comm_close', content: { comm_id: id, data: {} } });
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#batchSize = 0;
    for (const { parent, output } of this.#batch.splice(0)) {
      const { metadata, buffers = [] } = isComm(output) ? output : ({} as Partial<CommMessage>);
      const bytes = buffers.map((text) => Buffer.from(text, 'base64'));
      this.#sockets.publish(output.type, output.content, parent, { metadata, buffers: bytes });
    }
  }

  /** Text joins the text before it, and an update replaces the one before it, which nobody would have seen. */
  #add(next: Waiting): void {
    const { output } = next;
    if (output.type === 'clear_output' && this.#batch.length > MOST_UNMERGED)
      this.#batch = this.#batch.filter(
        (other) =>
          other.cellId !== next.cellId || !['stream', 'display_data', 'clear_output'].includes(other.output.type),
      );
    const last = this.#batch.at(-1);
    if (last?.cellId !== next.cellId) return void this.#batch.push(next);
    if (output.type === 'stream' && last.output.type === 'stream' && last.output.content.name === output.content.name)
      last.output = {
        type: 'stream',
        content: { ...output.content, text: last.output.content.text + output.content.text },
      };
    else if (
      displayIdOf(output) !== undefined &&
      displayIdOf(output) === displayIdOf(last.output) &&
      this.#batch.length > MOST_UNMERGED
    )
      last.output = output;
    else this.#batch.push(next);
  }
}
