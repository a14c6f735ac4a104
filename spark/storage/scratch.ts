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

/** Never throws: Windows may hold a file in it open. What stays is removed when the kernel ends. */
export function removeTemporary(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // The work that used it has succeeded or failed for reasons of its own.
  }
}

export function removeScratch(prefix: string): void {
  for (const name of temporaryNames()) if (name.startsWith(prefix)) removeTemporary(join(tmpdir(), name));
}
