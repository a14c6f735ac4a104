import { inspect } from 'node:util';
import { closest } from 'fastest-levenshtein';
import { grouped } from '../wording.js';
import { type Channel, type ChartData, isChartData } from './channels.js';
import { AGGREGATE_NAMES } from './sources/aggregate.js';

/** What every chart takes. */
export interface ChartOptions {
  /** The heading above the chart. */
  title?: string;
  /** In pixels. A live chart shrinks to fit a narrow page. */
  width?: number;
  /** In pixels. */
  height?: number;
}

/** What every chart with two axes takes. */
export interface AxesOptions extends ChartOptions {
  /** The title of x's axis. The default is the column's name. */
  xLabel?: string;
  /** The title of y's axis. The default is the column's name. */
  yLabel?: string;
  /** Makes x's axis logarithmic. */
  logX?: boolean;
  /** Makes y's axis logarithmic. */
  logY?: boolean;
  /** One CSS colour for the marks. */
  color?: string;
  /** CSS colours, in the order of the series. Others follow when there are too few. */
  colors?: readonly string[];
  /** Splits the rows into series, each with a colour. */
  colorBy?: Channel;
  /** What the legend calls this layer. */
  name?: string;
}

export const CHART_OPTIONS = ['title', 'width', 'height'];
export const AXES_OPTIONS = [
  ...CHART_OPTIONS,
  'xLabel',
  'yLabel',
  'logX',
  'logY',
  'color',
  'colors',
  'colorBy',
  'name',
];

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const TEXT: Rule = ['text', isText];
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const SIZE: Rule = ['from 50 to 10,000 pixels', (value) => typeof value === 'number' && value >= 50 && value <= 10_000];
const wholeUpTo = (most: number): Rule => [
  `a whole number from 1 to ${grouped(most)}`,
  (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most,
];

const RULES: Readonly<Record<string, Rule | undefined>> = {
  ...Object.fromEntries(['title', 'xLabel', 'yLabel', 'color', 'name'].map((name) => [name, TEXT])),
  ...Object.fromEntries(
    ['logX', 'logY', 'stack', 'horizontal', 'sort', 'markers', 'dashed', 'showValues'].map((name) => [name, FLAG]),
  ),
  width: SIZE,
  height: SIZE,
  bins: wholeUpTo(1000),
  maxPoints: wholeUpTo(1_000_000),
  maxSlices: wholeUpTo(1000),
  colors: ['a list of CSS colours', (value) => Array.isArray(value) && value.every(isText)],
  aggregate: [
    `one of ${Object.keys(AGGREGATE_NAMES).join(', ')}`,
    (value) => Object.hasOwn(AGGREGATE_NAMES, value as string),
  ],
};

export function checkOptions(chart: string, options: object, known: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!known.includes(name))
      throw new TypeError(`${chart} has no option ${name}. Did you mean ${closest(name, known)}?`);
    const rule = RULES[name];
    if (rule && !rule[1](value)) throw new RangeError(`A chart's ${name} must be ${rule[0]}, not ${inspect(value)}.`);
  }
}

/** Reads a call of either form, `(data, options)` or `(options)`, and checks the options. */
export function chartArguments<Options extends object>(
  chart: string,
  [first, second]: readonly unknown[],
  { required, optional }: { required: readonly string[]; optional: readonly string[] },
): [ChartData | undefined, Options] {
  if (first instanceof Promise) throw new TypeError(`${chart} was given a promise. Put await before it.`);
  if (second !== undefined && !isChartData(first))
    throw new TypeError(
      `${chart} takes a DataFrame, a Danfo frame or an array of rows, not ${inspect(first, { depth: 0 })}.`,
    );
  const [data, options] = isChartData(first) ? [first, second] : [undefined, first];
  const given = (typeof options === 'object' ? (options ?? {}) : {}) as Record<string, unknown>;
  checkOptions(chart, given, [...required, ...optional]);
  if (required.some((name) => given[name] === undefined))
    throw new TypeError(`${chart} needs its ${required.join(' and ')}: ${chart}(frame, { ${required.join(', ')} }).`);
  return [data, { ...given } as Options];
}
