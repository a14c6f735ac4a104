import { copyValue } from './copy-value.js';
import { FETCH_FLAGS, fetchRows } from './fetch-rows.js';
import { UsageError, defineMagic } from './magic.js';

export const spark = defineMagic({
  name: 'spark',
  forms: ['cell'],
  summary: 'Runs TypeScript in the session, as a plain cell does.',
  body: 'session',
  flags: {
    output: {
      short: 'o',
      takes: 'name',
      summary: 'Then copies this variable to the local scope. A DataFrame becomes a Danfo frame.',
    },
    ...FETCH_FLAGS,
  },
  async run({ flags, text }, host) {
    const outcome = await host.runText(text, 'session');
    const name = flags.output;
    if (name === undefined) return outcome;
    const found = host.lookUp(name, 'session');
    if (!found) throw new UsageError(host.adviceOnMissing(name, 'session'));
    const { DataFrame } = await import('../spark/index.js');
    if (found.value instanceof DataFrame) {
      const rows = await fetchRows(found.value, flags);
      const { toLocalFrame } = await import('../spark/api/verbs/collect.js');
      host.bind(name, toLocalFrame(rows), 'local', { schema: rows.schema });
    } else host.bind(name, copyValue(found.value), 'local', { copyOf: name });
    return outcome;
  },
});
