export interface Match {
  readonly text: string;
  /** What JupyterLab picks its icon by. */
  readonly type: string;
  readonly signature?: string;
}

/** What may replace the text from `start` to `end`. */
export interface Completion {
  readonly start: number;
  readonly end: number;
  readonly matches: readonly Match[];
}

/** The candidates that start with what was typed: those in its letter case, or else those in any. */
export function startingWith(typed: string, candidates: readonly Match[], ignoresCase = false): Match[] {
  const seen = new Set<string>();
  const loose = candidates.filter(
    ({ text }) =>
      text.replace(/^`/, '').toLowerCase().startsWith(typed.replace(/^`/, '').toLowerCase()) &&
      !seen.has(text) &&
      seen.add(text),
  );
  const exact = loose.filter(({ text }) => text.startsWith(typed));
  return exact.length > 0 && !ignoresCase ? exact : loose;
}

/** Completes the text that `word` matches at the end of `before`. */
export function completing(
  before: string,
  word: RegExp,
  candidates: readonly Match[],
  ignoresCase = false,
): Completion {
  const typed = word.exec(before.slice(before.lastIndexOf('\n') + 1).slice(-200))?.[0] ?? '';
  return {
    start: before.length - typed.length,
    end: before.length,
    matches: startingWith(typed, candidates, ignoresCase),
  };
}
