import { output } from '../display/output.js';
import type { Collected } from '../spark/api/verbs/collect.js';
import type { DataFrame } from '../spark/index.js';
import type { FlagValues } from './flags.js';
import { UsageError } from './magic.js';

/** sparkmagic's, in either direction. */
export const DEFAULT_MAX_ROWS = 2500;
const DEFAULT_FRACTION = 0.1;

/** sparkmagic's flags for how much of a frame to fetch. */
export const FETCH_FLAGS = {
  maxrows: {
    short: 'n',
    takes: 'integer',
    summary: `The most rows to fetch. The default is ${DEFAULT_MAX_ROWS}, and -1 is all.`,
  },
  samplemethod: {
    short: 'm',
    takes: ['take', 'sample'],
    summary: 'take (the default) fetches the first rows, and sample a random share.',
  },
  samplefraction: {
    short: 'r',
    takes: 'number',
    summary: `The share for -m sample. The default is ${DEFAULT_FRACTION}.`,
  },
  coerce: { short: 'c', takes: 'text', summary: 'Ignored: types come from the schema.' },
} as const;

/** Fetches rows as the flags ask, and always says when they are not all. */
export async function fetchRows(
  frame: DataFrame,
  flags: FlagValues<typeof FETCH_FLAGS>,
): Promise<Collected & { hasMore: boolean }> {
  const { maxrows = DEFAULT_MAX_ROWS, samplemethod = 'take', samplefraction = DEFAULT_FRACTION } = flags;
  if (maxrows < -1) throw new UsageError(`-n takes a number of rows, or -1 for all, not ${maxrows}.`);
  if (samplefraction < 0 || samplefraction > 1)
    throw new UsageError(`-r takes a share from 0 to 1, not ${samplefraction}.`);
  if (flags.samplefraction !== undefined && samplemethod !== 'sample')
    output().notice('-r has no effect without -m sample.');
  const { firstRows } = await import('../spark/api/verbs/preview.js');
  const source = samplemethod === 'sample' ? frame.sample(samplefraction) : frame;
  const rows = await firstRows(source.plan, maxrows < 0 ? Infinity : maxrows, frame.sparkSession.runtime);
  if (source !== frame)
    output().notice(
      `These rows are a random sample of about ${Number((100 * samplefraction).toPrecision(6))}% of the result.`,
    );
  if (rows.hasMore)
    output().notice(
      `Only the first ${maxrows === 1 ? 'row was' : `${maxrows} rows were`} fetched. Add -n -1 for all of them.`,
    );
  return rows;
}
