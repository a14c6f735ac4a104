import { isUtf8 } from 'node:buffer';
import { SparkError } from '../../../plan/errors.js';
import type { TextBuilder } from '../../duckdb/builders.js';

/** Each direction gives undefined for what the character set cannot hold. */
interface Charset {
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string | undefined;
}

function singleByte(limit: number): Charset {
  const fitting = (text: string): string | undefined =>
    [...text].every((letter) => letter.charCodeAt(0) < limit) ? text : undefined;
  return {
    encode: (text) => (fitting(text) === undefined ? undefined : Buffer.from(text, 'latin1')),
    decode: (bytes) => fitting(bytes.toString('latin1')),
  };
}

function utf16(isBigEndian: boolean): Charset {
  const ordered = (bytes: Buffer): Buffer => (isBigEndian ? bytes.swap16() : bytes);
  return {
    encode: (text) => ordered(Buffer.from(text, 'utf16le')),
    decode(bytes) {
      const text = bytes.length % 2 ? undefined : ordered(bytes).toString('utf16le');
      return /\p{Cs}/u.test(text ?? '') ? undefined : text;
    },
  };
}

const CHARSETS = new Map<string, Charset>(
  Object.entries({
    'us-ascii': singleByte(128),
    'iso-8859-1': singleByte(256),
    'utf-8': { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) },
    'utf-16be': utf16(true),
    'utf-16le': utf16(false),
    'utf-16': {
      encode: (text) => utf16(true).encode(text && `\ufeff${text}`),
      decode: (bytes) =>
        utf16(bytes[0] !== 0xff || bytes[1] !== 0xfe)
          .decode(bytes)
          ?.replace(/^\ufeff/, ''),
    },
    'utf-32': {
      encode: (text) => Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0)!).buffer).swap32(),
      decode(bytes) {
        if (bytes.length % 4) return undefined;
        const isLittleEndian = bytes.length > 0 && bytes.readUInt32LE(0) === 0xfeff;
        const codes = Array.from({ length: bytes.length / 4 }, (_, index) =>
          isLittleEndian ? bytes.readUInt32LE(4 * index) : bytes.readUInt32BE(4 * index),
        );
        if (codes.some((code) => code > 0x10ffff)) return undefined;
        return codes
          .map((code) => String.fromCodePoint(code))
          .join('')
          .replace(/^\ufeff/, '');
      },
    },
  } satisfies Record<string, Charset>),
);

function converted<Result>(name: string, convert: (charset: Charset) => Result | undefined): Result {
  const charset = CHARSETS.get(name.toLowerCase());
  if (!charset)
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.CHARSET',
      `'${name}' is not one of ${[...CHARSETS.keys()].join(', ')}.`,
    );
  const result = convert(charset);
  if (result === undefined) throw new SparkError('MALFORMED_CHARACTER_CODING', `The value is not valid in ${name}.`);
  return result;
}

export function encodeText(text: string, name: string): Uint8Array {
  return converted(name, (charset) => charset.encode(text));
}

export function decodeText(bytes: Uint8Array, name: string): string {
  return converted(name, (charset) => charset.decode(Buffer.from(bytes)));
}

export function decodeBase64(text: string): Uint8Array {
  const [, digits, padding] = /^([^=]*)(.*)$/.exec(text.replace(/[^A-Za-z\d+/=]/g, ''))!;
  const missing = (4 - (digits.length % 4)) % 4;
  if (missing === 3 || (padding !== '' && (missing === 0 || !new RegExp(`^={${missing},}$`).test(padding))))
    throw new SparkError('CONVERSION_INVALID_INPUT', `'${text.slice(0, 200)}' does not end as Base64 must.`);
  return Buffer.from(digits, 'base64');
}

const BASE32 = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567');
const PADDING = '='.charCodeAt(0);
/** The value of each byte as a digit of either case, or -1. */
const BASE32_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  BASE32.indexOf(byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte),
);

export function encodeBase32(bytes: Buffer, start: number, end: number, output: TextBuilder): boolean {
  let bits = 0;
  let count = 0;
  for (let index = start; index < end; index++) {
    bits = (bits << 8) | bytes[index];
    for (count += 8; count >= 5; count -= 5) output.addByte(BASE32[(bits >> (count - 5)) & 31]);
  }
  if (count > 0) output.addByte(BASE32[(bits << (5 - count)) & 31]);
  for (let length = Math.ceil(((end - start) * 8) / 5); length % 8 !== 0; length++) output.addByte(PADDING);
  output.endRow();
  return true;
}

export function decodeBase32(bytes: Buffer, start: number, end: number, output: TextBuilder): boolean {
  let bits = 0;
  let count = 0;
  for (let index = start; index < end && bytes[index] !== PADDING; index++) {
    const digit = BASE32_VALUES[bytes[index]];
    if (digit < 0) continue;
    bits = (bits << 5) | digit;
    count += 5;
    if (count >= 8) output.addByte((bits >> (count -= 8)) & 0xff);
  }
  output.endRow();
  return true;
}
