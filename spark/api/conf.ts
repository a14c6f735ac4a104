import { inspect } from 'node:util';
import { SparkError, illegalArgument } from '../plan/errors.js';
import { shownValue } from '../plan/secrets.js';
import { APP_NAME, MASTER, type Settings } from '../plan/settings.js';
import { checkedText } from './arguments.js';

export type SettingValue = string | number | boolean;

/** A variable that is not set would otherwise become the text `undefined`. */
function settingText(key: string, value: SettingValue): string {
  checkedText(key, "A setting's name");
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  throw illegalArgument(
    `The setting ${key} takes a string, a number or a boolean, not ${value === null ? 'null' : typeof value}.`,
  );
}

type Pairs = [string, string][];

/** Code gets the true values. A notebook, which is saved and shared, shows no secret. */
function listing<Listing extends object>(pairs: Pairs, arrange: (pairs: Pairs) => Listing): Listing {
  const shown = (): Listing => arrange(pairs.map(([key, value]) => [key, shownValue(key, value)]));
  return Object.defineProperty(arrange(pairs), inspect.custom, { value: shown });
}

/** Settings for a context that is yet to be made. */
export class SparkConf {
  readonly #values = new Map<string, string>();

  /** Sets one setting. */
  set(key: string, value: SettingValue): this {
    this.#values.set(key, settingText(key, value));
    return this;
  }

  /** Sets several settings, from pairs. */
  setAll(pairs: Iterable<readonly [string, SettingValue]>): this {
    for (const [key, value] of pairs) this.set(key, value);
    return this;
  }

  /** Sets a setting that has no value yet. */
  setIfMissing(key: string, value: SettingValue): this {
    return this.contains(key) ? this : this.set(key, value);
  }

  /** `local[n]` runs the embedded engine on n threads, and `local[*]` on every core. */
  setMaster(master: string): this {
    return this.set(MASTER, master);
  }

  /** Names the application. */
  setAppName(name: string): this {
    return this.set(APP_NAME, name);
  }

  /** A setting's value, or `defaultValue` when it has none. */
  get(key: string, defaultValue?: string): string | undefined {
    return this.#values.get(key) ?? defaultValue;
  }

  /** Every setting, as pairs. */
  getAll(): [string, string][] {
    return listing([...this.#values], (pairs) => pairs);
  }

  /** Whether a setting has a value. */
  contains(key: string): boolean {
    return this.#values.has(key);
  }
}

/** A running session's settings: `spark.conf`. */
export class RuntimeConfig {
  readonly #settings: Settings;

  /** @internal */
  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Sets a setting. It takes effect before the next action. */
  set(key: string, value: SettingValue): void {
    this.#settings.set(key, settingText(key, value));
  }

  /** A setting's value. One that has none is an error, unless `defaultValue` is given. */
  get(key: string): string;
  get<Default>(key: string, defaultValue: Default): string | Default;
  get(key: string, ...defaultValue: unknown[]): unknown {
    const value = this.#settings.get(key);
    if (value === undefined && defaultValue.length === 0)
      throw new SparkError('SQL_CONF_NOT_FOUND', `The setting ${key} has no value.`);
    return value ?? defaultValue[0];
  }

  /** The settings that were set. */
  getAll(): Record<string, string> {
    return listing(this.#settings.entries(), (pairs) => Object.fromEntries(pairs));
  }

  /** Returns a setting to its default. */
  unset(key: string): void {
    this.#settings.unset(key);
  }
}
