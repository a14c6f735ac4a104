import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';

const NEVER = new AbortController().signal;

const narrowed = new AsyncLocalStorage<AbortSignal>();

let source = (): AbortSignal => NEVER;

/** Aborts when the user stops the cell that is calling. Long work takes it as it starts, and ends when it aborts. */
export function stopSignal(): AbortSignal {
  const signal = narrowed.getStore() ?? source();
  // Many downloads listen at once, which is no leak.
  setMaxListeners(0, signal);
  return signal;
}

/** Runs work that ends when `signal` aborts, as it does on Stop. */
export function alsoStoppedBy<Result>(signal: AbortSignal, work: () => Result): Result {
  return narrowed.run(AbortSignal.any([stopSignal(), signal]), work);
}

/** A kernel calls this. In a script nothing is ever stopped. */
export function setStopSignalSource(replacement: () => AbortSignal): void {
  source = replacement;
}

/** For work that later cells wait on. Stop may end its code outright, and its own promise would then never settle. */
export function untilStopped<Result>(work: Promise<Result>, error: () => Error): Promise<Result> {
  const signal = stopSignal();
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(error());
    signal.addEventListener('abort', stop);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}
