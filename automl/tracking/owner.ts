import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { RunRecord, RunStatus } from '../store/records.js';
import { isAlive } from '../../spark/storage/processes.js';

/** A run that has not ended this long after its time was up never will. */
const GRACE_MILLISECONDS = 600_000;

const machine = (): string => createHash('sha256').update(hostname()).digest('hex').slice(0, 12);

export function thisOwner(end: number): RunRecord['owner'] {
  return { machine: machine(), pid: process.pid, until: end + GRACE_MILLISECONDS };
}

/** A process that crashed left its run marked as running. */
export function statusOf({ status, owner }: RunRecord): RunStatus {
  if (status !== 'Running') return status;
  return Date.now() > owner.until || (owner.machine === machine() && !isAlive(owner.pid)) ? 'Interrupted' : status;
}
