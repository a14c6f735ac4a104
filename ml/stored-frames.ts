import { stopSignal } from '../display/stop-signal.js';
import type { DataFrame } from '../spark/index.js';
import { SparkError } from '../spark/plan/errors.js';
import { namesColumn } from './input-columns.js';
import type { ParamMap, Params } from './params/params.js';

const COLUMN_PARAM = /Cols?$/;

/** The columns that the params of some stages name, and those that settings for them name. */
export function columnsNamedBy(stages: readonly Params[], settings: readonly ParamMap[] = []): string[] {
  const given = [...stages.flatMap((stage) => stage.withNested()).map((stage) => stage.extractParamMap()), ...settings];
  return given
    .flatMap((map) => [...map])
    .flatMap(([{ name }, value]) => (COLUMN_PARAM.test(name) ? value : []))
    .filter((name) => typeof name === 'string');
}

const storedFrames = new WeakSet<DataFrame>();

/**
 * Rows that several fits read, computed once. They are in the engine's cache, which spills to disk. Once they are
 * released a frame still works, as a model's summary needs: it computes its rows again.
 */
export class StoredFrames {
  readonly #keys = new Set<DataFrame>();
  readonly #stop = stopSignal();

  /** Runs work, and releases what it has stored however it ends. */
  static async during<Result>(work: (stored: StoredFrames) => Promise<Result>): Promise<Result> {
    const stored = new StoredFrames();
    const release = (): void => stored.release();
    // A kernel's Stop may skip the `finally`.
    stored.#stop.addEventListener('abort', release);
    try {
      return await work(stored);
    } finally {
      stored.#stop.removeEventListener('abort', release);
      release();
    }
  }

  /**
   * The same frame, with those of its columns that have these names stored. A query that reads any other column computes
   * all that it reads. `isSampled` also stores what a random split of the frame reads.
   */
  async add(frame: DataFrame, names: readonly string[], isSampled = false): Promise<DataFrame> {
    if (frame.sparkSession.runtime.isCluster || frame.is_cached || storedFrames.has(frame)) return frame;
    const key = frame.select('*');
    const keeps = (column: string): boolean => names.some((name) => namesColumn(name, column));
    const stored = frame.next({ kind: 'mlStore', input: frame.plan, cacheId: key.plan.frameId!, keeps, isSampled });
    this.#keys.add(key.cache());
    try {
      await stored.count();
    } catch (error) {
      this.#keys.delete(key.unpersist());
      // The failing value may be one that no fit reads. If one does, it gives the error itself.
      if (this.#stop.aborted || !(error instanceof SparkError)) throw error;
      return frame;
    }
    storedFrames.add(stored);
    return stored;
  }

  release(): void {
    for (const key of this.#keys) key.unpersist();
    this.#keys.clear();
  }
}
