// A thread of the session process. It hears Stop, and the end of the supervisor, while the main thread is busy.
import { Session } from 'node:inspector';
import { Socket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { endProcessGroup } from '../../magics/process-tree.js';
import { SCRATCH_PREFIX_VARIABLE, removeScratch } from '../../spark/storage/scratch.js';
import { STOP_DESCRIPTOR } from './messages.js';
import { BEFORE_TERMINATION, HANDSHAKE, Handshake, STOP, StopState } from './stop-state.js';

/** How long the main thread has to hear a Stop by itself, before whatever it is running is ended. */
const GRACE_MILLISECONDS = 200;
const NUDGE_MILLISECONDS = 50;
/** An endless loop inside an async hook never reaches a safe point. */
const MOST_TRIES = 200;

const state = workerData as Int32Array;

async function reachSafePoint(inspector: Session): Promise<void> {
  for (let tries = 1; ; tries++) {
    Atomics.store(state, HANDSHAKE, Handshake.asked);
    inspector.post('Runtime.evaluate', { expression: `${BEFORE_TERMINATION}(${tries >= MOST_TRIES})` });
    // Native code may keep it waiting, and meanwhile this thread must hear if the supervisor ends.
    while (Atomics.wait(state, HANDSHAKE, Handshake.asked, NUDGE_MILLISECONDS) === 'timed-out') await setTimeout(0);
    if (Atomics.load(state, HANDSHAKE) === Handshake.safe) return;
    await setTimeout(1);
  }
}

async function terminateMainThreadCode(): Promise<void> {
  const inspector = new Session();
  inspector.connectToMainThread();
  let isDone = false;
  await reachSafePoint(inspector);
  inspector.post('Runtime.terminateExecution', () => (isDone = true));
  Atomics.store(state, HANDSHAKE, Handshake.posted);
  // If the code has just ended by itself, the next code to run is ended instead. That had better be a nudge.
  for (await setTimeout(1); !isDone; await setTimeout(NUDGE_MILLISECONDS)) parentPort!.postMessage(undefined);
  inspector.disconnect();
}

async function stop(cellId: number): Promise<void> {
  for (;;) {
    Atomics.store(state, STOP, StopState.asked);
    parentPort!.postMessage(cellId);
    Atomics.wait(state, STOP, StopState.asked, GRACE_MILLISECONDS);
    if (Atomics.compareExchange(state, STOP, StopState.asked, StopState.terminating) === StopState.heard) return;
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
