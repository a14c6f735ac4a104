import { illegalArgument } from './errors.js';
import type { StructType } from './types.js';

/** A reader's or a writer's options. As in Spark, their names have no letter case and their values are text. */
export class FileOptions {
  readonly #values: ReadonlyMap<string, string>;

  constructor(entries: Iterable<readonly [string, string]> = []) {
    this.#values = new Map([...entries].map(([name, value]) => [name.toLowerCase(), value]));
  }

  with(options: Readonly<Record<string, unknown>>): FileOptions {
    const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
    return new FileOptions([...this.#values, ...given.map(([name, value]) => [name, String(value)] as const)]);
  }

  entries(): [string, string][] {
    return [...this.#values];
  }

  /** The value of the first of these names that was given. */
  text(...names: string[]): string | undefined {
    return names.map((name) => this.#values.get(name.toLowerCase())).find((value) => value !== undefined);
  }

  flag(name: string): boolean | undefined {
    const value = this.choice(name, ['true', 'false']);
    return value && value === 'true';
  }

  count(name: string): number | undefined {
    const value = this.text(name);
    if (value !== undefined && !/^\d+$/.test(value))
      throw illegalArgument(`The option ${name} takes a whole number, not ${JSON.stringify(value)}.`);
    return value === undefined ? undefined : Number(value);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name);
    const choice = choices.find((candidate) => candidate.toLowerCase() === value?.toLowerCase());
    if (value !== undefined && !choice)
      throw illegalArgument(`The option ${name} takes ${choices.join(', ')}, not ${JSON.stringify(value)}.`);
    return choice;
  }
}

export interface ReadRequest {
  readonly format: string;
  readonly paths: readonly string[];
  readonly options: FileOptions;
  readonly schema?: StructType;
}

export type SaveMode = 'append' | 'overwrite' | 'error' | 'ignore';

export interface WriteRequest {
  readonly format: string;
  readonly path: string;
  readonly mode: SaveMode;
  readonly options: FileOptions;
  readonly partitionBy: readonly string[];
}
