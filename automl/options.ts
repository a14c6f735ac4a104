import { inspect } from 'node:util';
import { didYouMean } from '../spark/plan/errors.js';

/** Refuses a misspelt option, which would otherwise do nothing. */
export function checkKeys(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError(`${owner} takes an object with ${known.slice(0, 3).join(', ')}, not ${inspect(options)}.`);
  for (const name of Object.keys(options))
    if (!known.includes(name)) throw new TypeError(`${owner} has no option ${name}.${didYouMean(name, known, 1)}`);
}

/** Whether a name holds nothing that a file system gives a meaning to. */
export function isPlainName(name: unknown): name is string {
  const isPlain = typeof name === 'string' && /^[\p{L}\p{N}]([\p{L}\p{N}_. -]*[\p{L}\p{N}_-])?$/u.test(name);
  return isPlain && Buffer.byteLength(name) <= 200;
}

/** For a name that becomes a folder. */
export function checkName(what: string, name: unknown): string {
  if (isPlainName(name)) return name;
  throw new RangeError(
    `${inspect(name)} cannot name ${what}. Use up to 200 letters, digits, spaces, dots, hyphens and underscores, starting with a letter or a digit.`,
  );
}

export type Tags = Record<string, string>;
export type GivenTags = Readonly<Record<string, string | number | boolean>>;

export const RESERVED_TAG = /^(mlflow|typespark)\./;

/** Within MLflow's limits, so that the same tags work in every store. */
export function checkTags(tags: GivenTags = {}): Tags {
  if (typeof tags !== 'object' || tags === null || Array.isArray(tags))
    throw new TypeError("Tags are an object, such as { data: 'yellow' }.");
  return Object.fromEntries(
    Object.entries(tags).map(([key, value]) => {
      checkName('a tag', key);
      if (RESERVED_TAG.test(key)) throw new RangeError(`The tag "${key}" has a reserved prefix.`);
      if (!['string', 'number', 'boolean'].includes(typeof value) || String(value).length > 5000)
        throw new RangeError(`The tag "${key}" must be a number, a boolean or text of up to 5,000 characters.`);
      return [key, String(value)];
    }),
  );
}
