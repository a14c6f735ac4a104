import { namedArguments } from '../../spark/api/arguments.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, INT, VECTOR, arrayOf, quoteName } from '../../spark/plan/types.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { statisticOnCluster } from '../cluster/statistics.js';
import { FEATURES, NUMBER, inputColumn } from '../input-columns.js';
import { addScaled, sum } from '../linalg/number-arrays.js';
import { transposed } from '../linalg/sparse-rows.js';
import { columnsOf, computedFrame } from '../local-frames.js';
import { checkedFrame } from '../stage.js';
import { readRows } from '../training-data.js';
import { chiSquaredTail } from './distributions.js';

const NAME = 'ChiSquareTest';
const MOST_CATEGORIES = 10_000;
const ONE_ROW = columnsOf({ pValues: VECTOR, degreesOfFreedom: arrayOf(INT, false), statistics: VECTOR });
const ROW_FOR_EACH = columnsOf({ featureIndex: INT, pValue: DOUBLE, degreesOfFreedom: INT, statistic: DOUBLE });

type Result = [pValue: number, degrees: number, statistic: number];

const INDEPENDENT: Result = [1, 0, 0];

function checkFew(count: number, what: string): void {
  if (count > MOST_CATEGORIES)
    throw illegalArgument(
      `${NAME} takes categories, but ${what} has more than ${MOST_CATEGORIES} distinct values. Bucket it with QuantileDiscretizer.`,
    );
}

/** `table` has a row of counts by label for each value of a feature. */
function testTable(table: readonly Float64Array[], totals: Float64Array): Result {
  const [degrees, count] = [(table.length - 1) * (totals.length - 1), sum(totals)];
  if (degrees === 0) return INDEPENDENT;
  let statistic = 0;
  for (const counts of table) {
    const share = sum(counts) / count;
    counts.forEach(
      (observed, label) => (statistic += (observed - share * totals[label]) ** 2 / (share * totals[label])),
    );
  }
  return [chiSquaredTail(statistic, degrees), degrees, statistic];
}

async function testFeatures(frame: DataFrame, featuresCol: string, labelCol: string): Promise<Result[]> {
  const { rows, numbers } = await readRows(NAME, frame, featuresCol, [labelCol]);
  const places = new Map([...new Set(numbers[0])].map((label, place) => [label, place]));
  checkFew(places.size, quoteName(labelCol));
  const labels = numbers[0]!.map((label) => places.get(label)!);
  const totals = new Float64Array(places.size);
  for (const label of labels) totals[label]++;
  const byColumn = transposed(rows);
  const results = new Array<Result>(rows.featureCount).fill(INDEPENDENT);
  rows.features.forEach((feature, column) => {
    const byValue = new Map<number, Float64Array>();
    for (let entry = byColumn.starts[column]; entry < byColumn.starts[column + 1]; entry++) {
      const value = byColumn.values[entry];
      if (!byValue.has(value))
        checkFew(
          byValue.set(value, new Float64Array(totals.length)).size,
          `feature ${feature} of ${quoteName(featuresCol)}`,
        );
      byValue.get(value)![labels[byColumn.rows[entry]]]++;
    }
    const table = [...byValue.values()];
    const zeros = table.reduce((rest, counts) => addScaled(rest, -1, counts), totals.slice());
    results[feature] = testTable(sum(zeros) > 0 ? [...table, zeros] : table, totals);
  });
  return results;
}

/** Pearson's test of whether each categorical feature is independent of a categorical label. */
export const ChiSquareTest = {
  /** One row of `pValues`, `degreesOfFreedom` and `statistics`. With `flatten`, a row for each feature. */
  test(
    frame: DataFrame,
    featuresCol: string,
    labelCol: string,
    flatten: boolean | { flatten: boolean } = false,
  ): DataFrame {
    const { flatten: isFlat = false } = namedArguments<{ flatten: boolean }>('test', ['flatten'], [flatten]);
    const { sparkSession } = checkedFrame(frame, 'test');
    if (sparkSession.runtime.isCluster)
      return statisticOnCluster('chiSquareTest', frame, featuresCol, labelCol, isFlat);
    return computedFrame(
      sparkSession,
      async () => {
        const schema = await frame.schema();
        inputColumn(NAME, schema, featuresCol, FEATURES);
        inputColumn(NAME, schema, labelCol, NUMBER);
        return isFlat ? ROW_FOR_EACH : ONE_ROW;
      },
      async () => {
        const results = await testFeatures(frame, featuresCol, labelCol);
        if (isFlat) return results.map((result, feature) => [feature, ...result]);
        const [pValues, degrees, statistics] = [0, 1, 2].map((part) => results.map((result) => result[part]));
        return [[new DenseVector(pValues), degrees, new DenseVector(statistics)]];
      },
    );
  },
};
