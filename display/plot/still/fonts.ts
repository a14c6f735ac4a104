import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as OpenType from 'opentype.js';

const require = createRequire(import.meta.url);
const fontFile = (style: string): Buffer =>
  readFileSync(require.resolve(`@expo-google-fonts/open-sans/${style}/OpenSans_${style}.ttf`));
const OWN_FONTS = ['400Regular', '700Bold'].map(fontFile);
const font = (require('opentype.js') as typeof OpenType).parse(Uint8Array.from(OWN_FONTS[0]).buffer);

/** Fonts of wide coverage on the systems that have no fontconfig. */
const SYSTEM_FONTS = [
  '/System/Library/Fonts/Supplemental/Arial Unicode.ttf',
  ...['segoeui.ttf', 'msyh.ttc', 'malgun.ttf', 'Nirmala.ttf', 'seguisym.ttf'].map((name) =>
    join(process.env.WINDIR ?? '/Windows', 'Fonts', name),
  ),
];

/** In ems. */
export const ASCENT = font.ascender / font.unitsPerEm;
export const DESCENT = -font.descender / font.unitsPerEm;

/** In ems. A character that the font lacks is most often an ideograph, which is square. */
export function advanceOf(text: string): number {
  return [...text].reduce((sum, character) => {
    const glyph = font.charToGlyph(character);
    return sum + (glyph.index === 0 ? 1 : (glyph.advanceWidth ?? 0) / font.unitsPerEm);
  }, 0);
}

interface InstalledFont {
  readonly file: string;
  /** The first and last code point of each run that it has. */
  readonly ranges: readonly (readonly number[])[];
}

function listInstalled(): InstalledFont[] {
  try {
    const options = { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28 } as const;
    const lines = execFileSync(
      'fc-list',
      ['--format', '%{weight}\t%{file}\t%{charset}\n', ':outline=true:color=false:slant=0'],
      options,
    );
    const isPlain = ([weight, file]: string[]): number => Number(weight === '80') * 2 + Number(/sans/i.test(file));
    return lines
      .split('\n')
      .map((line) => line.split('\t'))
      .filter(([, file]) => /\.(tt[fc]|ot[fc])$/i.test(file))
      .sort((one, other) => isPlain(other) - isPlain(one))
      .map(([, file, charset]) => ({
        file,
        ranges: charset.split(' ').map((run) => run.split('-').map((code) => parseInt(code, 16))),
      }));
  } catch {
    return [];
  }
}

let installed: InstalledFont[] | undefined;

/** The fonts to draw an image's text with, and the characters that none of them is known to have. */
export function fontsFor(svg: string): { fontBuffers: Uint8Array[]; missing: string } {
  const lacking = [...new Set(svg.match(/[^\0-~\p{C}\p{Z}\p{Variation_Selector}]/gu))].filter(
    (character) => font.charToGlyph(character).index === 0,
  );
  if (lacking.length === 0) return { fontBuffers: OWN_FONTS, missing: '' };
  const fonts = (installed ??= listInstalled());
  const found = lacking.map((character) => {
    const code = character.codePointAt(0)!;
    return fonts.find(({ ranges }) => ranges.some(([first, last = first]) => code >= first && code <= last))?.file;
  });
  const fallbacks = found.includes(undefined) ? SYSTEM_FONTS.filter((file) => existsSync(file)) : [];
  const files = new Set([...found.filter((file) => file !== undefined), ...fallbacks]);
  return {
    fontBuffers: [...OWN_FONTS, ...[...files].map((file) => readFileSync(file))],
    missing: fallbacks.length > 0 ? '' : lacking.filter((_, index) => !found[index]).join(''),
  };
}
