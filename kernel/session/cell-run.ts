import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import { setStopSignalSource } from '../../display/stop-signal.js';
import { STOP_CHECK } from '../compiler/hooks.js';

/** What ends the code of a cell that the user stopped. */
export class Interrupted extends Error {
  override readonly name = 'Interrupted';

  constructor() {
    super('The cell was stopped.');
  }
}

const owner = new AsyncLocalStorage<CellRun>();
let latest: CellRun;

/** One run of a cell. Whatever its code starts belongs to it, however late that prints or ends. */
export class CellRun {
  readonly id: number;
  readonly label: string;
  /** Text for the front end's pager. */
  readonly pages: string[] = [];
  /** What must happen when the cell ends, even if Stop skips every `finally`. */
  readonly cleanups = new Set<() => void>();
  /** Takes over some of what the cell prints, and says whether it has. */
  printer: ((text: string) => boolean) | undefined;
  isLocal = false;
  compileMilliseconds = 0;
  readonly #controller = new AbortController();

  constructor(id: number, label: string) {
    this.id = id;
    this.label = label;
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  enter<Result>(work: () => Result): Result {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- code that lost its context prints here
    latest = this;
    return owner.run(this, work);
  }

  stop(): void {
    this.#controller.abort(new Interrupted());
  }
}

latest = new CellRun(0, '');
const NO_RUN = latest;

/** The cell whose code is calling, if that is known. */
export function callingRun(): CellRun | undefined {
  return owner.getStore();
}

export function currentRun(): CellRun {
  return owner.getStore() ?? latest;
}

/**
 * Ends the calling code if its cell has been stopped. Code from a later cell is spared: it only inherited that cell
 * from something long-lived, such as a connection.
 */
function checkStop(writtenIn: number): void {
  const run = owner.getStore();
  if (run && run.id >= writtenIn) run.signal.throwIfAborted();
}

export function watchForStop(): void {
  Object.defineProperty(globalThis, STOP_CHECK, { value: checkStop });
  setStopSignalSource(() => (owner.getStore() ?? NO_RUN).signal);
}
