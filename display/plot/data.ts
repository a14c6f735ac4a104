import { inspect } from 'node:util';
import { type LocalFrame, type LocalSeries, columnsOf, isLocalFrame, isLocalSeries } from '../danfo/danfo.js';
import { type ColumnSource, READ_COLUMNS } from '../table/table.js';

/** A Spark DataFrame, a Danfo frame, or an array of row objects. */
export type ChartData = ColumnSource | LocalFrame | readonly object[];

/** The name of a column of the chart's data, or the values themselves. */
export type Channel = string | readonly unknown[] | LocalSeries | ArrayLike<number>;

export function isChartData(value: unknown): value is ChartData {
  return (
    Array.isArray(value) ||
    isLocalFrame(value) ||
    (typeof value === 'object' && value !== null && READ_COLUMNS in value)
  );
}

function noSuchColumn(name: string, names: readonly string[]): Error {
  return new Error(
    `The chart's data has no column ${JSON.stringify(name)}. It has ${names.map((other) => JSON.stringify(other)).join(', ')}.`,
  );
}

async function readColumns(data: ChartData, names: readonly string[]): Promise<(readonly unknown[])[]> {
  if (READ_COLUMNS in data) return (data as ColumnSource)[READ_COLUMNS](names);
  if (isLocalFrame(data)) {
    const columns = columnsOf(data);
    return names.map((name) => {
      const column = columns.find((candidate) => candidate.name === name);
      if (!column) throw noSuchColumn(name, data.columns);
      return column.values;
    });
  }
  const rows = data as readonly Record<string, unknown>[];
  return names.map((name) => {
    if (rows.length > 0 && !rows.some((row) => name in row)) throw noSuchColumn(name, Object.keys(rows[0]));
    return rows.map((row) => row[name]);
  });
}

/** A series of one element counts as its value, so `frame['count']` of a one-row result can stand in a list. */
function plainValue(value: unknown, option: string): unknown {
  if (!isLocalSeries(value)) return value;
  if (value.values.length === 1) return value.values[0];
  throw new Error(`${option} holds a series of ${value.values.length} values where one value belongs.`);
}

/** The values of each channel, all of one length. */
export async function readChannels<Name extends string>(
  data: ChartData | undefined,
  channels: Record<Name, Channel>,
): Promise<Record<Name, readonly unknown[]>> {
  const entries = Object.entries<Channel | undefined>(channels);
  const names = entries.map(([, channel]) => channel).filter((channel) => typeof channel === 'string');
  if (names.length > 0 && !data)
    throw new Error(`${JSON.stringify(names[0])} names a column, but the chart was given no frame.`);
  const columns = names.length > 0 ? await readColumns(data!, names) : [];
  const read = entries.map(([option, channel]): [string, readonly unknown[]] => {
    if (typeof channel === 'string') return [option, columns[names.indexOf(channel)]];
    if (typeof channel !== 'object' || channel === null)
      throw new Error(`${option} must be a column's name or an array, not ${inspect(channel)}.`);
    return [
      option,
      Array.from(isLocalSeries(channel) ? (channel.values as unknown[]) : channel, (value) =>
        plainValue(value, option),
      ),
    ];
  });
  if (read.some(([, values]) => values.length !== read[0][1].length)) {
    throw new Error(
      `These must be equally long: ${read.map(([option, values]) => `${option} has ${values.length}`).join(', ')}.`,
    );
  }
  return Object.fromEntries(read) as Record<Name, readonly unknown[]>;
}
