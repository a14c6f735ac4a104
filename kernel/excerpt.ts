/** A line of a cell with carets under a stretch of it. Lines count from 1 and columns from 0. */
export function excerpt(text: string, line: number, column: number, length = 1): string[] {
  const source = (text.split('\n')[line - 1] ?? '').trimEnd();
  const gutter = `      ${line} | `;
  const indent = ' '.repeat(gutter.length) + source.slice(0, column).replace(/[^\t]/g, ' ');
  return [gutter + source, indent + '^'.repeat(Math.max(1, Math.min(length, source.length - column)))];
}
