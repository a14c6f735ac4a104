/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
export function escapeFormula(text: string): string {
  return /^([\s\0-\x1f]*[=+\-@＝＋－＠]|[\t\r])/.test(text) ? `'${text}` : text;
}
