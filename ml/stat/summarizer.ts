import { Column, columnExpression } from '../../spark/api/column.js';
import type { ColumnOrName } from '../../spark/api/row-types.js';
import { didYouMean, illegalArgument } from '../../spark/plan/errors.js';
import { type Expression, alias, call, cast, literal } from '../../spark/plan/expression.js';
import { BIGINT, DOUBLE, type DataType, VECTOR, field, structOf } from '../../spark/plan/types.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import type { Value } from '../../spark/plan/values/value.js';
import { DenseVector, type Vector, isVector } from '../../spark/plan/vectors.js';
import { exactCall } from '../functions.js';
import { indicesOf } from '../linalg/vector-math.js';
import { Extremes, Moments } from './moments.js';

type Weighted = readonly [vector: Vector, weight: number];

function momentsOf(rows: readonly Weighted[]): Moments {
  const moments = new Moments(rows[0][0].size);
  for (const [vector, weight] of rows) moments.add(vector, weight);
  return moments;
}

function extremesOf(rows: readonly Weighted[]): Extremes {
  const extremes = new Extremes(rows[0][0].size);
  for (const [vector] of rows) extremes.add(vector);
  return extremes;
}

function totalOf(rows: readonly Weighted[], measure: (value: number) => number): Float64Array {
  const totals = new Float64Array(rows[0][0].size);
  for (const [vector, weight] of rows) {
    const indices = indicesOf(vector);
    vector.values.forEach(
      (value, position) => (totals[indices ? indices[position] : position] += weight * measure(value)),
    );
  }
  return totals;
}

const BY_FEATURE = {
  mean: (rows) => momentsOf(rows).means(),
  sum: (rows) => totalOf(rows, (value) => value),
  variance: (rows) => momentsOf(rows).variances(),
  std: (rows) => momentsOf(rows).deviations(),
  numNonZeros: (rows) => extremesOf(rows).nonZeros,
  max: (rows) => extremesOf(rows).most(),
  min: (rows) => extremesOf(rows).least(),
  normL2: (rows) => totalOf(rows, (value) => value * value).map(Math.sqrt),
  normL1: (rows) => totalOf(rows, Math.abs),
} satisfies Record<string, (rows: readonly Weighted[]) => Float64Array>;

type Metric = keyof typeof BY_FEATURE | 'count';

const METRICS = [...Object.keys(BY_FEATURE), 'count'];

function typeOf(metric: Metric): DataType {
  return metric === 'count' ? BIGINT : VECTOR;
}

function measure(metric: Metric, rows: readonly Weighted[]): Value {
  if (metric === 'count') return BigInt(rows.length);
  if (rows.length === 0) throw illegalArgument(`Summarizer has no rows to take the ${metric} of.`);
  return new DenseVector(BY_FEATURE[metric](rows));
}

/** The rows that count: those of weight 0 do not. */
function checkedRows(group: readonly Value[][], name: string): Weighted[] {
  for (const [vector, weight] of group) {
    if (!isVector(vector))
      throw illegalArgument(
        `Summarizer takes vectors, but \`${name}\` holds ${describeValue(vector)}. Filter out nulls, and assemble numbers with VectorAssembler.`,
      );
    if (vector.size !== (group[0][0] as Vector).size)
      throw illegalArgument(`The vectors in \`${name}\` must be equally long.`);
    if (weight === null || !((weight as number) >= 0))
      throw illegalArgument(`Summarizer takes weights of 0 or more, not ${describeValue(weight)}.`);
  }
  return (group as unknown as Weighted[]).filter(([, weight]) => weight > 0);
}

function nameOf(expression: Expression): string {
  return expression.kind === 'column'
    ? expression.name.at(-1)!
    : expression.kind === 'alias'
      ? expression.names[0]
      : 'features';
}

function aggregate(
  features: ColumnOrName,
  weights: ColumnOrName | undefined,
  type: DataType,
  title: (name: string) => string,
  finish: (rows: Weighted[]) => Value,
): Column {
  const vectors = columnExpression(features);
  const weight =
    weights === undefined || weights === null ? literal(1, DOUBLE) : cast(columnExpression(weights), DOUBLE);
  const apply = (group: Value[][]): Value => finish(checkedRows(group, nameOf(vectors)));
  return new Column(
    alias(
      exactCall('Summarizer', type, apply, call('collect_list', call('struct', vectors, weight))),
      title(nameOf(vectors)),
    ),
  );
}

/** Several statistics, to be taken of one column. */
export interface SummaryBuilder {
  /** An aggregate that gives a struct, with a field for each statistic. */
  summary(featuresCol: ColumnOrName, weightCol?: ColumnOrName): Column;
}

function single(metric: Metric): (featuresCol: ColumnOrName, weightCol?: ColumnOrName) => Column {
  return (features, weights) =>
    aggregate(
      features,
      weights,
      typeOf(metric),
      (name) => `${metric}(${name})`,
      (rows) => measure(metric, rows),
    );
}

/** Aggregates of a column of vectors, feature by feature, for `select` and `agg`. Each takes a column of weights too. */
export const Summarizer = {
  /** Several statistics at once, by the names of the other methods. */
  metrics(...metrics: Metric[]): SummaryBuilder {
    const stray = metrics.length === 0 ? '' : metrics.find((metric) => !METRICS.includes(metric));
    if (stray !== undefined)
      throw illegalArgument(`Summarizer has no metric ${describeValue(stray)}.${didYouMean(String(stray), METRICS)}`);
    const type = structOf(metrics.map((metric) => field(metric, typeOf(metric), false)));
    return {
      summary(features, weights) {
        const title = (name: string): string =>
          `aggregate_metrics(${name}, ${weights ? nameOf(columnExpression(weights)) : '1.0'})`;
        return aggregate(features, weights, type, title, (rows) => metrics.map((metric) => measure(metric, rows)));
      },
    };
  },
  /** The weighted mean. */
  mean: single('mean'),
  /** The weighted sum. */
  sum: single('sum'),
  /** The sample variance. */
  variance: single('variance'),
  /** The sample standard deviation. */
  std: single('std'),
  /** The number of rows whose weight is not 0. */
  count: single('count'),
  /** How many rows are not zero there. */
  numNonZeros: single('numNonZeros'),
  /** The greatest value. */
  max: single('max'),
  /** The least value. */
  min: single('min'),
  /** The weighted sum of the sizes. */
  normL1: single('normL1'),
  /** The root of the weighted sum of squares. */
  normL2: single('normL2'),
};
