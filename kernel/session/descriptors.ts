import { writeSync } from 'node:fs';

const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

/** Repeats a read or a write on a pipe to the supervisor until the pipe is ready for it. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (error instanceof RangeError) throw error;
      // Any other fault means that the supervisor is gone.
      if (!['EAGAIN', 'EINTR'].includes((error as NodeJS.ErrnoException).code!)) process.exit(1);
      Atomics.wait(NEVER_SET, 0, 0, 1);
    }
  }
}

/** Blocks until all is written, so a loop that prints cannot outrun the supervisor. */
export function writeAll(descriptor: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) written += whenReady(() => writeSync(descriptor, bytes, written));
}
