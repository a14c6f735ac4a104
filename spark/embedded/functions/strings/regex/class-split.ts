import type { ListBuilder, TextBuilder } from '../../../duckdb/builders.js';
import type { ByteFunction } from '../../bytewise.js';
import type { JavaPattern } from './pattern.js';

/** One class of characters, perhaps repeated, that holds either all characters beyond ASCII or none. */
const CLASS = /^(?:\\[dDsSwW]|[ ,;:](?=\+)|\[(?:[ -Z^-~]|\\[dDsSwWtnr]|\\[!-/:-@[-`{-~])+\])\+?$/;

/** `split` by a pattern such as `\s+` or `[,;]`. RE2 would start afresh for each piece, which takes most of its time. */
export function classSplit(source: string, pattern: JavaPattern): ByteFunction<ListBuilder> | undefined {
  if (!CLASS.test(source)) return undefined;
  const takesRuns = source.endsWith('+');
  const separates = Uint8Array.from({ length: 256 }, (_, byte) =>
    pattern.first(byte < 0x80 ? String.fromCharCode(byte) : '中') ? 1 : 0,
  );
  return (bytes, start, end, output) => {
    const pieces = output.elements as TextBuilder;
    for (let position = start; ;) {
      const piece = position;
      while (position < end && separates[bytes[position]] === 0) position++;
      pieces.appendBytes(bytes, piece, position);
      if (position++ === end) break;
      // A character's later bytes start with the bits 10.
      while (position < end && (takesRuns ? separates[bytes[position]] === 1 : bytes[position] >> 6 === 2)) position++;
    }
    output.endRow();
    return true;
  };
}
