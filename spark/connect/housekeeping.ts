import { silently } from '../../display/output.js';
import { alsoStoppedBy } from '../../display/stop-signal.js';

const LIMIT_MILLISECONDS = 30_000;

/** Runs a clean-up that the user did not ask for. It shows nothing, never fails, and does not wait out an outage. */
export async function housekeeping(work: () => Promise<unknown>): Promise<void> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), LIMIT_MILLISECONDS).unref();
  await silently(() => alsoStoppedBy(limit.signal, work)).catch(() => undefined);
  clearTimeout(timer);
}
