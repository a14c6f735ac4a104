import { isAscii } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { stopSignal } from '../../../display/stop-signal.js';
import { SparkError, stopped } from '../../plan/errors.js';
import type { Notices } from '../notices.js';
import { readFailure } from '../stores/local.js';
import { type StoredFile, fetchAll } from '../stores/store.js';
import {
  codec,
  declaredEncoding,
  decodeUtf8,
  guessCodePage,
  isDamagedUtf8,
  isUtf8Name,
  unfinishedBytes,
} from './encodings.js';

const BLOCK_BYTES = 1 << 20;

/** The first bytes of files that are not text. */
const NOT_TEXT: readonly (readonly [signature: string, advice: string])[] = [
  ['PK\x03\x04', 'it is a zip archive or an Excel workbook. Unpack it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'it is an old Excel workbook. Save it as CSV'],
  ['PAR1\x15', 'it is a Parquet file. Use spark.read.parquet'],
  ['BZh91AY', 'it is compressed with bzip2, and only gzip is supported'],
  ['\x28\xb5\x2f\xfd', 'it is compressed with zstd, and only gzip is supported'],
];

export interface TextSettings {
  /** Detected where it is not given. */
  readonly encoding?: string;
  /** By default a line ends in LF, CR or both. */
  readonly lineSep?: string;
  readonly notices: Notices;
}

export function baseName(file: StoredFile): string {
  return posix.basename(file.path);
}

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

/** Decodes a file block by block. It counts as UTF-8 until a byte says otherwise. */
class Decoder {
  readonly #file: StoredFile;
  readonly #settings: TextSettings;
  #other: { write(block: Buffer): string; end(): string | undefined } | undefined;
  #isUtf8 = false;
  #started = false;
  #carried: Buffer = Buffer.alloc(0);

  constructor(file: StoredFile, settings: TextSettings) {
    this.#file = file;
    this.#settings = settings;
  }

  write(given: Buffer): string {
    const bytes = this.#started ? given : this.#start(given);
    if (this.#other) return this.#other.write(bytes);
    const block = this.#carried.length > 0 ? Buffer.concat([this.#carried, bytes]) : bytes;
    const end = block.length - unfinishedBytes(block);
    this.#carried = block.subarray(end);
    return this.#decode(block.subarray(0, end));
  }

  end(): string {
    return this.#decode(this.#carried) + (this.#other?.end() ?? '');
  }

  #start(head: Buffer): Buffer {
    this.#started = true;
    const refusal = NOT_TEXT.find(([signature]) => head.toString('latin1', 0, signature.length) === signature);
    if (refusal) throw readFailure(this.#file.path, refusal[1]);
    const declared = declaredEncoding(head);
    const encoding = this.#settings.encoding ?? declared?.encoding;
    if (encoding === undefined) return head;
    if (this.#settings.encoding === undefined)
      this.#announce(encoding, declared!.markBytes > 0 ? 'by its byte-order mark' : 'by its bytes');
    this.#isUtf8 = isUtf8Name(encoding);
    if (!this.#isUtf8) this.#other = codec(encoding).getDecoder(encoding);
    return this.#isUtf8 && declared?.encoding === 'UTF-8' ? head.subarray(declared.markBytes) : head;
  }

  #decode(block: Buffer): string {
    if (this.#other) return this.#other.write(block);
    const text = decodeUtf8(block);
    if (text !== undefined) {
      this.#isUtf8 ||= !isAscii(block);
      return text;
    }
    if (this.#isUtf8 || isDamagedUtf8(block)) {
      this.#settings.notices.tell(
        'bad bytes',
        `${baseName(this.#file)} has bytes that are not UTF-8. Each was read as \ufffd.`,
      );
      return block.toString();
    }
    const encoding = guessCodePage(block);
    this.#announce(encoding, 'as a guess, since it is not UTF-8. If letters look wrong, set the option encoding');
    this.#other = codec(encoding).getDecoder(encoding);
    const carried = this.#carried === block ? Buffer.alloc(0) : this.#carried;
    this.#carried = Buffer.alloc(0);
    return this.#other.write(Buffer.concat([block, carried]));
  }

  #announce(encoding: string, why: string): void {
    this.#settings.notices.tell(encoding, `${baseName(this.#file)} was read as ${encoding}, ${why}.`);
  }
}

/** A file's text, a block at a time. */
export async function* readText(file: StoredFile, settings: TextSettings): AsyncGenerator<string> {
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
