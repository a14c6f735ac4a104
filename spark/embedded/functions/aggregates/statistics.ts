import { unsupported } from '../../../plan/errors.js';
import { BIGINT, DOUBLE } from '../../../plan/types.js';
import { type Emitter, type Operand, operand } from '../../sql/emitter.js';
import { transformed } from '../../sql/lists.js';
import { type Sql, when } from '../../sql/text.js';
import { NUMERIC } from '../../types/accepted.js';
import { type CallSite, type FunctionDefinition, type FunctionTable, aggregate, custom } from '../define.js';
import { presentValues } from './values.js';

const NAN = "'NaN'::DOUBLE";

/** A DuckDB aggregate over the rows where no input is null. It fails on NaN and infinities, where Spark gives NaN. */
function moment(name: string, args: readonly Sql[], inputs: readonly Operand[], emit: Emitter): string {
  const present = inputs.map((input) => `${input} IS NOT NULL`).join(' AND ');
  const finite = inputs.map((input) => `isfinite(${input})`).join(' AND ');
  const result = emit.aggregate({ name, args: args.map((arg) => when(finite, arg, present, '0')) });
  const allFinite = emit.aggregate({ name: 'bool_and', args: [inputs.length > 1 ? when(present, finite) : finite] });
  return when(`NOT ${allFinite} AND ${result} IS NOT NULL`, NAN, result);
}

function spread(name: string, doc: string, aliases: string[] = []): FunctionDefinition {
  return aggregate({
    doc,
    aliases,
    params: { col: DOUBLE },
    returns: DOUBLE,
    sql: (args, emit) => moment(name, args, args, emit),
  });
}

/** Two passes over the values, since sums of their powers would lose every digit beside a large mean. */
function shape(power: number, finish: (ratio: string) => string, doc: string): FunctionDefinition {
  return aggregate({
    doc,
    params: { col: DOUBLE },
    returns: DOUBLE,
    sql: ([value], emit) =>
      emit.bind(presentValues(value, emit), (values) =>
        emit.bind(`list_avg(${values})`, (mean) => {
          const central = (order: number): string =>
            `list_avg(${transformed(values, emit, (element) => `pow(${element} - ${mean}, ${order})`)})`;
          return when(
            `list_min(${values}) <> list_max(${values}) OR NOT isfinite(${mean})`,
            finish(`${central(power)} / pow(${central(2)}, ${power / 2})`),
          );
        }),
      ),
  });
}

/** The statistics of the rows where both values are there. */
interface Pairs {
  readonly count: string;
  mean(side: 0 | 1): string;
  variance(side: 0 | 1): string;
  covariance(name?: string): string;
}

/** These are built from aggregates of one value, in which DISTINCT would not compare whole pairs. */
function refuseDistinct({ name, distinct }: CallSite): void {
  if (distinct) throw unsupported(`DISTINCT in ${name}`, 'Select the distinct pairs first.');
}

function ofPairs(
  doc: string,
  names: readonly [string, string],
  compute: (pairs: Pairs) => string,
  isCount = false,
): FunctionDefinition {
  return aggregate({
    doc,
    params: Object.fromEntries(names.map((name) => [name, DOUBLE])),
    returns(_, site) {
      refuseDistinct(site);
      return isCount ? BIGINT : DOUBLE;
    },
    nullable: !isCount,
    sql(sides, emit) {
      const where = sides.map((side) => `${side} IS NOT NULL`);
      return compute({
        count: emit.aggregate({ name: 'count', args: [sides[0]], where }),
        mean: (side) => emit.aggregate({ name: 'avg', args: [sides[side]], where }),
        variance(side) {
          const paired = operand(when(where[1 - side], sides[side]), DOUBLE);
          return moment('var_pop', [paired], [paired], emit);
        },
        covariance: (name = 'covar_pop') => moment(name, sides, sides, emit),
      });
    },
  });
}

function meanOfSide(side: 0 | 1, doc: string): FunctionDefinition {
  return custom({
    doc,
    role: 'aggregate',
    params: { y: NUMERIC, x: NUMERIC },
    resolve(sides, site) {
      refuseDistinct(site);
      return site.call('avg', site.call('when', site.call('isnotnull', sides[1 - side]), sides[side]));
    },
  });
}

const TWO = ['col1', 'col2'] as const;
const LINE = ['y', 'x'] as const;

const slope = ({ covariance, variance }: Pairs): string => `(${covariance()} / nullif(${variance(1)}, 0))`;

export const statisticalAggregates: FunctionTable = {
  stddev: spread('stddev_samp', 'The standard deviation of a sample.', ['std', 'stddev_samp']),
  stddev_pop: spread('stddev_pop', 'The standard deviation of a population.'),
  variance: spread('var_samp', 'The variance of a sample.', ['var_samp']),
  var_pop: spread('var_pop', 'The variance of a population.'),
  skewness: shape(3, (ratio) => ratio, 'The skewness of a population.'),
  kurtosis: shape(4, (ratio) => `${ratio} - 3`, 'The excess kurtosis of a population.'),
  covar_pop: ofPairs('The covariance of a population.', TWO, ({ covariance }) => covariance()),
  covar_samp: ofPairs('The covariance of a sample.', TWO, ({ covariance }) => covariance('covar_samp')),
  corr: ofPairs(
    "Pearson's correlation.",
    TWO,
    ({ covariance, variance }) => `(${covariance()} / nullif(sqrt(${variance(0)} * ${variance(1)}), 0))`,
  ),
  regr_count: ofPairs('The number of rows that have both values.', LINE, ({ count }) => count, true),
  regr_avgx: meanOfSide(1, 'The mean of x in the rows that have both values.'),
  regr_avgy: meanOfSide(0, 'The mean of y in the rows that have both values.'),
  regr_sxx: ofPairs(
    "The sum of x's squared deviations in the rows that have both values.",
    LINE,
    ({ count, variance }) => `(${count} * ${variance(1)})`,
  ),
  regr_syy: ofPairs(
    "The sum of y's squared deviations in the rows that have both values.",
    LINE,
    ({ count, variance }) => `(${count} * ${variance(0)})`,
  ),
  regr_sxy: ofPairs(
    'The sum of the products of the deviations of x and y.',
    LINE,
    ({ count, covariance }) => `(${count} * ${covariance()})`,
  ),
  regr_slope: ofPairs('The slope of the least-squares line.', LINE, slope),
  regr_intercept: ofPairs(
    'The intercept of the least-squares line.',
    LINE,
    (pairs) => `(${pairs.mean(0)} - ${slope(pairs)} * ${pairs.mean(1)})`,
  ),
  regr_r2: ofPairs(
    "The share of y's variance that the least-squares line explains.",
    LINE,
    ({ covariance, variance }) =>
      when(
        `${variance(1)} = 0`,
        'NULL',
        `${variance(0)} = 0`,
        '1',
        `pow(${covariance()}, 2) / (${variance(0)} * ${variance(1)})`,
      ),
  ),
};
