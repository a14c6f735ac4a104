import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { resumeAsyncHooks, suspendAsyncHooks, trackAsyncHooks } from './async-contexts.js';
import { BEFORE_TERMINATION, StopState } from './stop-state.js';

const state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/** Whether a Stop has been asked for, and is yet to be heard. */
export function isStopOnItsWay(): boolean {
  return Atomics.load(state, 0) !== StopState.heard;
}

/** Stop may have ended a `require`, and Node would hand out that half of a module from then on. */
function forgetHalfLoadedModules(): void {
  const { cache } = createRequire(import.meta.url);
  for (const [file, module] of Object.entries(cache)) if (module?.loaded === false) delete cache[file];
}

/** Starts the watchdog. `onStop` is called with the cell's id, once no code of the user's is running. */
export function listenForStop(onStop: (cellId: number) => void): void {
  trackAsyncHooks();
  Object.defineProperty(globalThis, BEFORE_TERMINATION, { value: suspendAsyncHooks });
  const watchdog = new Worker(new URL('watchdog.js', import.meta.url), {
    workerData: state,
    execArgv: [],
    trackUnmanagedFds: false,
    resourceLimits: { maxYoungGenerationSizeMb: 1 },
  });
  watchdog.on('message', (cellId: number | undefined) => {
    if (cellId === undefined) return;
    if (Atomics.compareExchange(state, 0, StopState.asked, StopState.heard) !== StopState.asked) return;
    Atomics.notify(state, 0);
    forgetHalfLoadedModules();
    resumeAsyncHooks(() => onStop(cellId));
  });
}
