import { tokenize } from '../parser/lexer.js';
import { SparkError } from '../plan/errors.js';
import type { View, Views } from '../plan/relation.js';
import { GLOBAL_TEMP, viewKey } from '../plan/table-names.js';
import { quoteName } from '../plan/types.js';
import { Turns } from './turns.js';
import type { Message } from './wire/protocol.js';

/** Starts the names of the views that the engine makes for itself. */
export const OWN_VIEW_PREFIX = 'typespark_view_';

/** The names in SQL text, in lower case. Text that our lexer refuses is left for Spark to judge. */
export function wordsIn(text: string): Set<string> {
  try {
    return new Set(
      [...tokenize(text)]
        .filter(({ kind }) => kind === 'word' || kind === 'quoted')
        .map(({ value }) => value.toLowerCase()),
    );
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    return new Set(text.toLowerCase().match(/\w+/g));
  }
}

/** The views that texts name, each after those that it reads itself. */
export function viewsNamedIn(texts: readonly string[], views: Views): Map<string, View> {
  const [found, visited] = [new Map<string, View>(), new Set<string>()];
  const visit = (text: string): void => {
    const words = wordsIn(text);
    for (const [key, view] of views) {
      if (visited.has(key) || !words.has(view.name.toLowerCase())) continue;
      visited.add(key);
      if (view.kind === 'query') visit(view.text);
      found.set(key, view);
    }
  };
  if (views.size > 0) texts.forEach(visit);
  return found;
}

export function tableMessage(unparsedIdentifier: string): Message {
  return { read: { namedTable: { unparsedIdentifier } } };
}

function sqlCommand(query: string): Message {
  return { sqlCommand: { input: { sql: { query } } } };
}

/**
 * A plan holds its views as they were when it was made, and the server has one view of each name. So before a request,
 * the names that it needs are pointed at the right ones.
 */
export class ServerViews {
  readonly #run: (command: Message) => Promise<unknown>;
  readonly #current: () => readonly View[];
  readonly #bound = new Map<string, View>();
  /** Requests that the server may still be resolving names for. */
  readonly #resolving = new Set<Promise<unknown>>();
  readonly #turns = new Turns();

  constructor(run: (command: Message) => Promise<unknown>, current: () => readonly View[]) {
    this.#run = run;
    this.#current = current;
  }

  /** Calls `send` once the views are in place. `sources` has the server's own copy of each view of a frame. */
  async during<Outcome>(
    needed: Views,
    sources: ReadonlyMap<View, string>,
    send: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const turn = this.#turns.take(async () => {
      await this.#bind(needed, sources);
      const sent = send();
      const settled = sent.catch(() => undefined).finally(() => this.#resolving.delete(settled));
      if (needed.size > 0) this.#resolving.add(settled);
      return { sent };
    });
    return (await turn).sent;
  }

  async #bind(needed: Views, sources: ReadonlyMap<View, string>): Promise<void> {
    const alive = new Set(this.#current().map(({ database, name }) => viewKey(database, name)));
    const dropped = [...this.#bound].filter(([key]) => !alive.has(key) && !needed.has(key));
    const changed = [...needed].filter(([key, view]) => this.#bound.get(key) !== view);
    if (dropped.length > 0 || changed.some(([key]) => this.#bound.has(key))) await Promise.all(this.#resolving);
    for (const [key, { database, name }] of dropped) {
      await this.#run(sqlCommand(`DROP VIEW IF EXISTS ${database && `${database}.`}${quoteName(name)}`));
      this.#bound.delete(key);
    }
    for (const [key, view] of changed) {
      const [name, isGlobal] = [quoteName(view.name), view.database === GLOBAL_TEMP];
      await this.#run(
        view.kind === 'frame'
          ? { createDataframeView: { input: tableMessage(sources.get(view)!), name, isGlobal, replace: true } }
          : sqlCommand(
              `CREATE OR REPLACE ${isGlobal ? 'GLOBAL ' : ''}TEMP VIEW ${name}${view.columns ? ` (${view.columns.map(quoteName).join()})` : ''} AS ${view.text}`,
            ),
      );
      this.#bound.set(key, view);
    }
  }
}
