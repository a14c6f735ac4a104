import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import type * as Iconv from 'iconv-lite';
import { illegalArgument } from '../../plan/errors.js';

const require = createRequire(import.meta.url);

const MARKS: readonly (readonly [encoding: string, bytes: Buffer])[] = [
  ['UTF-32LE', Buffer.of(0xff, 0xfe, 0, 0)],
  ['UTF-32BE', Buffer.of(0, 0, 0xfe, 0xff)],
  ['UTF-8', Buffer.of(0xef, 0xbb, 0xbf)],
  ['UTF-16LE', Buffer.of(0xff, 0xfe)],
  ['UTF-16BE', Buffer.of(0xfe, 0xff)],
];

/** What Windows and Excel use in the Americas and western Europe. */
const USUAL_CODE_PAGE = 'windows-1252';

/** Its tables are large, and most files need none of them. */
export function codec(encoding: string): typeof Iconv {
  const iconv = require('iconv-lite') as typeof Iconv;
  if (!iconv.encodingExists(encoding))
    throw illegalArgument(
      `There is no encoding called ${JSON.stringify(encoding)}. Try UTF-8, UTF-16 or windows-1252.`,
    );
  return iconv;
}

export function isUtf8Name(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding);
}

/** The encoding that a file's first bytes declare, by a mark or by the zeros of UTF-16. */
export function declaredEncoding(head: Buffer): { encoding: string; markBytes: number } | undefined {
  const mark = MARKS.find(([, bytes]) => head.subarray(0, bytes.length).equals(bytes));
  if (mark) return { encoding: mark[0], markBytes: mark[1].length };
  const sample = head.subarray(0, 4096);
  const [even, odd] = [0, 1].map((parity) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length);
  if (Math.max(even, odd) < sample.length / 5 || Math.min(even, odd) > Math.max(even, odd) / 10) return undefined;
  return sample.length >= 4 ? { encoding: odd > even ? 'UTF-16LE' : 'UTF-16BE', markBytes: 0 } : undefined;
}

/** How many bytes at the end of a block start a UTF-8 character that the next block ends. */
export function unfinishedBytes(block: Buffer): number {
  for (let back = 1; back <= Math.min(3, block.length); back++) {
    const byte = block[block.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

/** Whether a block that is not valid UTF-8 is still mostly UTF-8, with a few bad bytes. */
export function isDamagedUtf8(block: Buffer): boolean {
  const text = block.toString();
  const bad = text.split('\ufffd').length - 1;
  return (text.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0) > 3 * bad;
}

/**
 * A code page for bytes that are not UTF-8. In western text an accent stands among plain letters. Only where such bytes
 * come in runs is it another script, which the detector tells apart well.
 */
export function guessCodePage(block: Buffer): string {
  const words = block.toString('latin1').match(/[\w@[-`{-~]*[\x80-\xff][\w@[-`{-~\x80-\xff]*/g) ?? [];
  const high = words.join('').replace(/\p{ASCII}/gu, '').length;
  const inRuns = words.flatMap((word) => word.match(/[\x80-\xff]{2,}/g) ?? []).join('').length;
  const guesses = (require('chardet') as typeof Chardet).analyse(Buffer.from(words.slice(0, 5000).join(' '), 'latin1'));
  const isWestern = (name: string): boolean => /^(ISO-8859-[19]|windows-125[24]|UTF-|ASCII)/.test(name);
  const guess = guesses.find(({ name }) => (inRuns > high / 2 ? !isWestern(name) : !name.startsWith('UTF')));
  const isSure =
    guess && (inRuns > high / 2 ? guess.confidence >= 10 : /8859-2|1250/.test(guess.name) && guess.confidence >= 40);
  return isSure && codec(USUAL_CODE_PAGE).encodingExists(guess.name) ? guess.name : USUAL_CODE_PAGE;
}

/** Undefined for bytes that are not UTF-8. */
export function decodeUtf8(block: Buffer): string | undefined {
  return isAscii(block) ? block.toString('latin1') : isUtf8(block) ? block.toString() : undefined;
}
