import { SparkError } from '../../../plan/errors.js';
import {
  BIGINT,
  DATE,
  DAY_TO_SECOND,
  DOUBLE,
  type DataType,
  INT,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_TO_MONTH,
  arrayOf,
  field,
  isAnsiInterval,
  isIntegral,
  structOf,
} from '../../../plan/types.js';
import { castValue } from '../../../plan/values/cast-value.js';
import type { Value } from '../../../plan/values/value.js';
import { type Resolved, constant } from '../../resolved/expression.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { castSql, literalSql, structSql, unlessNull, when } from '../../sql/text.js';
import { DAY_TIME_INTERVAL, INTEGRAL, NUMERIC, YEAR_MONTH_INTERVAL, implicitTarget } from '../../types/accepted.js';
import { lowerCast } from '../../types/cast-sql.js';
import { typeMismatch } from '../../types/coercion.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, custom, optional } from '../define.js';
import { mergedBins } from './histogram.js';
import { aggregation, presentValues, withinGroupText } from './values.js';

const MEASURES = [NUMERIC, YEAR_MONTH_INTERVAL, DAY_TIME_INTERVAL];
const MEASURES_OR_TIMES = [NUMERIC, DATE, TIMESTAMP, TIMESTAMP_NTZ, YEAR_MONTH_INTERVAL, DAY_TIME_INTERVAL];
const SHARES = [DOUBLE, arrayOf(DOUBLE)];

/** One share or several, each from 0 to 1. */
function sharesOf(percentage: Resolved, site: CallSite): { shares: number[]; isList: boolean } {
  const given = site.constant(percentage, 'percentage');
  const shares = [given].flat() as (number | null)[];
  if (shares.includes(null)) throw typeMismatch('UNEXPECTED_NULL', `The percentage of ${site.name} cannot be null.`);
  if (shares.some((share) => !(share! >= 0 && share! <= 1)))
    throw typeMismatch('VALUE_OUT_OF_RANGE', `The percentage of ${site.name} must be from 0 to 1.`);
  return { shares: shares as number[], isList: Array.isArray(given) };
}

/** An aggregate that reads the sorted values once for each share. */
function fromSorted(
  value: Resolved,
  percentage: Resolved,
  type: DataType,
  site: CallSite,
  at: (sorted: string, share: string, emit: Emitter) => string,
): Resolved {
  const { shares, isList } = sharesOf(percentage, site);
  const descending = site.withinGroup?.[0].descending ?? false;
  return aggregation(
    site,
    isList ? arrayOf(type, false) : type,
    [value],
    ([own], emit) =>
      emit.bind(`list_sort(${presentValues(own, emit)}, '${descending ? 'DESC' : 'ASC'}')`, (sorted) => {
        const results = shares.map((share) => castSql(at(sorted, literalSql(share, DOUBLE), emit), type));
        return isList ? unlessNull([sorted], shares.length > 0 ? `[${results.join(', ')}]` : 'NULL') : results[0];
      }),
    `${shares.join()} ${descending}`,
  );
}

function continuousType({ type }: Resolved): DataType {
  return type.kind === 'dayTimeInterval' ? DAY_TO_SECOND : type.kind === 'yearMonthInterval' ? YEAR_TO_MONTH : DOUBLE;
}

function asDouble(sql: string, type: DataType, emit: Emitter): string {
  return type.kind === 'decimal' ? lowerCast(operand(sql, type), DOUBLE, emit) : castSql(sql, DOUBLE);
}

function interpolated(value: Resolved, percentage: Resolved, site: CallSite): Resolved {
  return fromSorted(value, percentage, continuousType(value), site, (sorted, share, emit) =>
    emit.bind(`(len(${sorted}) - 1) * ${share}`, (position) => {
      const [low, high] = ['floor', 'ceil'].map((round) =>
        asDouble(`${sorted}[CAST(${round}(${position}) AS BIGINT) + 1]`, value.type, emit),
      );
      const between = when(
        `${low} = ${high}`,
        low,
        `(ceil(${position}) - ${position}) * ${low} + (${position} - floor(${position})) * ${high}`,
      );
      return isAnsiInterval(value.type) ? `trunc(${between})` : between;
    }),
  );
}

/** The first value that at least this share of the values do not exceed. */
function ranked(sorted: string, share: string): string {
  return `${sorted}[greatest(CAST(ceil(${share} * len(${sorted})) AS BIGINT), 1)]`;
}

function weightedPercentile(pairs: [number, bigint][], share: number): number | null {
  if (pairs.some(([, count]) => count < 0n))
    throw new SparkError('NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION', 'The frequency of percentile cannot be negative.');
  const total = Number(pairs.reduce((sum, [, count]) => sum + count, 0n));
  if (total === 0) return null;
  const position = (total - 1) * share;
  const [low, high] = [Math.floor(position), Math.ceil(position)].map((rank) => {
    let reached = 0;
    return pairs.find(([, count]) => (reached += Number(count)) > rank)![0];
  });
  return low === high ? low : (Math.ceil(position) - position) * low + (position - Math.floor(position)) * high;
}

function percentile([value, percentage, frequency]: Resolved[], site: CallSite): Resolved {
  if (frequency.kind === 'constant' && Number(frequency.value) === 1) return interpolated(value, percentage, site);
  const { shares, isList } = sharesOf(percentage, site);
  const compute = (pairs: [number, bigint][]): Value => {
    const results = shares.map((share) => weightedPercentile(pairs, share));
    return isList && !results.includes(null) ? results : (results[0] ?? null);
  };
  const type = isList ? arrayOf(DOUBLE, false) : DOUBLE;
  return aggregation(
    site,
    type,
    [site.cast(value, DOUBLE), site.cast(frequency, BIGINT)],
    (args: readonly Operand[], emit) => {
      const pairs = emit.aggregate({
        name: 'list',
        args: [structSql(args)],
        where: args.map((arg) => `${arg} IS NOT NULL`),
      });
      return emit.js(
        compute,
        [operand(`list_sort(${pairs})`, arrayOf(structOf([field('value', DOUBLE), field('count', BIGINT)])))],
        type,
      );
    },
    shares.join(),
  );
}

function inverseDistribution(
  doc: string,
  resolve: (value: Resolved, percentage: Resolved, site: CallSite) => Resolved,
): FunctionDefinition {
  return custom({
    doc,
    sqlOnly: true,
    role: 'aggregate',
    clauses: ['withinGroup'],
    params: { percentage: SHARES },
    display: ([share], name, site) => `${name}(${share})${withinGroupText(site)}`,
    resolve([percentage], site) {
      if (site.withinGroup?.length !== 1 || site.distinct) {
        throw new SparkError(
          'INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING',
          `${site.name} needs WITHIN GROUP (ORDER BY value), with one value and no DISTINCT.`,
        );
      }
      const [{ expression }] = site.withinGroup;
      const type = implicitTarget(expression.type, MEASURES);
      if (!type) throw typeMismatch('UNEXPECTED_INPUT_TYPE', `${site.name} orders by a number or an interval.`);
      return resolve(site.cast(expression, type), percentage, site);
    },
  });
}

function histogram([value, binCount]: Resolved[], site: CallSite): Resolved {
  const count = site.constant(binCount, 'nBins') as number | null;
  if (count === null || count < 2) throw typeMismatch('VALUE_OUT_OF_RANGE', 'histogram_numeric needs 2 bins or more.');
  const source = value.type;
  const type = arrayOf(structOf([field('x', source), field('y', DOUBLE)]));
  const isCounted = isIntegral(source) || !implicitTarget(source, NUMERIC);
  const toNumber = (element: Value): number =>
    isCounted ? Number(element as bigint) : (castValue(element, source, DOUBLE, site.zone) as number);
  const compute = (values: Value[]): Value =>
    mergedBins(values.map(toNumber), count).map(({ centre, height }) => [
      !isCounted
        ? castValue(centre, DOUBLE, source, site.zone)
        : typeof values[0] === 'bigint'
          ? BigInt(Math.trunc(centre))
          : Math.trunc(centre),
      height,
    ]);
  return aggregation(
    site,
    type,
    [value],
    ([own], emit) => emit.js(compute, [operand(presentValues(own, emit, true), arrayOf(source))], type),
    String(count),
  );
}

export const percentileAggregates: FunctionTable = {
  percentile: custom({
    doc: 'The exact percentile, for a share from 0 to 1 or an array of them. It interpolates between values.',
    role: 'aggregate',
    params: { col: MEASURES, percentage: SHARES, frequency: optional(INTEGRAL, 1n, BIGINT) },
    resolve: percentile,
  }),
  median: custom({
    doc: 'The middle value, or the mean of the middle two.',
    role: 'aggregate',
    params: { col: MEASURES },
    resolve: ([value], site) => interpolated(value, constant(0.5, DOUBLE), site),
  }),
  percentile_approx: custom({
    doc: 'The least value that this share of the values do not exceed. It is exact here, whatever the accuracy.',
    aliases: ['approx_percentile'],
    role: 'aggregate',
    params: { col: MEASURES_OR_TIMES, percentage: SHARES, accuracy: optional(INTEGRAL, 10_000, INT) },
    resolve([value, percentage, accuracy], site) {
      if (!(Number(site.constant(accuracy, 'accuracy') as number) > 0))
        throw typeMismatch('VALUE_OUT_OF_RANGE', `The accuracy of ${site.name} must be 1 or more.`);
      return fromSorted(value, percentage, value.type, site, (sorted, share, emit) => {
        const found = operand(ranked(sorted, share), value.type);
        // Spark keeps the values as doubles, which rounds the largest whole numbers.
        return value.type.kind === 'bigint'
          ? lowerCast(operand(castSql(found, DOUBLE), DOUBLE), BIGINT, emit)
          : `${found}`;
      });
    },
  }),
  percentile_cont: inverseDistribution(
    'The percentile of the WITHIN GROUP values. It interpolates between them.',
    interpolated,
  ),
  percentile_disc: inverseDistribution(
    'The first of the WITHIN GROUP values that reaches this share of them.',
    (value, percentage, site) =>
      fromSorted(value, percentage, continuousType(value), site, (sorted, share, emit) =>
        asDouble(ranked(sorted, share), value.type, emit),
      ),
  ),
  histogram_numeric: custom({
    doc: 'A histogram of bins of uneven width, as their centres x and heights y.',
    role: 'aggregate',
    params: { col: MEASURES_OR_TIMES, nBins: INT },
    resolve: histogram,
  }),
};
