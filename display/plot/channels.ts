import { inspect } from 'node:util';
import { type LocalFrame, type LocalSeries, isLocalFrame, isLocalSeries } from '../danfo/danfo.js';
import { LocalSource } from './sources/local.js';
import { CHART_SOURCE, type ChartSource, type EngineFrame, type Kind } from './sources/source.js';

/** A Spark DataFrame, a Danfo frame, or an array of row objects. */
export type ChartData = EngineFrame | LocalFrame | readonly object[];

/** The name of a column of the chart's data, or the values themselves. */
export type Channel = string | readonly unknown[] | LocalSeries | ArrayLike<number> | { toArray(): ArrayLike<number> };

/** A channel, found in its source. */
export interface Field {
  readonly option: string;
  readonly name: string;
  /** The column's name, when the values came from one. */
  readonly title: string | undefined;
  readonly kind: Kind;
}

const isEngineFrame = (value: unknown): value is EngineFrame =>
  typeof value === 'object' && value !== null && CHART_SOURCE in value;

export function isChartData(value: unknown): value is ChartData {
  return Array.isArray(value) || isLocalFrame(value) || isEngineFrame(value);
}

function noSuchColumn(name: string, names: readonly string[]): Error {
  const others = names.map((other) => JSON.stringify(other)).join(', ');
  return new Error(`The chart's data has no column ${JSON.stringify(name)}. It has ${others}.`);
}

async function readColumns(data: ChartData | undefined, names: readonly string[]): Promise<(readonly unknown[])[]> {
  if (names.length === 0) return [];
  if (!data) throw new Error(`${JSON.stringify(names[0])} names a column, but the chart was given no frame.`);
  if (isEngineFrame(data)) return (await data[CHART_SOURCE]().rows(names, Infinity)).columns;
  if (isLocalFrame(data)) {
    return names.map((name) => {
      const index = data.columns.indexOf(name);
      if (index < 0) throw noSuchColumn(name, data.columns);
      return (data.values as unknown[][]).map((row) => row[index]);
    });
  }
  const rows = data as readonly Record<string, unknown>[];
  if (!rows.every((row) => typeof row === 'object' && row !== null))
    throw new TypeError("A chart's rows must be objects. Give plain values as an option: { x: [1, 2, 3] }.");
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

/** The values of an array, a series or a vector. */
export function valuesOf(channel: unknown, option: string): unknown[] {
  if (channel instanceof Promise) throw new TypeError(`${option} is a promise. Put await before it.`);
  const { toArray } = (channel ?? {}) as { toArray?: () => unknown };
  const list = isLocalSeries(channel)
    ? channel.values
    : typeof toArray === 'function'
      ? toArray.call(channel)
      : channel;
  if (!Array.isArray(list) && !ArrayBuffer.isView(list))
    throw new TypeError(`${option} must be a column's name or an array, not ${inspect(channel, { depth: 0 })}.`);
  return Array.from(list as unknown[], (value) => plainValue(value, option));
}

/** With data, a list of texts names several columns. */
export function severalChannels(data: ChartData | undefined, channel: Channel | undefined): Channel[] {
  if (channel === undefined) return [];
  const isNames =
    data && Array.isArray(channel) && channel.length > 0 && channel.every((item) => typeof item === 'string');
  return isNames ? channel : [channel];
}

type Wanted = readonly [option: string, channel: Channel];

async function localSource(data: ChartData | undefined, wanted: readonly Wanted[]): Promise<ChartSource> {
  const names = wanted.map(([, channel]) => channel).filter((channel) => typeof channel === 'string');
  const named = await readColumns(data, names);
  const columns = wanted.map(([option, channel]) =>
    typeof channel === 'string' ? named[names.indexOf(channel)] : valuesOf(channel, option),
  );
  if (columns.some(({ length }) => length !== columns[0].length)) {
    const lengths = wanted.map(([option], index) => `${option} has ${columns[index].length}`);
    throw new Error(`These must be equally long: ${lengths.join(', ')}.`);
  }
  return new LocalSource(new Map(columns.map((values, index) => [String(index), values])));
}

/** Finds each option's channels. A DataFrame stays in its engine, unless an array is given beside its columns. */
export async function openChannels<Option extends string>(
  data: ChartData | undefined,
  channels: Record<Option, readonly (Channel | undefined)[]>,
): Promise<{ source: ChartSource } & Record<Option, Field[]>> {
  const wanted = Object.entries<readonly (Channel | undefined)[]>(channels).flatMap(([option, list]) =>
    list.filter((channel) => channel !== undefined).map((channel): Wanted => [option, channel]),
  );
  const inEngine = isEngineFrame(data) && wanted.every(([, channel]) => typeof channel === 'string');
  const source = inEngine ? data[CHART_SOURCE]() : await localSource(data, wanted);
  const names = wanted.map(([, channel], index) => (inEngine ? (channel as string) : String(index)));
  const kinds = await source.kinds(names);
  const fields = wanted.map(([option, channel], index): Field => ({
    option,
    name: names[index],
    title: typeof channel === 'string' ? channel : undefined,
    kind: kinds[index],
  }));
  const byOption = Object.keys(channels).map((option) => [option, fields.filter((field) => field.option === option)]);
  return { source, ...(Object.fromEntries(byOption) as Record<Option, Field[]>) };
}

export const namesOf = (...fields: (Field | undefined)[]): string[] =>
  fields.flatMap((field) => (field ? [field.name] : []));

export function requireNumbers(field: Field, purpose: string): void {
  if (field.kind === 'number') return;
  const holder = field.title === undefined ? field.option : `the column ${JSON.stringify(field.title)}`;
  const held = field.kind === 'time' ? 'times' : 'text or other values. Cast them to numbers first';
  throw new TypeError(`${purpose} needs numbers, but ${holder} holds ${held}.`);
}
