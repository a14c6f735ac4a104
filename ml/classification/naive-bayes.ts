import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix, MATRIX } from '../../spark/plan/matrices.js';
import { type StructType, VECTOR, quoteName } from '../../spark/plan/types.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import type { LearnedTable } from '../learned-table.js';
import { addAll, softmax, sum, topPositions } from '../linalg/number-arrays.js';
import { projection, rowMajor } from '../linalg/matrix-math.js';
import { byFeature } from '../linalg/sparse-rows.js';
import { denseValues } from '../linalg/vector-math.js';
import { choiceParam, doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { PROBABILISTIC_CLASSIFIER } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { predictorOutputs } from '../prediction.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { Moments } from '../stat/moments.js';
import { classWeights, countClasses, readTrainingData } from '../training-data.js';
import { MOST_CLASSES, ProbabilisticClassificationModel, type Scorer, checkThresholds, onCopy } from './classifier.js';

const PARAMS = {
  ...PROBABILISTIC_CLASSIFIER,
  smoothing: doubleParam('What is added to every count.', 1, { least: 0 }),
  modelType: choiceParam(
    'What the features are: counts, 0 or 1, or normal.',
    ['multinomial', 'complement', 'bernoulli', 'gaussian'],
    'multinomial',
  ),
};

/** This share of the greatest variance is added to each, so that none is 0. */
const VARIANCE_FLOOR = 1e-9;

function valueCheck(stage: NaiveBayes | NaiveBayesModel): (values: Float64Array) => void {
  const [kind, name] = [stage.getModelType(), stage.getFeaturesCol()];
  return (values) => {
    let place = 0;
    if (kind === 'bernoulli') while (place < values.length && (values[place] === 0 || values[place] === 1)) place++;
    else while (place < values.length && values[place] >= 0) place++;
    if (place === values.length) return;
    const [wanted, advice] = kind === 'bernoulli' ? ['0 or 1', 'Binarizer'] : ['0 or more', 'MinMaxScaler'];
    throw illegalArgument(
      `The ${kind} NaiveBayes takes features of ${wanted}, but ${quoteName(name)} holds ${values[place]}. Use ${advice}, or set modelType to 'gaussian'.`,
    );
  };
}

function rowsOf({ numRows, numCols, values }: DenseMatrix): Float64Array[] {
  return Array.from({ length: numRows }, (_, row) => values.subarray(row * numCols, (row + 1) * numCols));
}

function matrixOf(rows: readonly Float64Array[]): DenseMatrix {
  const matrix = new DenseMatrix(
    rows.length,
    rows[0]?.length ?? 0,
    new Float64Array(rows.length * (rows[0]?.length ?? 0)),
    true,
  );
  rows.forEach((row, index) => matrix.values.set(row, index * row.length));
  return matrix;
}

/** A fitted naive Bayes classifier. */
export class NaiveBayesModel extends withParams(ProbabilisticClassificationModel, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.NaiveBayesModel';
  /** The log of each class's prior. */
  readonly pi: DenseVector;
  /** For each class and feature, the log of its probability, or in a gaussian model its mean. */
  readonly theta: DenseMatrix;
  /** For each class and feature of a gaussian model, its variance. */
  readonly sigma: DenseMatrix;
  readonly numFeatures: number;
  readonly numClasses: number;

  /** @internal */
  constructor(pi: Float64Array, theta: DenseMatrix, sigma: DenseMatrix) {
    super();
    this.pi = new DenseVector(pi);
    [this.theta, this.sigma] = [theta, sigma].map(
      (matrix) => new DenseMatrix(matrix.numRows, matrix.numCols, rowMajor(matrix), true),
    );
    this.numFeatures = theta.numCols;
    this.numClasses = pi.length;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<NaiveBayesModel> {
    const { pi, theta, sigma } = await source.row();
    return new NaiveBayesModel(denseValues(pi), theta, sigma);
  }

  /** @internal */
  scorer(): Scorer {
    const check = this.getModelType() === 'gaussian' ? undefined : valueCheck(this);
    // Made on the first row, since a scorer is also asked for to learn the schema.
    let likelihoods: Scorer['raw'] | undefined;
    const raw = (features: Vector): Float64Array => {
      check?.(features.values);
      return (likelihoods ??= logLikelihoods(this))(features);
    };
    return this.scorerOf(raw, onCopy(this.numClasses, softmax));
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ pi: [VECTOR, this.pi], theta: [MATRIX, this.theta], sigma: [MATRIX, this.sigma] });
  }

  /** @internal */
  learned(): LearnedTable {
    const rows = rowsOf(this.theta);
    const standingOut = (index: number): string => {
      const totals = addAll([new Float64Array(this.numFeatures), ...rows]);
      const top = topPositions(
        rows[index].map((value, feature) => value - totals[feature] / rows.length),
        3,
      );
      return top.map((feature) => this.featureNames[feature] ?? feature).join(', ');
    };
    return {
      facts: `${this.getModelType()}, ${counted(this.numClasses, 'class', 'classes')}, ${counted(this.numFeatures, 'feature')}`,
      columns: ['class', 'prior', 'features that stand out'],
      rowCount: this.numClasses,
      row: (index) => [index, Math.exp(this.pi.values[index]), standingOut(index)],
    };
  }
}

function logLikelihoods(model: NaiveBayesModel): Scorer['raw'] {
  const [kind, pi, theta] = [model.getModelType(), model.pi.values, rowsOf(model.theta)];
  if (kind === 'gaussian') {
    const sigma = rowsOf(model.sigma);
    const logSums = sigma.map((variances) => sum(variances.map(Math.log)));
    return (features) => {
      const values = denseValues(features);
      const distance = (index: number): number =>
        values.reduce(
          (total, value, feature) => total + (value - theta[index][feature]) ** 2 / sigma[index][feature],
          0,
        );
      return pi.map((prior, index) => prior - (distance(index) + logSums[index]) / 2);
    };
  }
  let project = projection(model.theta.transpose(), kind === 'complement' ? undefined : pi);
  if (kind === 'bernoulli') {
    const absent = theta.map((row) => row.map((value) => Math.log1p(-Math.exp(value))));
    const odds = matrixOf(theta.map((row, index) => row.map((value, feature) => value - absent[index][feature])));
    project = projection(
      odds.transpose(),
      pi.map((prior, index) => prior + sum(absent[index])),
    );
  }
  if (kind !== 'complement') return (features) => project(features).values;
  return (features) => {
    const { values } = project(features);
    const top = Math.max(...values);
    const logTotal = top + Math.log(sum(values.map((value) => Math.exp(value - top))));
    return values.map((value) => value - logTotal);
  };
}

/** Learns each class's distribution of each feature, as if features were independent. */
export class NaiveBayes extends withParams(ColumnEstimator<NaiveBayesModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.NaiveBayes';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return predictorOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<NaiveBayesModel> {
    const data = await readTrainingData(this, frame);
    const kind = this.getModelType();
    const smoothing = this.getSmoothing();
    const { rows, labels, weights } = data;
    if (kind !== 'gaussian') valueCheck(this)(rows.values);
    const totals = classWeights(data, await countClasses(this, frame, labels, MOST_CLASSES));
    // As in Spark, a label that does not occur has no class, and those after it move down.
    const classes = [...totals.keys()].filter((label) => totals[label] > 0);
    const weightless = labels.find((label) => totals[label] === 0);
    if (weightless !== undefined)
      throw illegalArgument(
        `Every row with the label ${weightless} has a weight of 0, so NaiveBayes cannot learn that class. Give some a weight.`,
      );
    checkThresholds(this, classes.length);
    const moments = Moments.ofGroups(rows, labels, classes, weights);
    const means = moments.map((group) => byFeature(rows, group.means()));
    const added = kind === 'gaussian' ? 0 : smoothing;
    const pi = Float64Array.from(
      classes,
      (label) => Math.log(totals[label] + added) - Math.log(sum(totals) + classes.length * added),
    );
    let [theta, sigma] = [means, [] as Float64Array[]];
    if (kind === 'gaussian') {
      const floor =
        VARIANCE_FLOOR *
        Moments.ofRows(rows, weights)
          .variances('population')
          .reduce((most, value) => Math.max(most, value), 0);
      sigma = moments.map((group) =>
        byFeature(rows, group.variances('population')).map((variance) => variance + floor),
      );
    } else {
      const counts = means.map((row, index) => row.map((mean) => mean * totals[classes[index]]));
      const all = addAll([new Float64Array(rows.featureCount), ...counts]);
      theta = counts.map((own, index) => {
        const row = kind === 'complement' ? all.map((count, feature) => count - own[feature]) : own;
        const logTotal = Math.log(
          kind === 'bernoulli' ? totals[classes[index]] + 2 * smoothing : sum(row) + row.length * smoothing,
        );
        return row.map((count) => (kind === 'complement' ? -1 : 1) * (Math.log(count + smoothing) - logTotal));
      });
    }
    return this.handOver(new NaiveBayesModel(pi, matrixOf(theta), matrixOf(sigma)), data.field);
  }
}
