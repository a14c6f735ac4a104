import { isAscii } from 'node:buffer';
import { type StoredFile, baseName, readFailure } from '../stores/store.js';
import {
  codec,
  declaredEncoding,
  decodeUtf8,
  guessCodePage,
  isDamagedUtf8,
  isUtf8Name,
  unfinishedBytes,
} from './encodings.js';
import type { TextSettings } from './settings.js';

/** The first bytes of files that are not text. */
const NOT_TEXT: readonly (readonly [signature: string, advice: string])[] = [
  ['PK\x03\x04', 'it is a zip archive or an Excel workbook. Unpack it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'it is an old Excel workbook. Save it as CSV'],
  ['PAR1\x15', 'it is a Parquet file. Use spark.read.parquet'],
  ['BZh91AY', 'it is compressed with bzip2, and only gzip is supported'],
  ['\xfd7zXZ\0', 'it is compressed with xz, and only gzip is supported'],
  ['Obj\x01', 'it is an Avro file, which only a cluster reads'],
  ['\x28\xb5\x2f\xfd', 'it is compressed with zstd, and only gzip is supported'],
];

/** Decodes a file block by block. It counts as UTF-8 until a byte says otherwise. */
export class Decoder {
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
