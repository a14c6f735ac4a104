import { illegalArgument, unsupported } from '../../../plan/errors.js';
import type { Settings } from '../../../plan/settings.js';

export const AUTH_TYPE = 'fs.azure.account.auth.type';
const ACCOUNT_KEY = 'fs.azure.account.key';
const FIXED_TOKEN = 'fs.azure.sas.fixed.token';

/** What `wasbs://container@account.blob.core.windows.net` names. */
export interface Container {
  readonly name: string;
  readonly host: string;
}

export type Authentication =
  | { readonly kind: 'sas'; readonly token: string }
  | { readonly kind: 'key'; readonly key: string }
  | { readonly kind: 'oauth' }
  /** An empty token asked for it. */
  | { readonly kind: 'anonymous' }
  | { readonly kind: 'unset' };

/** Hadoop's settings for one container. Each may have Spark's prefix, and name either of an account's two hosts. */
export class AccountSettings {
  readonly #settings: Settings;
  readonly #container: Container;

  constructor(settings: Settings, container: Container) {
    this.#settings = settings;
    this.#container = container;
  }

  #first(keys: readonly string[]): string | undefined {
    return keys
      .flatMap((key) => [key, `spark.hadoop.${key}`])
      .map((key) => this.#settings.get(key)?.trim())
      .find((value) => value !== undefined);
  }

  /** The value that is set for this container or this account. */
  #own(key: string): string | undefined {
    const { name, host } = this.#container;
    const hosts = ['.blob.', '.dfs.'].map((service) => host.replace(/\.(blob|dfs)\./, service));
    return this.#first([...hosts.map((one) => `${key}.${name}.${one}`), ...hosts.map((one) => `${key}.${one}`)]);
  }

  /** Its own value, or else the one for any account. */
  get(key: string): string | undefined {
    return this.#own(key) ?? this.#first([key]);
  }

  required(key: string, reason: string): string {
    const value = this.get(key);
    if (value) return value;
    throw illegalArgument(`${reason} needs the setting ${key}, or ${key}.${this.#container.host}.`);
  }

  /** `auth.type` decides where it is set. What is set for this account comes before what is set for any. */
  authentication(): Authentication {
    const ownToken = this.#own(`fs.azure.sas.${this.#container.name}`) ?? this.#own(FIXED_TOKEN);
    const ownKey = this.#own(ACCOUNT_KEY);
    const hasOwnSecret = (ownToken ?? ownKey) !== undefined;
    const type = hasOwnSecret ? this.#own(AUTH_TYPE) : this.get(AUTH_TYPE);
    const reason = `${AUTH_TYPE} ${type}`;
    switch (type?.toLowerCase()) {
      case 'oauth':
        return { kind: 'oauth' };
      case 'sharedkey':
        return { kind: 'key', key: this.required(ACCOUNT_KEY, reason) };
      case 'sas':
        return byToken(ownToken ?? this.required(FIXED_TOKEN, reason));
      case undefined: {
        const token = hasOwnSecret ? ownToken : this.get(FIXED_TOKEN);
        if (token !== undefined) return byToken(token);
        const key = this.get(ACCOUNT_KEY);
        return key ? { kind: 'key', key } : { kind: 'unset' };
      }
      default:
        throw unsupported(`${AUTH_TYPE} ${javaName(type!)}`, 'Use OAuth, SAS or SharedKey.');
    }
  }
}

function byToken(given: string): Authentication {
  const token = given.replace(/^\?/, '');
  return token ? { kind: 'sas', token } : { kind: 'anonymous' };
}

/** A setting's value for a message, unless it is no name and may be a secret in the wrong place. */
export function javaName(value: string): string {
  return /^(\w+\.)*[A-Za-z]+$/.test(value) ? value : 'with this value';
}
