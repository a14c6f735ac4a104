/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
export function escapeFormula(text: string): string {
  return /^([\s\p{Cc}]*[=+\-@＝＋－＠]|[\t\r])/u.test(text) ? `'${text}` : text;
}
