import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { column } from '../../spark/plan/expression.js';
import { INT, type StructType, VECTOR } from '../../spark/plan/types.js';
import { DenseVector, type Vector, isSparse } from '../../spark/plan/vectors.js';
import { attributeMetadata } from '../attributes.js';
import { vectorExpression } from '../functions.js';
import { FEATURES_OR_ARRAY, inputColumn, sized } from '../input-columns.js';
import { type LearnedTable, brief } from '../learned-table.js';
import { addScaled, dot } from '../linalg/number-arrays.js';
import { centreFullColumns } from '../linalg/decompositions.js';
import { byFeature, noDirection, normalizeRows } from '../linalg/sparse-rows.js';
import { denseValues, dotVector } from '../linalg/vector-math.js';
import { columnsOf } from '../local-frames.js';
import type { Work } from '../parallel/work.js';
import { choiceParam, doubleParam, intParam, seedParam } from '../params/param.js';
import { optionalColumn, withParams } from '../params/params.js';
import {
  featuresCol,
  maxBlockSizeInMB,
  maxIterParam,
  predictionCol,
  storageLevel,
  weightCol,
} from '../params/shared.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { checkedVector } from '../prediction.js';
import { randomFor } from '../random.js';
import { ColumnEstimator, type ComputedColumn, Model, type NewColumn } from '../stage.js';
import { checkNumberColumns, checkWeights, notFinite, readRows } from '../training-data.js';
import { withSummary } from '../training-summary.js';
import { Clustering } from './lloyd.js';

const PARAMS = {
  featuresCol,
  predictionCol,
  weightCol,
  k: intParam('The number of clusters. There are fewer if there are fewer distinct rows.', 2, { least: 2 }),
  initMode: choiceParam('How the first centres are chosen.', ['k-means||', 'random'], 'k-means||'),
  initSteps: intParam('The rounds of k-means||.', 2, { least: 1 }),
  distanceMeasure: choiceParam('The distance between two rows.', ['euclidean', 'cosine'], 'euclidean'),
  maxIter: maxIterParam(20),
  tol: doubleParam('Iteration stops once no centre moves further than this.', 1e-4, { least: 0 }),
  seed: seedParam(-1689246527),
  solver: choiceParam(
    'How a cluster lays out rows. It has no effect on the embedded engine.',
    ['auto', 'row', 'block'],
    'auto',
  ),
  maxBlockSizeInMB,
  intermediateStorageLevel: storageLevel,
};

const SHOWN_FEATURES = 6;

/** How the clustering of the training rows went. */
export interface KMeansSummary {
  /** The number of clusters that was asked for. */
  readonly k: number;
  /** The iterations that it took. */
  readonly numIter: number;
  /** The rows of each cluster. */
  readonly clusterSizes: readonly number[];
  /** The sum of the rows' squared, or cosine, distances from their centres. */
  readonly trainingCost: number;
  /** The rows, with their cluster. */
  readonly predictions: DataFrame;
  /** The column of clusters alone. */
  readonly cluster: DataFrame;
}

/** Gives each vector the index of its nearest centre. */
export class KMeansModel extends withParams(withSummary<Model, KMeansSummary>(Model), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.clustering.KMeansModel';
  /** The length of the vectors that it takes. */
  readonly numFeatures: number;
  /** @internal */
  readonly centers: readonly Float64Array[];
  /** @internal */
  readonly centerNorms: readonly number[];

  /** @internal */
  constructor(centers: readonly Float64Array[]) {
    super();
    this.centers = centers;
    this.centerNorms = centers.map((center) => dot(center, center));
    this.numFeatures = centers[0].length;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<KMeansModel> {
    const rows = (await source.table('data')).sort((left, right) => left.clusterIdx - right.clusterIdx);
    return new KMeansModel(rows.map(({ clusterCenter }) => denseValues(clusterCenter)));
  }

  /** The centre of each cluster, as a plain array. */
  clusterCenters(): number[][] {
    return this.centers.map((center) => Array.from(center));
  }

  /** The cluster of one vector. */
  predict(features: Vector): number {
    return this.assigner()(checkedVector(features));
  }

  /** @internal */
  assigner(): (features: Vector | null) => number {
    const { centers, centerNorms } = this;
    const name = this.getFeaturesCol();
    const isCosine = this.getDistanceMeasure() === 'cosine';
    // Any measure will do that orders the centres as the distance does.
    const remoteness = (vector: Vector, index: number): number => {
      const center = centers[index];
      if (isCosine) return -dotVector(vector, center) / Math.sqrt(centerNorms[index]);
      if (isSparse(vector)) return centerNorms[index] - 2 * dotVector(vector, center);
      let total = 0;
      for (let feature = 0; feature < center.length; feature++)
        total += (vector.values[feature] - center[feature]) ** 2;
      return total;
    };
    return (features) => {
      const vector = sized(features, this.numFeatures, this, name);
      if (isCosine && vector.values.every((value) => value === 0)) throw noDirection(name);
      let best = -1;
      let least = Infinity;
      for (let index = 0; index < centers.length; index++) {
        const found = remoteness(vector, index);
        if (!(found < least)) continue;
        best = index;
        least = found;
      }
      if (best < 0) throw notFinite(name);
      return best;
    };
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const args = [vectorExpression(inputColumn(this, schema, this.getFeaturesCol(), FEATURES_OR_ARRAY))];
    const metadata = attributeMetadata({ num_vals: this.centers.length, type: 'nominal' });
    return [{ name: this.getPredictionCol(), type: INT, nullable: false, metadata, args, apply: this.assigner() }];
  }

  /** @internal */
  override savedContents(): SavedContents {
    const rows = this.centers.map((center, index) => [index, new DenseVector(center)]);
    return { tables: { data: { schema: columnsOf({ clusterIdx: INT, clusterCenter: VECTOR }), rows } } };
  }

  /** @internal */
  learned(): LearnedTable {
    const summary = this.trainingSummary;
    const shown = Array.from(
      this.centers[0].subarray(0, SHOWN_FEATURES),
      (_, feature) => this.featureNames[feature] ?? `feature ${feature}`,
    );
    return {
      facts: `${counted(this.centers.length, 'cluster')}, ${counted(this.numFeatures, 'feature')}${summary ? `, cost ${brief(summary.trainingCost)}` : ''}`,
      columns: ['cluster', ...(summary ? ['rows'] : []), ...shown],
      rowCount: this.centers.length,
      row: (index) => [
        index,
        ...(summary ? [summary.clusterSizes[index]] : []),
        ...this.centers[index].subarray(0, SHOWN_FEATURES),
      ],
    };
  }
}

/** Learns `k` centres, so that rows are near their nearest one. */
export class KMeans extends withParams(ColumnEstimator<KMeansModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.clustering.KMeans';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    inputColumn(this, schema, this.getFeaturesCol(), FEATURES_OR_ARRAY);
    checkNumberColumns(this, schema, 'weightCol');
    return [{ name: this.getPredictionCol(), type: INT }];
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<KMeansModel> {
    const weightName = optionalColumn(this, 'weightCol');
    const isCosine = this.getDistanceMeasure() === 'cosine';
    const k = this.getK();
    const random = randomFor(this.getSeed());
    const { rows, field, numbers } = await readRows(this, frame, this.getFeaturesCol(), [weightName]);
    if (isCosine) normalizeRows(rows, field.name);
    const shifts = isCosine ? new Float64Array(rows.features.length) : centreFullColumns(rows).shifts;
    const clustering = new Clustering(rows, numbers[0] && checkWeights(numbers[0], weightName!), isCosine, work);
    const first =
      this.getInitMode() === 'random'
        ? clustering.randomCenters(k, random)
        : await clustering.parallelCenters(k, this.getInitSteps(), random);
    const { centers, cost, numIter } = await clustering.iterate(first, this.getMaxIter(), this.getTol(), (fraction) =>
      work.report(fraction),
    );
    await clustering.assign(centers);
    const clusterSizes = new Array<number>(k).fill(0);
    clustering.nearest.forEach((cluster) => clusterSizes[cluster]++);
    const model = this.handOver(
      new KMeansModel(centers.map((center) => byFeature(rows, addScaled(center, 1, shifts)))),
      field,
    );
    const predictions = model.transform(frame);
    const cluster = predictions.next({
      kind: 'select',
      input: predictions.plan,
      items: [column(this.getPredictionCol())],
    });
    model.trainingSummary = { k, numIter, clusterSizes, trainingCost: cost, predictions, cluster };
    return model;
  }
}
