import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { stopSignal } from '../../../display/stop-signal.js';
import { SparkError, stopped } from '../../plan/errors.js';
import { type StoredFile, fetchAll, readFailure } from '../stores/store.js';
import { Decoder } from './decoder.js';
import type { TextSettings } from './settings.js';

const BLOCK_BYTES = 1 << 20;

async function* readBytes(file: StoredFile): AsyncGenerator<Buffer> {
  const signal = stopSignal();
  const { paths, release } = await fetchAll([file]);
  try {
    const isGzip = file.size > 2 && (await file.read(0, 2)).equals(Buffer.of(0x1f, 0x8b));
    const bytes = createReadStream(paths[0], { highWaterMark: BLOCK_BYTES });
    // The last stream of a pipeline fails with the first error, so the callback has nothing to do.
    for await (const block of isGzip
      ? pipeline(bytes, createGunzip({ chunkSize: BLOCK_BYTES }), () => undefined)
      : bytes) {
      if (signal.aborted) throw stopped();
      yield block as Buffer;
    }
  } catch (error) {
    throw error instanceof SparkError ? error : readFailure(file.path, (error as Error).message, error);
  } finally {
    release();
  }
}

/** A file's text, a block at a time. */
export async function* readText(file: StoredFile, settings: TextSettings): AsyncGenerator<string> {
  if (file.text) return yield* file.text();
  const decoder = new Decoder(file, settings);
  for await (const block of readBytes(file)) yield decoder.write(block);
  yield decoder.end();
}

export async function readWholeText(file: StoredFile, settings: TextSettings): Promise<string> {
  let text = '';
  for await (const block of readText(file, settings)) text += block;
  return text;
}

/** A file's lines, a block at a time. */
export async function* readLines(file: StoredFile, settings: TextSettings): AsyncGenerator<string[]> {
  const { lineSep } = settings;
  let unfinished = '';
  let afterReturn = false;
  for await (const block of readText(file, settings)) {
    if (block === '') continue;
    let lines: string[];
    if (lineSep) lines = (unfinished + block).split(lineSep);
    else {
      const text: string = afterReturn && block.startsWith('\n') ? block.slice(1) : block;
      afterReturn = text.endsWith('\r');
      lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
      lines[0] = unfinished + lines[0];
    }
    unfinished = lines.pop()!;
    yield lines;
  }
  if (unfinished !== '') yield [unfinished];
}
