import type { DataFrame } from '../../spark/index.js';
import { illegalArgument, unsupported } from '../../spark/plan/errors.js';
import { column } from '../../spark/plan/expression.js';
import { DOUBLE, type StructType, VECTOR, quoteName } from '../../spark/plan/types.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import { FEATURES, NUMBER, inputColumn, present } from '../input-columns.js';
import { dotVector } from '../linalg/blas.js';
import { booleanParam, choiceParam, doubleParam, intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { CLASSIFIER_COLUMNS } from '../params/shared.js';
import { type ComputedColumn, Estimator, RowTransformer, appendColumns, checkedFrame } from '../stage.js';
import { readLabeledRows } from '../training-data.js';
import { type LogisticFit, fitBinaryLogistic } from './binary-logistic.js';

const PARAMS = {
  ...CLASSIFIER_COLUMNS,
  maxIter: intParam('The most iterations of the optimizer.', 100, { least: 0 }),
  tol: doubleParam('The optimizer stops once its progress is below this.', 1e-6, { least: 0 }),
  regParam: doubleParam('The strength of the penalty on large coefficients.', 0, { least: 0 }),
  elasticNetParam: doubleParam('The share of the penalty that is L1. The rest is L2.', 0, { least: 0, most: 1 }),
  fitIntercept: booleanParam('Whether the model has an intercept.', true),
  standardization: booleanParam('Whether the penalty applies to features scaled to unit deviation.', true),
  threshold: doubleParam('Class 1 is predicted where its probability is above this.', 0.5, { least: 0, most: 1 }),
  family: choiceParam(
    'The kind of model. auto picks it by the number of classes.',
    ['auto', 'binomial', 'multinomial'],
    'auto',
  ),
};

/** How training went. */
export interface LogisticRegressionSummary {
  /** The penalized loss at the start and after each iteration. */
  readonly objectiveHistory: readonly number[];
  readonly totalIterations: number;
}

function sigmoid(margin: number): number {
  return 1 / (1 + Math.exp(-margin));
}

/** A fitted logistic regression. */
export class LogisticRegressionModel extends withParams(RowTransformer, PARAMS) {
  /** The weight of each feature. */
  readonly coefficients: Vector;
  /** The log odds of class 1 where every feature is zero. */
  readonly intercept: number;
  readonly numFeatures: number;
  readonly numClasses: number = 2;
  /** How training went. */
  readonly summary: LogisticRegressionSummary;

  /** @internal */
  constructor({ coefficients, intercept, objectiveHistory }: LogisticFit) {
    super();
    this.coefficients = new DenseVector(coefficients);
    this.intercept = intercept;
    this.numFeatures = coefficients.length;
    this.summary = { objectiveHistory, totalIterations: objectiveHistory.length - 1 };
  }

  /** @internal */
  columns(): (schema: StructType) => ComputedColumn[] {
    const [input, threshold] = [this.getFeaturesCol(), this.getThreshold()];
    const fromMargin = (result: (margin: number) => number | Vector): Pick<ComputedColumn, 'args' | 'apply'> => ({
      args: [column(input)],
      apply: (features: Vector | null) => {
        const vector = present(features, this, input);
        if (vector.size !== this.numFeatures)
          throw illegalArgument(
            `The model has ${this.numFeatures} features, but a vector in ${quoteName(input)} has ${vector.size}.`,
          );
        return result(dotVector(vector, this.coefficients.values) + this.intercept);
      },
    });
    const columns = [
      { name: this.getRawPredictionCol(), type: VECTOR, ...fromMargin((margin) => new DenseVector([-margin, margin])) },
      {
        name: this.getProbabilityCol(),
        type: VECTOR,
        ...fromMargin((margin) => new DenseVector([sigmoid(-margin), 1 - sigmoid(-margin)])),
      },
      {
        name: this.getPredictionCol(),
        type: DOUBLE,
        nullable: false,
        ...fromMargin((margin) => Number(margin > Math.log(threshold / (1 - threshold)))),
      },
    ];
    return (schema) => {
      inputColumn(this, schema, input, FEATURES);
      return columns;
    };
  }
}

/** Learns the chance of label 1 against label 0 from a vector of features. */
export class LogisticRegression extends withParams(Estimator<LogisticRegressionModel>, PARAMS) {
  /** @internal */
  transformSchema(schema: StructType): StructType {
    inputColumn(this, schema, this.getFeaturesCol(), FEATURES);
    inputColumn(this, schema, this.getLabelCol(), NUMBER);
    return appendColumns(this, schema, [
      { name: this.getRawPredictionCol(), type: VECTOR },
      { name: this.getProbabilityCol(), type: VECTOR },
      { name: this.getPredictionCol(), type: DOUBLE, nullable: false },
    ]);
  }

  async fit(frame: DataFrame): Promise<LogisticRegressionModel> {
    const [params, labelCol] = [this.givenParams(), this.getLabelCol()];
    const settings = {
      maxIter: this.getMaxIter(),
      tol: this.getTol(),
      regParam: this.getRegParam(),
      fitIntercept: this.getFitIntercept(),
      standardization: this.getStandardization(),
    };
    if (this.getElasticNetParam() * settings.regParam > 0) throw unsupported('an L1 penalty (elasticNetParam above 0)');
    if (this.getFamily() === 'multinomial') throw unsupported('multinomial logistic regression');
    this.transformSchema(await checkedFrame(frame, 'fit').schema());
    const data = await readLabeledRows(this, frame, labelCol, this.getFeaturesCol());
    const stray = data.labels.find((label) => label !== 0 && label !== 1);
    if (stray !== undefined) {
      throw illegalArgument(
        `The labels in ${quoteName(labelCol)} must be 0 or 1, but one is ${stray}. Filter or recode the others.`,
      );
    }
    return new LogisticRegressionModel(await fitBinaryLogistic(data, settings)).setParams(params);
  }
}
