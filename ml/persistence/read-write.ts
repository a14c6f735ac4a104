import { SparkSession } from '../../spark/index.js';
import type { Params } from '../params/params.js';
import type { SavableClass } from './contents.js';

/** Saves a stage, a model or a pipeline. */
export class MLWriter {
  readonly #stage: Params;
  #overwrite = false;
  #session: SparkSession | undefined;

  /** @internal */
  constructor(stage: Params) {
    this.#stage = stage;
  }

  /** Lets `save` replace what is at the path. */
  overwrite(): this {
    this.#overwrite = true;
    return this;
  }

  /** Writes through this session, in place of the active one. */
  session(session: SparkSession): this {
    this.#session = session;
    return this;
  }

  /** Writes a folder in Spark's layout, whole or not at all. */
  async save(path: string): Promise<void> {
    const { saveStage } = await import('./save.js');
    await saveStage(this.#stage, path, this.#overwrite, this.#session ?? SparkSession.builder.getOrCreate());
  }
}

/** Loads a stage, a model or a pipeline. */
export class MLReader<Loaded> {
  readonly #expected: { prototype: Loaded };
  #session: SparkSession | undefined;

  /** @internal */
  constructor(expected: { prototype: Loaded }) {
    this.#expected = expected;
  }

  /** Reads through this session, in place of the active one. */
  session(session: SparkSession): this {
    this.#session = session;
    return this;
  }

  /** Loads a folder that was saved here or by Spark. */
  async load(path: string): Promise<Loaded> {
    // The loader knows every class, and every class knows this file.
    const { loadStage } = await import('./load.js');
    const session = this.#session ?? SparkSession.builder.getOrCreate();
    return (await loadStage(path, session, this.#expected as unknown as SavableClass)) as Loaded;
  }
}
