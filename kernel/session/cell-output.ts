import { AsyncLocalStorage } from 'node:async_hooks';
import { escapeHtml } from '../../display/html.js';
import { type MimeBundle, setOutput } from '../../display/output.js';
import { sendEvent } from './channel.js';
import type { CellOutput } from './messages.js';
import { describeError } from './traceback.js';

const owner = new AsyncLocalStorage<number>();
let latestCellId = 0;
/** Set while a bundle is still being made. Later output waits behind it. */
let backlog: Promise<void> | undefined;

/** Runs a cell's code. Whatever it starts prints to that cell, however late. */
export function runAsCell<Result>(cellId: number, work: () => Result): Result {
  latestCellId = cellId;
  return owner.run(cellId, work);
}

export function emit(output: CellOutput | Promise<CellOutput | undefined>): void {
  const cellId = owner.getStore() ?? latestCellId;
  if (!backlog && !(output instanceof Promise)) return sendEvent({ kind: 'output', cellId, output });
  const settled = Promise.resolve(output).catch((error: unknown): CellOutput => ({
    type: 'error',
    content: describeError(error),
  }));
  const sent: Promise<void> = Promise.all([settled, backlog]).then(([ready]) => {
    if (backlog === sent) backlog = undefined;
    if (ready) sendEvent({ kind: 'output', cellId, output: ready });
  });
  backlog = sent;
}

/** Waits until all output so far has been sent. */
export async function drainOutput(): Promise<void> {
  while (backlog) await backlog;
}

function capture(name: 'stdout' | 'stderr'): void {
  const decoder = new TextDecoder();
  process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    emit({
      type: 'stream',
      content: { name, text: typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true }) },
    });
    const callback = rest.find((argument) => typeof argument === 'function');
    if (callback) process.nextTick(callback);
    return true;
  };
}

/** Sends what the process prints and displays to the notebook. */
export function captureOutput(): void {
  capture('stdout');
  capture('stderr');
  setOutput({
    isLive: true,
    show(bundle, { id, update, metadata = {} } = {}) {
      const message = (data: MimeBundle): CellOutput => ({
        type: update ? 'update_display_data' : 'display_data',
        content: { data, metadata, transient: id === undefined ? undefined : { display_id: id } },
      });
      emit(bundle instanceof Promise ? bundle.then(message) : message(bundle));
    },
    clear: (wait) => emit({ type: 'clear_output', content: { wait } }),
    notice(text) {
      this.show({
        'text/html': `<div class="tex2jax_ignore mathjax_ignore" style="opacity:0.7">${escapeHtml(text)}</div>`,
        'text/plain': text,
      });
    },
  });
}
