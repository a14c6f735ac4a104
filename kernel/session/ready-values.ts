import { dirname } from 'node:path';
import type { SQLContext, SparkSession } from '../../spark/index.js';
import type { ReadyName } from '../ready-names.js';
import { NOTEBOOK_FILE, requireFromNotebook } from './imports.js';
import { sparkSessions } from './spark-sessions.js';

const sqlContexts = new WeakMap<SparkSession, SQLContext>();

function always(value: unknown): () => unknown {
  return () => value;
}

/** Each loads what its name needs and gives the name's getter. Nothing loads until a cell mentions the name. */
export const READY_VALUES: Readonly<Record<ReadyName, () => Promise<() => unknown>>> = {
  spark: () => sparkSessions.load(),
  async sc() {
    const session = await sparkSessions.load();
    return () => session().sparkContext;
  },
  async sqlContext() {
    const [session, { SQLContext }] = await Promise.all([sparkSessions.load(), import('../../spark/index.js')]);
    return () => {
      if (!sqlContexts.has(session())) sqlContexts.set(session(), new SQLContext(session().sparkContext));
      return sqlContexts.get(session());
    };
  },
  F: async () => always(await import('../../spark/functions.js')),
  plot: async () => always(await import('../../display/plot/index.js')),
  display: async () => always((await import('../../display/index.js')).display),
  dfd: async () => always((await import('../../display/danfo/danfo.js')).danfo()),
  __dirname: () => Promise.resolve(always(dirname(NOTEBOOK_FILE))),
  require: () => Promise.resolve(always(requireFromNotebook)),
};
