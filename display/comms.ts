import { randomUUID } from 'node:crypto';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- it is whatever the front end sent */
type CommData = Record<string, any>;
type Listener = (data: CommData, buffers: Uint8Array[]) => unknown;

type Listeners = Partial<Record<'comm_msg' | 'comm_close', Listener>>;

/** A two-way channel to code in the front end, such as a widget. */
export interface Comm {
  /** What both ends know the channel by. */
  readonly id: string;
  /** Sends JSON data, and any binary buffers with it. */
  send(data: CommData, buffers?: readonly Uint8Array[]): void;
  /** Closes the channel, with last data for the front end. */
  close(data?: CommData): void;
  /** Sets what is called with each message from the front end. */
  onMessage(listener: Listener): void;
  /** Sets what is called when the front end closes the channel. */
  onClose(listener: Listener): void;
}

export interface Comms {
  /** Opens a channel to a target that the front end has registered. */
  open(target: string, data?: CommData, options?: { metadata?: object; buffers?: readonly Uint8Array[] }): Comm;
  /** Accepts the channels that the front end opens to a target. */
  registerTarget(target: string, onOpen: (comm: Comm, data: CommData, buffers: Uint8Array[]) => unknown): void;
}

export interface CommMessage {
  readonly type: 'comm_open' | 'comm_msg' | 'comm_close';
  readonly content: { readonly comm_id: string; readonly target_name?: string; readonly data?: CommData };
  readonly metadata?: object;
  /** In base64. */
  readonly buffers?: readonly string[];
}

const targets = new Map<string, Parameters<Comms['registerTarget']>[1]>();
const listeners = new Map<string, Listeners>();

let transmit = (message: CommMessage): void => {
  throw new Error(`${message.type} needs a front end, and this is not a notebook.`);
};

function encoded(buffers: readonly Uint8Array[] = []): string[] {
  return buffers.map((bytes) => Buffer.from(bytes).toString('base64'));
}

function commOf(id: string): Comm {
  const own: Listeners = {};
  listeners.set(id, own);
  return {
    id,
    send(data, buffers) {
      if (!listeners.has(id)) throw new Error('This comm is closed.');
      transmit({ type: 'comm_msg', content: { comm_id: id, data }, buffers: encoded(buffers) });
    },
    close(data = {}) {
      if (listeners.delete(id)) transmit({ type: 'comm_close', content: { comm_id: id, data } });
    },
    onMessage: (listener) => void (own.comm_msg = listener),
    onClose: (listener) => void (own.comm_close = listener),
  };
}

/** Jupyter's comms: channels between a notebook's code and its front end. */
export const comms: Comms = {
  open(target, data = {}, { metadata, buffers } = {}) {
    const content = { comm_id: randomUUID(), target_name: target, data };
    transmit({ type: 'comm_open', content, metadata, buffers: encoded(buffers) });
    return commOf(content.comm_id);
  },
  registerTarget: (target, onOpen) => void targets.set(target, onOpen),
};

/** Hands a message from the front end to the code that listens for it. A comm to no known target is closed. */
export function receiveComm({ type, content, buffers = [] }: CommMessage): unknown {
  const { comm_id: id, target_name: target = '', data = {} } = content;
  const bytes = buffers.map((text) => new Uint8Array(Buffer.from(text, 'base64')));
  if (type === 'comm_open')
    return targets.has(target) ? targets.get(target)!(commOf(id), data, bytes) : commOf(id).close();
  const listener = listeners.get(id)?.[type];
  if (type === 'comm_close') listeners.delete(id);
  return listener?.(data, bytes);
}

export function setCommTransport(replacement: (message: CommMessage) => void): void {
  transmit = replacement;
}
