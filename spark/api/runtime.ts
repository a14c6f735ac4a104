import { AsyncLocalStorage } from 'node:async_hooks';
import { untilStopped } from '../../display/stop-signal.js';
import { EmbeddedEngine } from '../embedded/engine.js';
import type { Cluster } from '../plan/cluster.js';
import type { Command, TableInfo } from '../plan/command.js';
import type { Engine, ExecuteOptions, ProvisionalSchema, Result } from '../plan/engine.js';
import { SparkError, stopped } from '../plan/errors.js';
import type { Functions, Relation } from '../plan/relation.js';
import { REMOTE, Settings } from '../plan/settings.js';
import type { StructType } from '../plan/types.js';
import { ViewCatalog } from './catalog/views.js';
import { StorageLevel } from './storage-level.js';

/** A command that has started. `reported` says that an action has thrown its error. */
interface StartedCommand {
  readonly done: Promise<unknown>;
  reported: boolean;
}

/** A command may read an RDD, which must not wait for that same command. */
const insideCommand = new AsyncLocalStorage<Runtime>();

/** What one session holds: its settings, its views and its engine. */
export class Runtime {
  readonly settings = new Settings();
  readonly views = new ViewCatalog();
  /** Replaced, and never changed, so that a plan can hold the one that it was made with. */
  functions: Functions = new Map();
  #current: { readonly remote: string; readonly engine: Promise<Engine> } | undefined;
  #commands: StartedCommand[] = [];
  #storageLevels = new WeakMap<Relation, StorageLevel>();
  #stopped = false;

  get stopped(): boolean {
    return this.#stopped;
  }

  checkRunning(): void {
    if (this.#stopped) {
      throw new SparkError(
        'NO_ACTIVE_SESSION',
        'This Spark session has been stopped. SparkSession.builder.getOrCreate() starts a new one.',
      );
    }
  }

  get isCluster(): boolean {
    return Boolean(this.settings.get(REMOTE));
  }

  /** The engine of a session that `isCluster`. */
  async cluster(): Promise<Cluster> {
    return (await this.ready()) as Cluster;
  }

  async schema(plan: Relation): Promise<StructType> {
    return (await this.ready()).schema(plan);
  }

  /** It does not wait for commands, and gives nothing while one is running. */
  async knownSchema(plan: Relation): Promise<StructType | undefined> {
    if (this.#stopped || this.#commands.length > 0) return undefined;
    return this.#openEngine()
      .then((engine) => engine.knownSchema(plan))
      .catch(() => undefined);
  }

  /** Like `knownSchema`, it gives nothing while a command is running, which may be writing the very file. */
  async peekSchema(plan: Relation): Promise<ProvisionalSchema | undefined> {
    if (this.#stopped || this.#commands.length > 0) return undefined;
    return this.#openEngine()
      .then((engine) => engine.peekSchema(plan))
      .catch(() => undefined);
  }

  /** The stored tables. It does not wait for commands, so it never takes the error of one. */
  async knownTables(): Promise<TableInfo[]> {
    return (await this.#current?.engine)?.tables() ?? [];
  }

  async execute(plan: Relation, options?: ExecuteOptions): Promise<Result> {
    return (await this.ready()).execute(plan, options);
  }

  storageLevel(plan: Relation): StorageLevel {
    return this.#storageLevels.get(plan) ?? StorageLevel.NONE;
  }

  setCached(plan: Relation, isCached: boolean, level = StorageLevel.MEMORY_AND_DISK_DESER): void {
    this.#storageLevels.set(plan, isCached ? level : StorageLevel.NONE);
    this.#tellEngine((engine) => engine.setCached(plan, isCached));
  }

  clearCache(): void {
    this.#storageLevels = new WeakMap();
    this.#tellEngine((engine) => engine.clearCache());
  }

  /** Runs a command after those before it. Later actions wait for it, and the next one throws its error. */
  startCommand<Outcome>(run: (engine: Engine) => Promise<Outcome>): Promise<Outcome> {
    const earlier = Promise.allSettled(this.#commands.map(({ done }) => done));
    const done = untilStopped(
      earlier.then(async () => insideCommand.run(this, run, await this.#openEngine())),
      stopped,
    );
    done.catch(() => undefined);
    this.#commands.push({ done, reported: false });
    return done;
  }

  /** Runs a command whose caller gets its error. Later actions wait for it. */
  async runCommand(command: Command): Promise<void> {
    const done = untilStopped(
      this.ready().then((engine) => insideCommand.run(this, () => engine.run(command))),
      stopped,
    );
    this.#commands.push({ done, reported: true });
    await done.finally(() => (this.#commands = this.#commands.filter((other) => other.done !== done)));
  }

  /** Waits for the commands that have started, and throws the first error that no action has thrown yet. */
  async settle(): Promise<void> {
    if (insideCommand.getStore() === this) return;
    for (const command of [...this.#commands]) {
      try {
        await command.done;
      } catch (error) {
        if (command.reported) continue;
        command.reported = true;
        throw error;
      } finally {
        this.#commands = this.#commands.filter((other) => other !== command);
      }
    }
  }

  /** The engine, once every earlier command has ended. */
  async ready(): Promise<Engine> {
    await this.settle();
    return this.#openEngine();
  }

  /** The session counts as stopped at once, so that a new one can start on the next line. */
  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#closeEngine();
  }

  async #closeEngine(): Promise<void> {
    const opened = this.#current?.engine;
    this.#current = undefined;
    await (await opened?.catch(() => undefined))?.close();
  }

  /** An engine that cannot start says so at the next action. */
  #tellEngine(tell: (engine: Engine) => void): void {
    this.#openEngine().then(tell, () => undefined);
  }

  /** A change of `spark.remote` moves the session. Its views are on the client, so they come along. */
  #openEngine(): Promise<Engine> {
    this.checkRunning();
    const remote = this.settings.get(REMOTE) ?? '';
    if (!remote) this.settings.checkForEmbedded();
    if (this.#current?.remote !== remote) {
      void this.#closeEngine();
      this.#current = { remote, engine: this.#startEngine() };
    }
    return this.#current.engine;
  }

  async #startEngine(): Promise<Engine> {
    const { settings, views } = this;
    const local = new EmbeddedEngine(settings, () => views.names());
    if (!this.isCluster) return local;
    const [{ ConnectEngine }, { LIBRARY }] = await Promise.all([
      import('../connect/engine.js'),
      import('./cluster/library.js'),
    ]);
    return new ConnectEngine({ settings, local, library: LIBRARY, views: () => views.all() });
  }
}
