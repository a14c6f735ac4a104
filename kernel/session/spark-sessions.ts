import type { SessionListing, SessionSettings } from '../../magics/magic.js';
import type { SparkSession } from '../../spark/index.js';
import type { TableListing } from './messages.js';

const MOST_LOG_LINES = 1000;

type SessionModule = typeof import('../../spark/api/session.js');

/** The Spark sessions that this kernel holds, and its log of them. Spark loads when one is first needed. */
class SparkSessions {
  settings: SessionSettings = {};
  /** Whether a cell has used the session since it was fresh. */
  isUsed = false;
  readonly log: string[] = [];
  readonly #ids = new WeakMap<SparkSession, number>();
  #nextId = 0;
  #own: SparkSession | undefined;

  /** Adds to the log. Callers give no text of the user's, since that may hold a secret. */
  note(line: string): void {
    if (this.log.push(`${new Date().toISOString()} ${line}`) > MOST_LOG_LINES) this.log.shift();
  }

  /** The getter follows the active session, so that `spark` agrees with `%%sql` after the user starts another. */
  async load(): Promise<() => SparkSession> {
    const module = await this.#module();
    return () => {
      this.isUsed = true;
      return module.SparkSession.getActiveSession() ?? (this.#own ??= this.#start(module));
    };
  }

  async list(): Promise<SessionListing[]> {
    const { runningSessions, SparkSession } = await this.#module();
    const active = SparkSession.getActiveSession();
    return runningSessions().map((session) => ({ id: this.#idOf(session), session, isCurrent: session === active }));
  }

  async hasState(): Promise<boolean> {
    return this.isUsed || (await this.list()).some(({ session }) => session !== this.#own);
  }

  async stop(listings: readonly SessionListing[]): Promise<void> {
    for (const { id, session } of listings) {
      await session.stop();
      this.note(`Session ${id} stopped.`);
    }
  }

  /** Makes the next use of `spark` start a session, or with `startsNow` starts one. */
  async renew(startsNow: boolean): Promise<void> {
    this.isUsed = false;
    this.#own = startsNow ? this.#start(await this.#module()) : undefined;
  }

  /** The tables and views, with the columns of those that `text` mentions, where that is cheap. */
  async tables(text: string): Promise<TableListing[]> {
    const spark = (await this.#module()).SparkSession.getActiveSession();
    const { quoteName, simpleString } = await import('../../spark/plan/types.js');
    const listing = async (name: string): Promise<TableListing> => {
      const isMentioned = text.toLowerCase().includes(name.toLowerCase());
      const schema = isMentioned
        ? await spark!
            .table(quoteName(name))
            .knownSchema()
            .catch(() => undefined)
        : undefined;
      return {
        name,
        columns: schema?.fields.map((field) => ({ name: field.name, type: simpleString(field.dataType) })) ?? [],
      };
    };
    return Promise.all(spark?.runtime.views.names().map(listing) ?? []);
  }

  async #module(): Promise<SessionModule> {
    // The package's own entry loads its modules in the order that their cycles need.
    await import('../../spark/index.js');
    return import('../../spark/api/session.js');
  }

  #start({ SparkSession }: SessionModule): SparkSession {
    const session = SparkSession.builder.config(this.settings).create();
    this.#idOf(session);
    return session;
  }

  #idOf(session: SparkSession): number {
    if (!this.#ids.has(session)) {
      this.note(`Session ${this.#nextId} started, answering as Spark ${session.version}.`);
      this.#ids.set(session, this.#nextId++);
    }
    return this.#ids.get(session)!;
  }
}

export const sparkSessions = new SparkSessions();
