import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { isInAsyncHook, resumeAsyncHooks, suspendAsyncHooks, trackAsyncHooks } from './async-contexts.js';
import { BEFORE_TERMINATION, HANDSHAKE, Handshake, STOP, StopState } from './stop-state.js';

const MOST_HANDSHAKE_MILLISECONDS = 1000;

const state = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));

/** Whether a Stop has been asked for, and is yet to be heard. */
export function isStopOnItsWay(): boolean {
  return Atomics.load(state, STOP) !== StopState.heard;
}

/** Stop may have ended a `require`, and Node would hand out that half of a module from then on. */
function forgetHalfLoadedModules(): void {
  const { cache } = createRequire(import.meta.url);
  for (const [file, module] of Object.entries(cache)) if (module?.loaded === false) delete cache[file];
}

/** The watchdog calls this in the middle of whatever the main thread is running. */
function prepareForTermination(isLastTry: boolean): void {
  const isSafe = isLastTry || !isInAsyncHook();
  if (isSafe) suspendAsyncHooks();
  Atomics.store(state, HANDSHAKE, isSafe ? Handshake.safe : Handshake.unsafe);
  Atomics.notify(state, HANDSHAKE);
  // This spins, since the code that it has interrupted may be in `Atomics.wait`, which does not nest.
  const deadline = performance.now() + MOST_HANDSHAKE_MILLISECONDS;
  while (Atomics.load(state, HANDSHAKE) === Handshake.safe && performance.now() < deadline);
}

/** Starts the watchdog. `onStop` is called with the cell's id, once no code of the user's is running. */
export function listenForStop(onStop: (cellId: number) => void): void {
  trackAsyncHooks();
  Object.defineProperty(globalThis, BEFORE_TERMINATION, { value: prepareForTermination });
  const watchdog = new Worker(new URL('watchdog.js', import.meta.url), {
    workerData: state,
    execArgv: [],
    trackUnmanagedFds: false,
    resourceLimits: { maxYoungGenerationSizeMb: 1 },
  });
  watchdog.on('message', (cellId: number | undefined) => {
    if (cellId === undefined) return;
    if (Atomics.compareExchange(state, STOP, StopState.asked, StopState.heard) !== StopState.asked) return;
    Atomics.notify(state, STOP);
    forgetHalfLoadedModules();
    resumeAsyncHooks(() => onStop(cellId));
  });
}
