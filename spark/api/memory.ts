import { totalmem } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { grouped } from '../../display/wording.js';
import { SparkError } from '../plan/errors.js';

/** Beyond this share of the heap, an array's next growth could end the process. */
const USABLE_SHARE = 0.7;
/** V8 ends the process when an array grows much past this. */
const MOST_ROWS = 100_000_000;

let collectGarbage: (() => void) | undefined;

function hasRoom(moreBytes: number): boolean {
  const { used_heap_size: used, heap_size_limit: limit, external_memory: external } = getHeapStatistics();
  return (
    used + moreBytes < USABLE_SHARE * limit &&
    used + external + moreBytes < USABLE_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity)
  );
}

/** Throws once a result that is being collected no longer fits, since running out of heap cannot be caught. */
export function checkRoomFor(rowCount: number, moreBytes = 0): void {
  if (rowCount <= MOST_ROWS) {
    if (hasRoom(moreBytes)) return;
    if (!collectGarbage) setFlagsFromString('--expose-gc');
    (collectGarbage ??= runInNewContext('gc') as () => void)();
    // With only a little room the next batch would collect garbage again.
    if (hasRoom(moreBytes + 0.05 * getHeapStatistics().heap_size_limit)) return;
  }
  const message = `The result does not fit in memory: it was full after ${grouped(rowCount)} rows. Take fewer with limit(n), or go through them with toLocalIterator().`;
  throw new SparkError('UNABLE_TO_ACQUIRE_MEMORY', message);
}
