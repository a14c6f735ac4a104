import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A kernel sets this for its session, so that it can clear up after one that was killed. */
export const SCRATCH_PREFIX_VARIABLE = 'TYPESPARK_SCRATCH_PREFIX';

function temporaryNames(): string[] {
  try {
    return readdirSync(tmpdir());
  } catch {
    return [];
  }
}

/** A new path in the temporary folder. Nothing is there yet. */
export function scratchPath(): string {
  return join(tmpdir(), `${process.env[SCRATCH_PREFIX_VARIABLE] ?? 'typespark'}-${randomUUID()}`);
}

/** Never throws: the temporary folder may be missing, or Windows may hold a file in it open. */
export function removeScratch(prefix: string): void {
  for (const name of temporaryNames().filter((candidate) => candidate.startsWith(prefix))) {
    try {
      rmSync(join(tmpdir(), name), { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // The system clears its temporary folder in time.
    }
  }
}
