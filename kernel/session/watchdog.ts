// A thread of the session process. It hears Stop, and the end of the supervisor, while the main thread is busy.
import { Session } from 'node:inspector';
import { Socket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { endProcessGroup } from '../../magics/process-tree.js';
import { SCRATCH_PREFIX_VARIABLE, removeScratch } from '../../spark/storage/scratch.js';
import { STOP_DESCRIPTOR } from './messages.js';
import { BEFORE_TERMINATION, StopState } from './stop-state.js';

/** How long the main thread has to hear a Stop by itself, before whatever it is running is ended. */
const GRACE_MILLISECONDS = 200;
const NUDGE_MILLISECONDS = 50;

const state = workerData as Int32Array;

async function terminateMainThreadCode(): Promise<void> {
  const inspector = new Session();
  inspector.connectToMainThread();
  let isDone = false;
  inspector.post('Runtime.evaluate', { expression: `${BEFORE_TERMINATION}()` });
  inspector.post('Runtime.terminateExecution', () => (isDone = true));
  // If the code has just ended by itself, the next code to run is ended instead. That had better be a nudge.
  for (await setTimeout(1); !isDone; await setTimeout(NUDGE_MILLISECONDS)) parentPort!.postMessage(undefined);
  inspector.disconnect();
}

async function stop(cellId: number): Promise<void> {
  for (;;) {
    Atomics.store(state, 0, StopState.asked);
    parentPort!.postMessage(cellId);
    Atomics.wait(state, 0, StopState.asked, GRACE_MILLISECONDS);
    if (Atomics.compareExchange(state, 0, StopState.asked, StopState.terminating) === StopState.heard) return;
    await terminateMainThreadCode();
  }
}

function endSession(): void {
  removeScratch(process.env[SCRATCH_PREFIX_VARIABLE]!);
  endProcessGroup(process.pid);
}

let stops = Promise.resolve();
new Socket({ fd: STOP_DESCRIPTOR, readable: true, writable: false })
  .on('data', (lines) => {
    const cellId = Number(String(lines).trim().split('\n').at(-1));
    stops = stops.then(() => stop(cellId));
  })
  .on('error', () => undefined)
  .on('close', () => void setTimeout(GRACE_MILLISECONDS).then(endSession));
