import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { quoteName } from '../../spark/plan/types.js';
import { sum } from '../linalg/number-arrays.js';
import { type SparseRows, normalizeRows, rowProducts, squaredNorms } from '../linalg/sparse-rows.js';
import { choiceParam } from '../params/param.js';
import { optionalColumn, withParams } from '../params/params.js';
import { EVALUATED_COLUMNS, featuresCol, weightCol } from '../params/shared.js';
import { checkNumberColumns, checkWeights, readRows } from '../training-data.js';
import { BuiltInEvaluator } from './evaluator.js';

const PARAMS = {
  featuresCol,
  weightCol,
  predictionCol: EVALUATED_COLUMNS.predictionCol,
  metricName: choiceParam('The metric.', ['silhouette'], 'silhouette'),
  distanceMeasure: choiceParam('The distance between two rows.', ['squaredEuclidean', 'cosine'], 'squaredEuclidean'),
};

/** A row's mean squared distance to a cluster follows from the cluster's sums, so no pair of rows is compared. */
function silhouette(rows: SparseRows, clusters: Int32Array, count: number, weights: Float64Array): number {
  const norms = squaredNorms(rows);
  const [sizes, normSums, products] = [0, 0, 0].map(() => new Float64Array(count));
  const sums = new Float64Array(rows.features.length * count);
  clusters.forEach((cluster, row) => {
    sizes[cluster] += weights[row];
    normSums[cluster] += weights[row] * norms[row];
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++)
      sums[rows.columns[entry] * count + cluster] += weights[row] * rows.values[entry];
  });
  let total = 0;
  clusters.forEach((own, row) => {
    if (sizes[own] === weights[row]) return;
    rowProducts(rows, row, sums, products);
    const distance = (cluster: number): number =>
      norms[row] + (normSums[cluster] - 2 * products[cluster]) / sizes[cluster];
    let outside = Infinity;
    for (let cluster = 0; cluster < count; cluster++)
      if (cluster !== own && distance(cluster) < outside) outside = distance(cluster);
    const inside = (distance(own) * sizes[own]) / (sizes[own] - weights[row]);
    if (inside !== outside) total += weights[row] * (inside < outside ? 1 - inside / outside : outside / inside - 1);
  });
  return total / sum(weights);
}

/** Scores clusters by their silhouette: from -1 to 1, how much nearer rows are to their own cluster than to the next. */
export class ClusteringEvaluator extends withParams(BuiltInEvaluator, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.evaluation.ClusteringEvaluator';

  /** @internal */
  async score(frame: DataFrame): Promise<number> {
    checkNumberColumns(this, await frame.schema(), 'predictionCol', 'weightCol');
    const [input, weightName] = [this.getFeaturesCol(), optionalColumn(this, 'weightCol')];
    const { rows, numbers } = await readRows(this, frame, input, [this.getPredictionCol(), weightName]);
    const indices = new Map([...new Set(numbers[0])].map((cluster, index) => [cluster, index]));
    if (indices.size < 2)
      throw illegalArgument(
        `A silhouette needs two clusters or more, and ${quoteName(this.getPredictionCol())} has one. Raise k.`,
      );
    // Between unit vectors the squared distance is twice the cosine distance, and a silhouette is a ratio.
    if (this.getDistanceMeasure() === 'cosine') normalizeRows(rows, input);
    const weights = numbers[1] ? checkWeights(numbers[1], weightName!) : new Float64Array(rows.rowCount).fill(1);
    return silhouette(
      rows,
      Int32Array.from(numbers[0]!, (cluster) => indices.get(cluster)!),
      indices.size,
      weights,
    );
  }
}
