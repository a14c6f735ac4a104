const NEVER = new AbortController().signal;

let source = (): AbortSignal => NEVER;

/** Aborts when the user stops the cell that is calling. Long work takes it as it starts, and ends when it aborts. */
export function stopSignal(): AbortSignal {
  return source();
}

/** A kernel calls this. In a script nothing is ever stopped. */
export function setStopSignalSource(replacement: () => AbortSignal): void {
  source = replacement;
}
