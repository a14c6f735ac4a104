import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { SparkError } from '../plan/errors.js';

const BLOCK_BYTES = 1 << 20;

function openBytes(file: string): AsyncIterable<Buffer> {
  const bytes = createReadStream(file, { highWaterMark: BLOCK_BYTES });
  // The last stream of a pipeline fails with the first error, so the callback has nothing to do.
  return file.endsWith('.gz') ? pipeline(bytes, createGunzip({ chunkSize: BLOCK_BYTES }), () => undefined) : bytes;
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

async function* readText(file: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    for await (const block of openBytes(file)) {
      decoder ??= new TextDecoder(encodingOf(block), { fatal: true });
      yield decoder.decode(block, { stream: true });
    }
    yield decoder?.decode() ?? '';
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason =
      code === 'ERR_ENCODING_INVALID_ENCODED_DATA'
        ? `it is not ${decoder!.encoding.toUpperCase()} text. Save it as UTF-8`
        : message;
    throw new SparkError('FAILED_READ_FILE.NO_HINT', `Cannot read ${file}: ${reason}.`, { cause });
  }
}

/** A file's lines, a block at a time. A line ends in LF, CR or both. */
export async function* readLines(file: string): AsyncGenerator<string[]> {
  let unfinished = '';
  let afterReturn = false;
  for await (const block of readText(file)) {
    if (block === '') continue;
    const text: string = afterReturn && block.startsWith('\n') ? block.slice(1) : block;
    afterReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    yield lines;
  }
  if (unfinished !== '') yield [unfinished];
}
