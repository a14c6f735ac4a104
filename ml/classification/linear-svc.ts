import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, type StructType, VECTOR, quoteName } from '../../spark/plan/types.js';
import { DenseVector } from '../../spark/plan/vectors.js';
import { type LearnedTable, coefficientTable } from '../learned-table.js';
import { denseValues, dotVector } from '../linalg/vector-math.js';
import { fitLinear, linearSettings } from '../linear/fit-linear.js';
import type { Work } from '../parallel/work.js';
import { doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { CLASSIFIER_COLUMNS, LINEAR_MODEL } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { predictorOutputs } from '../prediction.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { countClasses, readTrainingData } from '../training-data.js';
import { ClassificationModel, type Scorer, twoScores } from './classifier.js';
import { summarize, withClassificationSummary } from './summarized-model.js';

const PARAMS = {
  ...CLASSIFIER_COLUMNS,
  ...LINEAR_MODEL,
  threshold: doubleParam('Class 1 is predicted where its raw score is above this.', 0),
};

/** A fitted linear support vector machine. */
export class LinearSVCModel extends withParams(withClassificationSummary(ClassificationModel), PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.LinearSVCModel';
  /** The weight of each feature. */
  readonly coefficients: DenseVector;
  /** The raw score of class 1 where every feature is zero. */
  readonly intercept: number;
  readonly numFeatures: number;
  readonly numClasses: number = 2;

  /** @internal */
  constructor(coefficients: Float64Array, intercept: number) {
    super();
    this.coefficients = new DenseVector(coefficients);
    this.intercept = intercept;
    this.numFeatures = coefficients.length;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<LinearSVCModel> {
    const { coefficients, intercept } = await source.row();
    return new LinearSVCModel(denseValues(coefficients), intercept);
  }

  /** @internal */
  scorer(): Scorer {
    const threshold = this.getThreshold();
    const scores = new Float64Array(2);
    return {
      raw: (features) => twoScores(dotVector(features, this.coefficients.values) + this.intercept, scores),
      decide: (raw) => Number(raw[1] > threshold),
    };
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({ coefficients: [VECTOR, this.coefficients], intercept: [DOUBLE, this.intercept] });
  }

  /** @internal */
  learned(): LearnedTable {
    return coefficientTable(this.featureNames, this.coefficients.values, this.intercept);
  }
}

/** Learns the plane that best parts label 1 from label 0, by the hinge loss. */
export class LinearSVC extends withParams(ColumnEstimator<LinearSVCModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.classification.LinearSVC';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    return predictorOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<LinearSVCModel> {
    const data = await readTrainingData(this, frame);
    if ((await countClasses(this, frame, data.labels, 2)) < 2)
      throw illegalArgument(
        `LinearSVC needs two classes, but every label in ${quoteName(this.getLabelCol())} is 0. Add rows of class 1.`,
      );
    const fit = await fitLinear(
      data,
      { ...linearSettings(this), loss: 'hinge', firstIntercepts: new Float64Array(1) },
      work,
    );
    const model = this.handOver(new LinearSVCModel(fit.coefficients, fit.intercepts[0]), data.field);
    if (this.skipsSummary) return model;
    const scores = new Float64Array(2);
    model.trainingSummary = summarize(
      model,
      frame,
      data,
      (row) => twoScores(fit.margins(row)[0], scores),
      fit.objectiveHistory,
    );
    return model;
  }
}
