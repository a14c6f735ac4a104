import { eastAsianWidthType } from 'get-east-asian-width';

/** How many cells of a fixed-width font a text fills. As in Spark, only East Asian characters count double. */
export function textWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = text.length;
  for (const character of text) {
    const code = character.codePointAt(0)!;
    const isEastAsian = code <= 0xffff && (code < 0x2000 || code >= 0x2e80);
    if (isEastAsian && ['wide', 'fullwidth'].includes(eastAsianWidthType(code))) width++;
  }
  return width;
}

export function padTo(text: string, width: number, side: 'left' | 'right'): string {
  const padding = ' '.repeat(Math.max(0, width - textWidth(text)));
  return side === 'left' ? padding + text : text + padding;
}

/** Lines of cells, in columns that line up. `side` is where each column's padding goes. */
export function alignedLines(
  lines: readonly (readonly string[])[],
  sides: readonly ('left' | 'right')[] = [],
): string[] {
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => textWidth(line[column]))));
  return lines.map((line) =>
    line
      .map((cell, column) => padTo(cell, widths[column], sides[column] ?? 'right'))
      .join('  ')
      .trimEnd(),
  );
}
