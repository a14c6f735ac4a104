import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { illegalArgument } from '../../plan/errors.js';
import type { Pipe } from '../../plan/relation.js';
import { EXECUTOR_NODE, type Settings } from '../../plan/settings.js';
import type { Channel } from '../wire/channel.js';
import { type Library, packForTravel } from './travel.js';

const WITH_TABS = String.raw`ROW FORMAT DELIMITED FIELDS TERMINATED BY '\t'`;

/** Ships programs to the executors, and writes the SQL that runs them. */
export class Scripts {
  readonly #channel: Channel;
  readonly #settings: Settings;
  readonly #library: Library;
  readonly #uploads = new Map<string, Promise<void>>();

  constructor(channel: Channel, settings: Settings, library: Library) {
    this.#channel = channel;
    this.#settings = settings;
    this.#library = library;
  }

  /** A script reports a throw as a row, since its exit could surface as "Broken pipe". Every use of that row raises it. */
  async pipeSql({ program }: Pipe, view: string): Promise<string> {
    const node = this.#settings.get(EXECUTOR_NODE)!;
    if (!/^[\w./+-]+$/.test(node))
      throw illegalArgument(`${EXECUTOR_NODE} takes the path of Node, with no spaces or quotes.`);
    const source = Buffer.from(packForTravel(program, this.#library));
    const runtime = await readFile(createRequire(import.meta.url).resolve('#built/executor.cjs'));
    const command = [node, await this.#ship(runtime), await this.#ship(source), this.#settings.concurrency].join(' ');
    const checked = (value: string): string =>
      `CASE WHEN error = '-' THEN ${value} ELSE raise_error(decode(unbase64(error), 'UTF-8')) END`;
    return `SELECT ${checked('first')} AS first, ${checked('second')} AS second
      FROM (SELECT TRANSFORM(first, second) ${WITH_TABS} USING '${command}' AS (first, second, error) ${WITH_TABS} FROM ${view}) WHERE ${checked('true')}`;
  }

  /** The path at which an executor finds these bytes. */
  async #ship(bytes: Buffer): Promise<string> {
    const name = `${createHash('sha256').update(bytes).digest('hex').slice(0, 32)}.cjs`;
    if (!this.#uploads.has(name)) {
      const upload = this.#channel.addFile(name, bytes);
      upload.catch(() => this.#uploads.delete(name));
      this.#uploads.set(name, upload);
    }
    await this.#uploads.get(name);
    return `${this.#channel.server!.sessionId}/${name}`;
  }
}
