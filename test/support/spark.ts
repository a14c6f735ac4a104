import { afterAll, vi } from 'vitest';
import { output, setOutput } from '../../display/output.js';
import { SparkSession } from '../../spark/index.js';

/** A session in UTC for the tests of one file. */
export function useSpark() {
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  afterAll(() => spark.stop());
  return spark;
}

export const valuesOf = async (frame) => (await frame.collect()).map((row) => Object.values(row));

/** What an action prints. */
export async function printedBy(action) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  try {
    await action();
    return log.mock.calls.map(([text]) => text).join('\n');
  } finally {
    log.mockRestore();
  }
}

/** The notices that an action gives, and its result. */
export async function withNotices(action) {
  const [sink, notices] = [output(), []];
  setOutput({ ...sink, notice: (text) => notices.push(text) });
  try {
    return { result: await action(), notices };
  } finally {
    setOutput(sink);
  }
}
