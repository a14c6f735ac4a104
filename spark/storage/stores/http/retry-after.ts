import { setTimeout } from 'node:timers/promises';
import { progress } from '../../../../display/progress.js';
import { stopSignal } from '../../../../display/stop-signal.js';
import { counted } from '../../../../display/wording.js';
import { SparkError, stopped } from '../../../plan/errors.js';

const BUSY_STATUSES = [429, 503];
const MAX_WAITS = 10;
const MAX_SECONDS = 600;
const QUIET_SECONDS = 2;

interface Answer {
  readonly status: number;
  readonly headers: { get(name: string): string | null | undefined };
}

/** The oldest of HTTP's three forms of date names no zone, and means GMT as the others do. */
const timeOf = (date: string | null | undefined): number =>
  date && /\d:\d\d:\d\d/.test(date) ? Date.parse(date.endsWith('GMT') ? date : `${date} GMT`) : NaN;

/** How long a busy server asks its client to wait. A date is read against the server's own clock. */
export function secondsToWait({ status, headers }: Answer): number | undefined {
  const value = headers.get('retry-after')?.trim();
  if (!value || !BUSY_STATUSES.includes(status)) return undefined;
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value);
  const seconds = (timeOf(value) - (timeOf(headers.get('date')) || Date.now())) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

/** Sends a request again for as long as the server says when to, up to ten minutes. Stop ends the wait. */
export async function obeyingRetryAfter<Reply extends Answer>(
  host: string,
  send: () => Promise<Reply>,
  drop: (reply: Reply) => unknown,
): Promise<Reply> {
  const signal = stopSignal();
  for (let waits = 0, total = 0; ; waits++) {
    const reply = await send();
    const seconds = secondsToWait(reply);
    if (seconds === undefined) return reply;
    await drop(reply);
    const asked = `${host} is busy (status ${reply.status}), and asks for a wait of ${counted(Math.ceil(seconds), 'second')}`;
    total += seconds;
    if (waits === MAX_WAITS || total > MAX_SECONDS)
      throw new SparkError('STORAGE_REQUEST_FAILED', `${asked}. Try again later.`);
    const bar = seconds > QUIET_SECONDS ? progress(asked) : undefined;
    try {
      await setTimeout(1000 * seconds, undefined, { signal });
    } catch {
      throw stopped();
    } finally {
      bar?.done();
    }
  }
}
