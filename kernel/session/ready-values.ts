import { createRequire } from 'node:module';

import type { SQLContext, SparkSession } from '../../spark/index.js';
import type { ReadyName } from '../ready-names.js';
import { NOTEBOOK_FILE } from './imports.js';

let ownSession: SparkSession | undefined;
const sqlContexts = new WeakMap<SparkSession, SQLContext>();

/** The ready names follow the active session, so they agree with `%%sql` after the user starts another. */
export async function loadSpark(): Promise<() => SparkSession> {
  const { SparkSession } = await import('../../spark/index.js');
  return () => SparkSession.getActiveSession() ?? (ownSession ??= SparkSession.builder.getOrCreate());
}

function always(value: unknown): () => unknown {
  return () => value;
}

/** Each loads what its name needs and gives the name's getter. Nothing loads until a cell mentions the name. */
export const READY_VALUES: Readonly<Record<ReadyName, () => Promise<() => unknown>>> = {
  spark: loadSpark,
  async sc() {
    const session = await loadSpark();
    return () => session().sparkContext;
  },
  async sqlContext() {
    const [session, { SQLContext }] = await Promise.all([loadSpark(), import('../../spark/index.js')]);
    return () => {
      if (!sqlContexts.has(session())) sqlContexts.set(session(), new SQLContext(session().sparkContext));
      return sqlContexts.get(session());
    };
  },
  F: async () => always(await import('../../spark/functions.js')),
  plot: async () => always(await import('../../display/plot/index.js')),
  display: async () => always((await import('../../display/index.js')).display),
  dfd: async () => always((await import('../../display/danfo/danfo.js')).danfo()),
  require: () => Promise.resolve(always(createRequire(NOTEBOOK_FILE))),
};
