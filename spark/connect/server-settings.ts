import { output } from '../../display/output.js';
import { SparkError } from '../plan/errors.js';
import { APP_NAME, MASTER, REMOTE, type Settings, TIME_ZONE } from '../plan/settings.js';
import { Turns } from './turns.js';
import type { Channel } from './wire/channel.js';

function isForServer(key: string): boolean {
  return !key.startsWith('typespark.') && ![REMOTE, MASTER, APP_NAME].includes(key);
}

/** Keeps the server's session in step with the client's settings. */
export class ServerSettings {
  readonly #settings: Settings;
  readonly #channel: Channel;
  readonly #sent = new Map<string, string>();
  readonly #turns = new Turns();

  constructor(settings: Settings, channel: Channel) {
    this.#settings = settings;
    this.#channel = channel;
  }

  sync(): Promise<void> {
    return this.#turns.take(() => this.#sendChanges());
  }

  async #sendChanges(): Promise<void> {
    // The client prints timestamps, so both sides must have its zone.
    const wanted = new Map([
      ...this.#settings.entries().filter(([key]) => isForServer(key)),
      [TIME_ZONE, this.#settings.get(TIME_ZONE)!],
    ]);
    for (const key of [...this.#sent.keys()].filter((known) => !wanted.has(known))) {
      await this.#change(key, { unset: { keys: [key] } });
      this.#sent.delete(key);
    }
    for (const [key, value] of wanted) {
      if (this.#sent.get(key) === value) continue;
      await this.#change(key, { set: { pairs: [{ key, value }] } });
      this.#sent.set(key, value);
    }
  }

  async #change(key: string, operation: object): Promise<void> {
    try {
      await this.#channel.ask('Config', { operation });
    } catch (error) {
      if (!(error instanceof SparkError && error.condition.startsWith('CANNOT_MODIFY'))) throw error;
      output().notice(`${key} is fixed when the cluster starts, so this session's value does not apply.`);
    }
  }
}
