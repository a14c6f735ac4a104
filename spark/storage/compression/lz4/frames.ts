import loadXxhash, { type XXHashAPI } from 'xxhash-wasm';
import { type ByteSource, CorruptData } from '../byte-source.js';
import { MAX_OFFSET, decodeLz4Block, decodeLz4Into } from './block.js';

const FRAME_MAGIC = 0x184d2204;
const LEGACY_MAGIC = 0x184c2102;
/** Its last four bits may be anything. */
const SKIPPABLE_MAGIC = 0x184d2a50;

const FLAGS = {
  independentBlocks: 0x20,
  blockChecksums: 0x10,
  contentSize: 0x08,
  contentChecksum: 0x04,
  dictionary: 0x01,
};
const UNCOMPRESSED_BIT = 0x80000000;
const LEGACY_BLOCK_BYTES = 8 << 20;

async function readWord(source: ByteSource): Promise<number> {
  return (await source.read(4)).readUInt32LE();
}

async function expectWord(source: ByteSource, expected: number): Promise<void> {
  if ((await readWord(source)) !== expected) throw new CorruptData();
}

function descriptorLength(flags: number): number {
  return 2 + (flags & FLAGS.contentSize ? 8 : 0) + (flags & FLAGS.dictionary ? 4 : 0);
}

async function* readFrame(source: ByteSource, xxhash: XXHashAPI): AsyncGenerator<Buffer> {
  const [flags] = await source.peek(1);
  const descriptor = await source.read(descriptorLength(flags));
  const [checksum] = await source.read(1);
  if (checksum !== ((xxhash.h32Raw(descriptor) >> 8) & 0xff)) throw new CorruptData();
  const blockLimit = 1 << (8 + 2 * ((descriptor[1] >> 4) & 7));
  const content = flags & FLAGS.contentChecksum ? xxhash.create32() : undefined;
  let history: Buffer = Buffer.alloc(0);
  let total = 0;
  for (let header = await readWord(source); header !== 0; header = await readWord(source)) {
    const length = header & ~UNCOMPRESSED_BIT;
    if (length > blockLimit) throw new CorruptData();
    const block = await source.read(length);
    if (flags & FLAGS.blockChecksums) await expectWord(source, xxhash.h32Raw(block));
    const bytes = header & UNCOMPRESSED_BIT ? block : decodeLz4Block(block, blockLimit, history);
    if (!(flags & FLAGS.independentBlocks))
      history = Buffer.concat([history, bytes.subarray(-MAX_OFFSET)]).subarray(-MAX_OFFSET);
    content?.update(bytes);
    total += bytes.length;
    yield bytes;
  }
  if (content) await expectWord(source, content.digest());
  if (flags & FLAGS.contentSize && BigInt(total) !== descriptor.readBigUInt64LE(2)) throw new CorruptData();
}

/** A legacy frame has no end mark. It lasts until a length is too large to be one, which is the next frame's magic. */
async function* readLegacyFrame(source: ByteSource): AsyncGenerator<Buffer> {
  while (source.remaining >= 4 && (await source.peek(4)).readUInt32LE() < 2 * LEGACY_BLOCK_BYTES)
    yield decodeLz4Block(await source.read(await readWord(source)), LEGACY_BLOCK_BYTES);
}

/** LZ4's own frame format, which the lz4 command writes. */
export async function* readLz4Frames(source: ByteSource): AsyncGenerator<Buffer> {
  const xxhash = await loadXxhash();
  while (source.remaining > 0) {
    const magic = await readWord(source);
    if (magic === FRAME_MAGIC) yield* readFrame(source, xxhash);
    else if (magic === LEGACY_MAGIC) yield* readLegacyFrame(source);
    else if ((magic & ~0xf) === SKIPPABLE_MAGIC) source.skip(await readWord(source));
    else throw new CorruptData();
  }
}

/** Decodes one frame in memory, whose decoded length is known. Its checksums are passed over. */
export function decodeLz4Frame(frame: Buffer, length: number): Uint8Array {
  if (frame.readUInt32LE() !== FRAME_MAGIC) throw new CorruptData('The data is not an LZ4 frame.');
  const flags = frame[4];
  const output = Buffer.alloc(length);
  let from = 4 + descriptorLength(flags) + 1;
  let to = 0;
  for (let header = frame.readUInt32LE(from); header !== 0; header = frame.readUInt32LE(from)) {
    const block = frame.subarray(from + 4, from + 4 + (header & ~UNCOMPRESSED_BIT));
    to = header & UNCOMPRESSED_BIT ? to + block.copy(output, to) : decodeLz4Into(block, output, to);
    from += 4 + block.length + (flags & FLAGS.blockChecksums ? 4 : 0);
  }
  if (to !== length) throw new CorruptData('The LZ4 data is damaged.');
  return new Uint8Array(output.buffer, 0, length);
}
