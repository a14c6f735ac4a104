import type { LocalFrame } from '../../display/danfo/danfo.js';
import { output } from '../../display/output.js';
import { counted, grouped } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { type Table, localTable } from './table.js';

/** Files that are read when they are needed. */
export interface FrameSource {
  toSparkDataFrame(): DataFrame;
}

/** A DataFrame, a Danfo frame, a dataset or an array of rows. */
export type TabularData = DataFrame<object> | LocalFrame | FrameSource | readonly object[];

/** The most rows that are trained on unless `maxRows` says otherwise, and that a prediction fetches from a cluster. */
export const MOST_ROWS = 1_000_000;

/** By its members, so that serving a model does not load the engine. */
function frameOf(data: unknown): DataFrame | undefined {
  if (typeof data !== 'object' || data === null) return undefined;
  if ('toSparkDataFrame' in data) return (data as FrameSource).toSparkDataFrame();
  return 'sparkSession' in data && 'collect' in data ? (data as DataFrame) : undefined;
}

const isOnCluster = (frame: DataFrame): boolean => frame.sparkSession.runtime.isCluster;

/** Every row, in order. */
export async function readAll(data: TabularData): Promise<Table> {
  const frame = frameOf(data);
  if (!frame) return localTable(data);
  if (isOnCluster(frame) && (await frame.count()) > MOST_ROWS)
    throw new RangeError(
      `A model predicts on this machine, and fetches at most ${counted(MOST_ROWS, 'row')} from a cluster. Filter the frame first.`,
    );
  return localTable(await frame.collect());
}

/** Of a DataFrame with more than `maxRows` rows, a random sample. `notes` gets what the user is told. */
export async function readSample(data: TabularData, maxRows: number, seed: number, notes: string[]): Promise<Table> {
  const frame = frameOf(data);
  if (!frame) return localTable(data);
  const count = await frame.count();
  const rows = await (count > maxRows ? frame.sample(maxRows / count, seed).limit(maxRows) : frame).collect();
  const origin = isOnCluster(frame) ? ', fetched from the cluster' : '';
  if (count > maxRows) {
    notes.push(
      `AutoML uses a random sample of ${counted(rows.length, 'row')} out of ${grouped(count)}${origin}. maxRows sets its size.`,
    );
  } else if (origin) output().notice(`AutoML runs on this machine, with ${counted(count, 'row')}${origin}.`);
  return localTable(rows);
}
