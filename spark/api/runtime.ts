import { AsyncLocalStorage } from 'node:async_hooks';
import { untilStopped } from '../../display/stop-signal.js';
import { EmbeddedEngine } from '../embedded/engine.js';
import type { Command, TableInfo } from '../plan/command.js';
import type { Engine, Result } from '../plan/engine.js';
import { SparkError, stopped } from '../plan/errors.js';
import type { Functions, Relation } from '../plan/relation.js';
import { REMOTE, Settings } from '../plan/settings.js';
import type { StructType } from '../plan/types.js';
import { ViewCatalog } from './catalog/views.js';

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
  #engine: Engine | undefined;
  #commands: StartedCommand[] = [];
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
    if (this.settings.get(REMOTE)) {
      throw new SparkError(
        'UNSUPPORTED_FEATURE',
        `${REMOTE} is set, but this version runs on the embedded engine alone. Unset it, and SPARK_REMOTE.`,
      );
    }
  }

  async schema(plan: Relation): Promise<StructType> {
    return (await this.ready()).schema(plan);
  }

  /** It does not wait for commands, and gives nothing while one is running. */
  async knownSchema(plan: Relation): Promise<StructType | undefined> {
    if (this.#stopped || this.#commands.length > 0) return undefined;
    return this.#openEngine()
      .knownSchema(plan)
      .catch(() => undefined);
  }

  /** The stored tables. It does not wait for commands, so it never takes the error of one. */
  async knownTables(): Promise<TableInfo[]> {
    return (await this.#engine?.tables()) ?? [];
  }

  async execute(plan: Relation): Promise<Result> {
    return (await this.ready()).execute(plan);
  }

  setCached(plan: Relation, isCached: boolean): void {
    this.#openEngine().setCached(plan, isCached);
  }

  clearCache(): void {
    this.#engine?.clearCache();
  }

  /** Runs a command after those before it. Later actions wait for it, and the next one throws its error. */
  startCommand<Outcome>(run: (engine: Engine) => Promise<Outcome>): Promise<Outcome> {
    const earlier = Promise.allSettled(this.#commands.map(({ done }) => done));
    const done = untilStopped(
      earlier.then(() => insideCommand.run(this, run, this.#openEngine())),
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
    await this.#engine?.close();
    this.#engine = undefined;
  }

  #openEngine(): Engine {
    this.checkRunning();
    return (this.#engine ??= new EmbeddedEngine(this.settings, () => this.views.names()));
  }
}
