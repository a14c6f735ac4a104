import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { alias, call } from '../../spark/plan/expression.js';
import { DOUBLE, type StructType, VECTOR, quoteName } from '../../spark/plan/types.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import { type Outcomes, readOutcomes } from '../evaluation/evaluator.js';
import { asDouble } from '../input-columns.js';
import { type LearnedTable, coefficientTable } from '../learned-table.js';
import { rowProducts } from '../linalg/sparse-rows.js';
import { denseValues, dotVector } from '../linalg/vector-math.js';
import { fitLinear, linearSettings } from '../linear/fit-linear.js';
import { type LeastSquaresFit, fitLeastSquares } from '../linear/least-squares.js';
import { sharedDoubles } from '../parallel/shared-memory.js';
import type { Work } from '../parallel/work.js';
import { choiceParam, doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { LINEAR_MODEL, PREDICTOR_COLUMNS, elasticNetParam } from '../params/shared.js';
import { type SavedContents, type SavedSource, savedRow } from '../persistence/contents.js';
import { PredictionModel, predictorOutputs } from '../prediction.js';
import { ColumnEstimator, type NewColumn, checkedFrame, computation } from '../stage.js';
import { Moments } from '../stat/moments.js';
import { type LabeledRows, readTrainingData } from '../training-data.js';
import { withSummary } from '../training-summary.js';
import { LinearRegressionSummary } from './linear-summary.js';

const PARAMS = {
  ...PREDICTOR_COLUMNS,
  ...LINEAR_MODEL,
  elasticNetParam,
  solver: choiceParam(
    'normal solves the normal equations, and l-bfgs iterates. auto is normal up to 4,096 features.',
    ['auto', 'normal', 'l-bfgs'],
    'auto',
  ),
  loss: choiceParam('The loss. huber is less swayed by outliers.', ['squaredError', 'huber'], 'squaredError'),
  epsilon: doubleParam("Where Huber's loss turns from squared to linear.", 1.35, { above: 1 }),
};

const MOST_NORMAL_FEATURES = 4096;

/** A fitted linear regression. */
export class LinearRegressionModel extends withParams(
  withSummary<PredictionModel, LinearRegressionSummary>(PredictionModel),
  PARAMS,
) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.LinearRegressionModel';
  /** The weight of each feature. */
  readonly coefficients: DenseVector;
  /** The prediction where every feature is zero. */
  readonly intercept: number;
  /** The scale of the errors, under Huber's loss. Otherwise 1. */
  readonly scale: number;
  readonly numFeatures: number;

  /** @internal */
  constructor(coefficients: Float64Array, intercept: number, scale: number) {
    super();
    this.coefficients = new DenseVector(coefficients);
    this.intercept = intercept;
    this.scale = scale;
    this.numFeatures = coefficients.length;
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<LinearRegressionModel> {
    const { coefficients, intercept, scale = 1 } = await source.row();
    return new LinearRegressionModel(denseValues(coefficients), intercept, scale);
  }

  predict(features: Vector): number {
    return dotVector(this.checked(features), this.coefficients.values) + this.intercept;
  }

  /** How well the model does on other rows. */
  async evaluate(frame: DataFrame): Promise<LinearRegressionSummary> {
    const model = this.copy();
    const [prediction] = model.columns(await checkedFrame(frame, 'evaluate').schema());
    const outcomes = await readOutcomes(model, frame, model.getFeaturesCol(), computation(model, prediction));
    return model.summarize(frame, outcomes, {
      coefficients: this.coefficients.values,
      intercept: this.intercept,
      objectiveHistory: [],
    });
  }

  /** @internal */
  summarize(frame: DataFrame, outcomes: Outcomes, fit: LeastSquaresFit): LinearRegressionSummary {
    const model = this.copy();
    const residuals = frame.derive((schema) => {
      const residual = call('-', asDouble(model.getLabelCol()), computation(model, model.columns(schema)[0]));
      return { kind: 'select', input: frame.plan, items: [alias(residual, 'residuals')] };
    });
    return new LinearRegressionSummary(
      { predictions: this.transform(frame), residuals },
      outcomes,
      fit,
      this.getFitIntercept(),
    );
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedRow({
      intercept: [DOUBLE, this.intercept],
      coefficients: [VECTOR, this.coefficients],
      scale: [DOUBLE, this.scale],
    });
  }

  /** @internal */
  learned(): LearnedTable {
    return coefficientTable(this.featureNames, this.coefficients.values, this.intercept);
  }
}

interface RegressionFit extends LeastSquaresFit {
  readonly scale: number;
  /** For the training rows. */
  readonly predictions: Float64Array;
}

function withPredictions({ rows, labels }: LabeledRows, fit: LeastSquaresFit): RegressionFit {
  const byColumn = Float64Array.from(rows.features, (feature) => fit.coefficients[feature]);
  const product = new Float64Array(1);
  return {
    ...fit,
    scale: 1,
    predictions: labels.map((_, row) => rowProducts(rows, row, byColumn, product)[0] + fit.intercept),
  };
}

async function solve(stage: LinearRegression, data: LabeledRows, work: Work): Promise<RegressionFit> {
  const settings = linearSettings(stage);
  const solver = stage.getSolver();
  const isHuber = stage.getLoss() === 'huber';
  const { featureCount } = data.rows;
  if (solver === 'normal' && featureCount > MOST_NORMAL_FEATURES)
    throw illegalArgument(
      `The solver 'normal' takes at most ${MOST_NORMAL_FEATURES} features, not ${featureCount}. Use 'l-bfgs'.`,
    );
  const isNormal = !isHuber && solver !== 'l-bfgs' && featureCount <= MOST_NORMAL_FEATURES;
  const moments = Moments.ofNumbers(data.labels, data.weights);
  const [mean] = moments.means();
  const [deviation] = moments.deviations(isNormal ? 'population' : 'sample');
  if (deviation === 0 && (settings.fitIntercept || mean === 0))
    return withPredictions(data, {
      coefficients: new Float64Array(featureCount),
      intercept: mean,
      objectiveHistory: [0],
    });
  if (deviation === 0 && settings.regParam > 0)
    throw illegalArgument(
      `Every label in ${quoteName(stage.getLabelCol())} is ${mean}, so no penalty can be scaled to them. Set regParam to 0, or fit an intercept.`,
    );
  const labelScale = isHuber ? 1 : deviation || Math.abs(mean);
  if (isNormal) return withPredictions(data, await fitLeastSquares(data, settings, labelScale, work));
  const fit = await fitLinear(
    { ...data, labels: sharedDoubles(data.labels.map((label) => label / labelScale)) },
    {
      ...settings,
      regParam: settings.regParam / labelScale,
      loss: isHuber ? 'huber' : 'squared',
      firstIntercepts: Float64Array.of(mean / labelScale),
      holdsIntercept: !isHuber,
      epsilon: stage.getEpsilon(),
    },
    work,
  );
  return {
    ...fit,
    coefficients: fit.coefficients.map((value) => value * labelScale),
    intercept: fit.intercepts[0] * labelScale,
    predictions: data.labels.map((_, row) => fit.margins(row)[0] * labelScale),
  };
}

/** Learns a number as a weighted sum of features: least squares, ridge, lasso, elastic net or Huber regression. */
export class LinearRegression extends withParams(ColumnEstimator<LinearRegressionModel>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.regression.LinearRegression';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    if (this.getLoss() === 'huber' && (this.getSolver() === 'normal' || this.getElasticNetParam() !== 0))
      throw illegalArgument("The loss 'huber' needs the solver 'l-bfgs' or 'auto', and an elasticNetParam of 0.");
    return predictorOutputs(this, schema);
  }

  /** @internal */
  async learn(frame: DataFrame, work: Work): Promise<LinearRegressionModel> {
    const data = await readTrainingData(this, frame);
    const fit = await solve(this, data, work);
    const model = this.handOver(new LinearRegressionModel(fit.coefficients, fit.intercept, fit.scale), data.field);
    model.trainingSummary = model.summarize(
      frame,
      { labels: data.labels, weights: data.weights, predictions: fit.predictions },
      fit,
    );
    return model;
  }
}
