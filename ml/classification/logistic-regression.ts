import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix, MATRIX } from '../../spark/plan/matrices.js';
import { BOOLEAN, INT, type StructType, VECTOR } from '../../spark/plan/types.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { type LearnedTable, brief, byMagnitude, featureTable } from '../learned-table.js';
import { sigmoid, softmax, sum } from '../linalg/number-arrays.js';
import { projection, rowMajor } from '../linalg/matrix-math.js';
import { denseValues, dotVector } from '../linalg/vector-math.js';
import { type LinearFit, fitLinear, linearSettings } from '../linear/fit-linear.js';
import { sharedDoubles } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { withParams } from '../params/params.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { predictorOutputs } from '../prediction.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { type LabeledRows, classWeights, countClasses, readTrainingData } from '../training-data.js';
import {
  MOST_CLASSES,
  ProbabilisticClassificationModel,
  type Scorer,
  checkThresholds,
  onCopy,
  twoChances,
  twoScores,
} from './classifier.js';
import { LOGISTIC_PARAMS, boundsOf, linkThresholds } from './logistic-params.js';
import { summarize, withClassificationSummary } from './summarized-model.js';

/** A fitted logistic regression. */
export class LogisticRegressionModel extends withParams(
  withClassificationSummary(ProbabilisticClassificationModel),
  LOGISTIC_PARAMS,
) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.LogisticRegressionModel';
  /** A column for each feature. It has one row, or in a multinomial model one for each class. */
  readonly coefficientMatrix: DenseMatrix;
  /** An intercept for each row of `coefficientMatrix`. */
  readonly interceptVector: DenseVector;
  readonly numFeatures: number;
  readonly numClasses: number;
  /** @internal */
  readonly isMultinomial: boolean;

  /** @internal */
  constructor(coefficients: DenseMatrix, intercepts: Float64Array, numClasses: number, isMultinomial: boolean) {
    super();
    this.coefficientMatrix = new DenseMatrix(coefficients.numRows, coefficients.numCols, rowMajor(coefficients), true);
    this.interceptVector = new DenseVector(intercepts);
    this.numFeatures = coefficients.numCols;
    this.numClasses = numClasses;
    this.isMultinomial = isMultinomial;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<LogisticRegressionModel> {
    const { coefficientMatrix, interceptVector, numClasses, isMultinomial } = await source.row();
    return new LogisticRegressionModel(coefficientMatrix, denseValues(interceptVector), numClasses, isMultinomial);
  }

  /** The weight of each feature, in a binomial model. */
  get coefficients(): DenseVector {
    if (this.isMultinomial)
      throw illegalArgument('A multinomial model has a coefficientMatrix, in place of coefficients.');
    return new DenseVector(this.coefficientMatrix.values);
  }

  /** The log odds of class 1 where every feature is zero, in a binomial model. */
  get intercept(): number {
    if (this.isMultinomial)
      throw illegalArgument('A multinomial model has an interceptVector, in place of an intercept.');
    return this.interceptVector.values[0];
  }

  /** @internal */
  scorer(): Scorer {
    if (this.isMultinomial) {
      const margins = projection(this.coefficientMatrix.transpose(), this.interceptVector.values);
      return this.scorerOf((features) => margins(features).values, onCopy(this.interceptVector.size, softmax));
    }
    const weights = this.coefficientMatrix.values;
    const intercept = this.intercept;
    const threshold = this.getThreshold();
    const least = Math.log(threshold / (1 - threshold));
    const scores = new Float64Array(2);
    const chances = new Float64Array(2);
    return {
      raw: (features) => twoScores(dotVector(features, weights) + intercept, scores),
      probability: (raw) => twoChances(sigmoid(raw[0]), chances),
      decide: (raw) => Number(raw[1] > least),
    };
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({
      numClasses: [INT, this.numClasses],
      numFeatures: [INT, this.numFeatures],
      interceptVector: [VECTOR, this.interceptVector],
      coefficientMatrix: [MATRIX, this.coefficientMatrix],
      isMultinomial: [BOOLEAN, this.isMultinomial],
    });
  }

  /** @internal */
  learned(): LearnedTable {
    const { values } = this.coefficientMatrix;
    const size = this.numFeatures;
    const intercepts = this.interceptVector.toArray();
    const rows = intercepts.map((_, index) => values.subarray(index * size, (index + 1) * size));
    const series = Object.fromEntries(
      rows.slice(0, 8).map((row, index) => [this.isMultinomial ? `class ${index}` : 'coefficient', row]),
    );
    const strengths = rows[0].map((_, feature) => rows.reduce((total, row) => total + Math.abs(row[feature]), 0));
    const facts = `${counted(this.numClasses, 'class', 'classes')}, ${counted(size, 'feature')}, intercept ${intercepts.slice(0, 8).map(brief).join(', ')}`;
    return featureTable(facts, this.featureNames, series, byMagnitude(strengths));
  }
}

/** Takes the mean off each run of `width` values, in place. Adding the same to every class changes no probability. */
function centreAcrossClasses(values: Float64Array, width: number): Float64Array {
  for (let start = 0; start < values.length; start += width) {
    const mean = sum(values.subarray(start, start + width)) / width;
    for (let index = start; index < start + width; index++) values[index] -= mean;
  }
  return values;
}

/** As in Spark, a row of no weight makes no class. It gets the label 0, so that every label is that of a class. */
async function weightedClasses(
  stage: LogisticRegression,
  frame: DataFrame,
  { labels, weights }: LabeledRows,
): Promise<{ labels: Float64Array; classCount: number }> {
  const most = stage.getFamily() === 'binomial' ? 2 : MOST_CLASSES;
  const classCount = await countClasses(stage, frame, labels, most);
  if (!weights?.includes(0)) return { labels, classCount };
  const counting = sharedDoubles(labels.map((label, row) => (weights[row] > 0 ? label : 0)));
  return { labels: counting, classCount: await countClasses(stage, frame, counting, most) };
}

/** The centred logs of the classes' weights. As in Spark, declared classes past the last one that occurs start at 0. */
function firstMultinomialIntercepts(totals: Float64Array): Float64Array {
  const intercepts = totals.map(Math.log1p);
  const seenCount = totals.findLastIndex((total) => total > 0) + 1;
  centreAcrossClasses(intercepts.subarray(0, seenCount), seenCount);
  return intercepts;
}

/** With one label and an intercept, the best model is certain of that label. */
function certainFit(totals: Float64Array, isMultinomial: boolean, featureCount: number): LinearFit {
  const intercepts = isMultinomial
    ? totals.map((total) => (total > 0 ? Infinity : 0))
    : Float64Array.of(totals[1] > 0 ? Infinity : -Infinity);
  return {
    coefficients: new Float64Array(featureCount * intercepts.length),
    intercepts,
    scale: 1,
    objectiveHistory: [0],
    margins: () => intercepts,
  };
}

/** Learns the chance of each class from a vector of features, by a linear model of the log odds. */
export class LogisticRegression extends withParams(ColumnEstimator<LogisticRegressionModel>, LOGISTIC_PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.LogisticRegression';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return predictorOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<LogisticRegressionModel> {
    const data = await readTrainingData(this, frame);
    const family = this.getFamily();
    const settings = linearSettings(this);
    const { labels, classCount } = await weightedClasses(this, frame, data);
    checkThresholds(this, classCount);
    const isMultinomial = family === 'multinomial' || classCount > 2;
    const width = isMultinomial ? classCount : 1;
    const { featureCount } = data.rows;
    const totals = classWeights(data, classCount);
    const bounds = boundsOf(this, width, featureCount);
    const isConstant = totals.filter((total) => total > 0).length === 1;
    const firstIntercepts = isMultinomial
      ? firstMultinomialIntercepts(totals)
      : Float64Array.of(isConstant ? 0 : Math.log(totals[1] / totals[0]));
    const fit =
      isConstant && settings.fitIntercept && !bounds
        ? certainFit(totals, isMultinomial, featureCount)
        : await fitLinear(
            { ...data, labels },
            { ...settings, loss: isMultinomial ? 'softmax' : 'logistic', firstIntercepts, bounds },
            work,
          );
    if (isMultinomial && !bounds && !isConstant) {
      if (settings.regParam === 0) centreAcrossClasses(fit.coefficients, width);
      centreAcrossClasses(fit.intercepts, width);
    }
    const coefficients = new DenseMatrix(width, featureCount, fit.coefficients);
    const model = this.handOver(
      new LogisticRegressionModel(coefficients, fit.intercepts, classCount, isMultinomial),
      data.field,
    );
    if (this.skipsSummary) return model;
    const scores = new Float64Array(2);
    const rawOf = (row: number): Float64Array =>
      isMultinomial ? fit.margins(row) : twoScores(fit.margins(row)[0], scores);
    model.trainingSummary = summarize(model, frame, data, rawOf, fit.objectiveHistory);
    return model;
  }
}

for (const { prototype } of [LogisticRegression, LogisticRegressionModel]) linkThresholds(prototype);
