import type { TextBuilder } from '../../duckdb/builders.js';
import type { ByteFunction } from '../bytewise.js';

const [COLON, SLASH, QUESTION, HASH, PERCENT, DOT, HYPHEN, AMPERSAND] = Buffer.from(':/?#%.-&');

/** 1 for each ASCII byte that matches. */
function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(byte < 0x80 && pattern.test(String.fromCharCode(byte))));
}

const LETTERS = byteSet(/[a-z]/i);
const DIGITS = byteSet(/\d/);
const HEX_DIGITS = byteSet(/[\da-f]/i);
const LABEL_BYTES = byteSet(/[a-z\d-]/i);
const PATH_BYTES = byteSet(/[\w\-!.~'()*:@&=+$,;/]/);
const QUERY_BYTES = byteSet(/[\w\-!.~'()*:@&=+$,;/?[\]]/);

function pass(set: Uint8Array, bytes: Buffer, start: number, end: number): number {
  let position = start;
  while (position < end && set[bytes[position]] === 1) position++;
  return position;
}

/** As `pass`, and also over escapes such as %2F. */
function passEscaped(set: Uint8Array, bytes: Buffer, start: number, end: number): number {
  let position = pass(set, bytes, start, end);
  while (position + 2 < end && bytes[position] === PERCENT && pass(HEX_DIGITS, bytes, position + 1, end) > position + 2)
    position = pass(set, bytes, position + 3, end);
  return position;
}

/** The end of a host's name whose last label starts with a letter, or -1. */
function passHost(bytes: Buffer, start: number, end: number): number {
  for (let label = start; ;) {
    const stop = pass(LABEL_BYTES, bytes, label, end);
    if (stop === label || bytes[label] === HYPHEN || bytes[stop - 1] === HYPHEN) return -1;
    if (stop === end || bytes[stop] !== DOT) return LETTERS[bytes[label]] === 1 ? stop : -1;
    label = stop + 1;
  }
}

/** Appends what follows `prefix` in the first parameter of a query that starts with it. */
function appendParameter(prefix: Buffer, bytes: Buffer, start: number, end: number, output: TextBuilder): void {
  for (let position = start; position < end; position++) {
    let matched = 0;
    while (matched < prefix.length && position < end && bytes[position] === prefix[matched]) {
      matched++;
      position++;
    }
    const value = position;
    while (position < end && bytes[position] !== AMPERSAND) position++;
    if (matched === prefix.length) return output.appendBytes(bytes, value, position);
  }
  output.append(null);
}

/** `parse_url` for ASCII of the form scheme://host:port/path?query#fragment, where all from the port on is optional. */
export function ordinaryUrlPart(part: string, key: string | undefined): ByteFunction<TextBuilder> | undefined {
  // A key is a regular expression to Spark.
  if (key !== undefined && (part !== 'QUERY' || !/^[\w-]+$/.test(key))) return undefined;
  const prefix = key === undefined ? undefined : Buffer.from(`${key}=`);
  const wanted = ['PROTOCOL', 'HOST', 'AUTHORITY', 'PATH', 'FILE', 'QUERY', 'REF'].find((name) => name === part);
  return (bytes, start, end, output) => {
    const schemeEnd = pass(LETTERS, bytes, start, end);
    const host = schemeEnd + 3;
    if (schemeEnd === start || host >= end || bytes[schemeEnd] !== COLON) return false;
    if (bytes[schemeEnd + 1] !== SLASH || bytes[schemeEnd + 2] !== SLASH) return false;
    const hostEnd = passHost(bytes, host, end);
    if (hostEnd < 0) return false;
    const path = hostEnd < end && bytes[hostEnd] === COLON ? pass(DIGITS, bytes, hostEnd + 1, end) : hostEnd;
    const pathEnd = path < end && bytes[path] === SLASH ? passEscaped(PATH_BYTES, bytes, path, end) : path;
    const hasQuery = pathEnd < end && bytes[pathEnd] === QUESTION;
    const queryEnd = hasQuery ? passEscaped(QUERY_BYTES, bytes, pathEnd + 1, end) : pathEnd;
    const hasFragment = queryEnd < end;
    if (hasFragment && (bytes[queryEnd] !== HASH || passEscaped(QUERY_BYTES, bytes, queryEnd + 1, end) < end))
      return false;

    if (wanted === 'PROTOCOL') output.appendBytes(bytes, start, schemeEnd);
    else if (wanted === 'HOST') output.appendBytes(bytes, host, hostEnd);
    else if (wanted === 'AUTHORITY') output.appendBytes(bytes, host, path);
    else if (wanted === 'PATH') output.appendBytes(bytes, path, pathEnd);
    else if (wanted === 'FILE') output.appendBytes(bytes, path, queryEnd);
    else if (prefix && hasQuery) appendParameter(prefix, bytes, pathEnd + 1, queryEnd, output);
    else if (wanted === 'QUERY' && hasQuery) output.appendBytes(bytes, pathEnd + 1, queryEnd);
    else if (wanted === 'REF' && hasFragment) output.appendBytes(bytes, queryEnd + 1, end);
    else output.append(null);
    return true;
  };
}
