import { writeSync } from 'node:fs';
import { EVENT_DESCRIPTOR, type SessionEvent } from './messages.js';

export function sendEvent(event: SessionEvent): void {
  const bytes = Buffer.from(`${JSON.stringify(event)}\n`);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(EVENT_DESCRIPTOR, bytes, written);
    } catch (error) {
      // Any other fault means that the supervisor is gone.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') process.exit(1);
    }
  }
}
