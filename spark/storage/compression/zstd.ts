import { ZSTDDecoder } from 'zstddec/stream';
import { BLOCK_BYTES, type ByteSource, CorruptData, TruncatedData } from './byte-source.js';

/** The part of the reference library's C interface that streaming needs. */
interface Libzstd {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** Gives 0 at the end of a frame, and a negative code for an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** The errors that do not mean damage. */
const REFUSALS = new Map([
  [-16, 'it was compressed with a zstd window of more than 128 MB. Unpack it with zstd -d --long=31'],
  [-32, 'it was compressed with a zstd dictionary. Unpack it with zstd -d -D'],
]);

/** The input and the output are each described by three 32-bit words: address, size and position. */
const DESCRIPTOR_BYTES = 12;

/** The package's own loop ignores error codes, and never ends on damaged data, so only its build of libzstd is used. */
async function loadLibzstd(): Promise<Libzstd> {
  const decoder = new ZSTDDecoder();
  const start = decoder._init.bind(decoder);
  let library: Libzstd | undefined;
  decoder._init = (loaded): void => {
    start(loaded);
    library = loaded.instance.exports as unknown as Libzstd;
  };
  await decoder.init();
  return library!;
}

const zstd = await loadLibzstd();

export async function* readZstd(source: ByteSource): AsyncGenerator<Buffer> {
  const context = zstd.ZSTD_createDCtx();
  const descriptors = zstd.malloc(2 * DESCRIPTOR_BYTES + 2 * BLOCK_BYTES);
  const input = descriptors + 2 * DESCRIPTOR_BYTES;
  const output = input + BLOCK_BYTES;

  // Views do not survive a call, which may grow the memory.
  const words = (): Uint32Array => new Uint32Array(zstd.memory.buffer, descriptors, 6);
  const step = (length: number, position: number): { status: number; position: number; bytes: Buffer } => {
    words().set([input, length, position, output, BLOCK_BYTES, 0]);
    const status = zstd.ZSTD_decompressStream(context, descriptors + DESCRIPTOR_BYTES, descriptors);
    if (status < 0) throw REFUSALS.has(status) ? new Error(REFUSALS.get(status)) : new CorruptData();
    const [, , consumed, , , produced] = words();
    return { status, position: consumed, bytes: Buffer.from(zstd.memory.buffer.slice(output, output + produced)) };
  };

  try {
    let isFrameOpen = false;
    while (source.remaining > 0) {
      const piece = await source.readSome();
      new Uint8Array(zstd.memory.buffer).set(piece, input);
      let position = 0;
      let hasMoreOutput = false;
      while (position < piece.length || hasMoreOutput) {
        const result = step(piece.length, position);
        position = result.position;
        isFrameOpen = result.status !== 0;
        hasMoreOutput = isFrameOpen && result.bytes.length === BLOCK_BYTES;
        yield result.bytes;
      }
    }
    if (isFrameOpen) throw new TruncatedData();
  } finally {
    zstd.free(descriptors);
    zstd.ZSTD_freeDCtx(context);
  }
}

/** Decodes data in memory, whose decoded length is known. */
export function decodeZstd(bytes: Buffer, length: number): Uint8Array {
  const context = zstd.ZSTD_createDCtx();
  const descriptors = zstd.malloc(2 * DESCRIPTOR_BYTES + bytes.length + length);
  const input = descriptors + 2 * DESCRIPTOR_BYTES;
  const output = input + bytes.length;
  const words = (): Uint32Array => new Uint32Array(zstd.memory.buffer, descriptors, 6);
  try {
    if (descriptors === 0) throw new RangeError(`There is no memory to unpack ${length} bytes of zstd.`);
    new Uint8Array(zstd.memory.buffer).set(bytes, input);
    words().set([input, bytes.length, 0, output, length, 0]);
    const status = zstd.ZSTD_decompressStream(context, descriptors + DESCRIPTOR_BYTES, descriptors);
    if (status !== 0 || words()[5] !== length) throw new CorruptData('The zstd data is damaged.');
    return new Uint8Array(zstd.memory.buffer.slice(output, output + length));
  } finally {
    zstd.free(descriptors);
    zstd.ZSTD_freeDCtx(context);
  }
}
