/** One line of the report. */
export interface Finding {
  readonly subject: string;
  readonly text: string;
  /** What to do about it. Only a fault has one. */
  readonly remedy?: string;
}

export function firstLine(error: unknown): string {
  return String((error as Error).message).split('\n')[0];
}
