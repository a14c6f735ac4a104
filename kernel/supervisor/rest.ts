import { saveCodeCache } from '../compiler/typescript.js';

const REST_MILLISECONDS = 3000;
/** Less growth than this is not worth the pause of a full collection. */
const LEAST_GROWTH_BYTES = 32 * 2 ** 20;

/** Asks as a debugger does, since that also shrinks the heap. V8 by itself keeps what a busy moment needed. */
async function giveBackMemory(): Promise<void> {
  const inspector = new (await import('node:inspector/promises')).Session();
  inspector.connect();
  await inspector.post('HeapProfiler.collectGarbage').finally(() => inspector.disconnect());
}

/** What the supervisor does once no cell has come for a while. */
export class Rest {
  #timer: NodeJS.Timeout | undefined;
  #hasSaved = false;
  #restingBytes = 0;

  postpone(): void {
    if (this.#timer) this.#timer.refresh();
    else this.#timer = setTimeout(() => void this.#tidy(), REST_MILLISECONDS).unref();
  }

  async #tidy(): Promise<void> {
    // By now the cache holds what cells need.
    if (!this.#hasSaved) saveCodeCache();
    this.#hasSaved = true;
    if (process.memoryUsage.rss() - this.#restingBytes < LEAST_GROWTH_BYTES) return;
    await giveBackMemory().catch(() => undefined);
    this.#restingBytes = process.memoryUsage.rss();
  }
}
