// The session's outputs share its standard output with whatever child processes and native code write there, which
// keeps all of it in order. They travel in frames, each small enough for one write to be atomic.
import { StringDecoder } from 'node:string_decoder';

const SIGN = Buffer.from('\0typespark\0');
const HEADER_BYTES = SIGN.length + 3;
const MOST_PAYLOAD_BYTES = 4000;
const [FIRST, LAST, MARK] = [1, 2, 4];

function frame(flags: number, payload: Uint8Array): Buffer {
  return Buffer.concat([SIGN, Buffer.of(flags, payload.length >> 8, payload.length & 0xff), payload]);
}

/** Lets the reader know that it has all that was written before. */
export const MARK_FRAME = frame(MARK, Buffer.alloc(0));

export function* framesOf(message: string): Generator<Buffer> {
  const bytes = Buffer.from(message);
  for (let start = 0; start < bytes.length; start += MOST_PAYLOAD_BYTES) {
    const end = start + MOST_PAYLOAD_BYTES;
    yield frame((start === 0 ? FIRST : 0) | (end >= bytes.length ? LAST : 0), bytes.subarray(start, end));
  }
}

export interface FrameListener {
  onText(text: string): void;
  onMessage(message: string): void;
  onMark(): void;
}

/** Separates the frames in a pipe from the plain text around them. */
export class FrameReader {
  readonly #listener: FrameListener;
  readonly #decoder = new StringDecoder();
  #unread: Buffer = Buffer.alloc(0);
  #parts: Buffer[] = [];

  constructor(listener: FrameListener) {
    this.#listener = listener;
  }

  read(chunk: Buffer): void {
    let bytes = Buffer.concat([this.#unread, chunk]);
    for (;;) {
      const found = bytes.indexOf(SIGN);
      const start = found < 0 ? bytes.length - this.#startedSign(bytes) : found;
      const text = start > 0 ? this.#decoder.write(bytes.subarray(0, start)) : '';
      if (text) this.#listener.onText(text);
      bytes = bytes.subarray(start);
      const end = bytes.length < HEADER_BYTES ? Infinity : HEADER_BYTES + bytes.readUInt16BE(SIGN.length + 1);
      if (end > bytes.length) break;
      this.#take(bytes[SIGN.length], bytes.subarray(HEADER_BYTES, end));
      bytes = bytes.subarray(end);
    }
    this.#unread = bytes;
  }

  /** How many bytes at the end may be the start of a sign. */
  #startedSign(bytes: Buffer): number {
    let length = Math.min(SIGN.length - 1, bytes.length);
    while (length > 0 && !bytes.subarray(-length).equals(SIGN.subarray(0, length))) length--;
    return length;
  }

  #take(flags: number, payload: Buffer): void {
    if (flags & MARK) return this.#listener.onMark();
    // Stop can cut a message short.
    if (flags & FIRST) this.#parts = [];
    this.#parts.push(payload);
    if (flags & LAST) this.#listener.onMessage(Buffer.concat(this.#parts.splice(0)).toString());
  }
}
