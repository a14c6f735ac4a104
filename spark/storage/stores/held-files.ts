/**
 * On Windows and on network shares, a file cannot be renamed or removed while another program has it open, and nor can
 * a folder above it. Virus scanners and indexers open every new file for a moment.
 */
import { rm } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { output } from '../../../display/output.js';

const HELD_CODES = ['EPERM', 'EBUSY', 'EACCES'];
/** Five seconds in all. A lack of permission has the same codes, so the wait must end. */
const PAUSES_MILLISECONDS = [5, 15, 30, 50, 100, 200, 400, 800, 1400, 2000];

export function mayBeHeld(error: unknown): boolean {
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  // On Windows, a removed file stays in its folder until the last program has closed it.
  return HELD_CODES.includes(code) || (code === 'ENOTEMPTY' && syscall !== 'rename');
}

/** Tries an operation on files again while another program may be holding one. */
export async function retryWhileHeld<Result>(operation: () => Result | Promise<Result>): Promise<Result> {
  for (const pause of PAUSES_MILLISECONDS) {
    try {
      return await operation();
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
    }
    await setTimeout(pause);
  }
  return operation();
}

/** Blocks the thread, so it is only for a state that nothing else in this process may see. */
export function retryWhileHeldSync(operation: () => void): void {
  for (const pause of PAUSES_MILLISECONDS) {
    try {
      return operation();
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  return operation();
}

/** Removes a file or a folder that is no longer needed, and tells whether it has gone. A failure is only a notice. */
export async function discard(path: string): Promise<boolean> {
  try {
    await retryWhileHeld(() => rm(path, { recursive: true, force: true }));
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    output().notice(`${path} is no longer needed, but could not be removed (${code}).`);
    return false;
  }
}
