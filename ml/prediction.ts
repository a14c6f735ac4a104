import { illegalArgument } from '../spark/plan/errors.js';
import { column } from '../spark/plan/expression.js';
import { DOUBLE, type StructType, VECTOR } from '../spark/plan/types.js';
import { describeValue } from '../spark/plan/values/from-user.js';
import { type Vector, isVector } from '../spark/plan/vectors.js';
import { attributeMetadata } from './attributes.js';
import { FEATURES, inputColumn, sized } from './input-columns.js';
import { type Params, optionalColumn } from './params/params.js';
import { type ComputedColumn, Model, type NewColumn } from './stage.js';
import { checkNumberColumns } from './training-data.js';

const VECTOR_OUTPUTS = ['rawPredictionCol', 'probabilityCol'];
const NUMBER_OUTPUTS = ['predictionCol', 'varianceCol'];

/** Checks the columns that a supervised estimator reads, and gives those that its model will add. */
export function predictorOutputs(stage: Params, schema: StructType): NewColumn[] {
  inputColumn(stage, schema, stage.getOrDefault('featuresCol') as string, FEATURES);
  checkNumberColumns(stage, schema, 'labelCol', 'weightCol');
  return [...VECTOR_OUTPUTS, ...NUMBER_OUTPUTS].map((param) => ({
    name: optionalColumn(stage, param) ?? '',
    type: VECTOR_OUTPUTS.includes(param) ? VECTOR : DOUBLE,
  }));
}

export function checkedVector(features: Vector): Vector {
  if (isVector(features)) return features;
  throw illegalArgument(`A model predicts from a vector, not ${describeValue(features)}. Use Vectors.dense.`);
}

/** A model that predicts from a vector of features. */
export abstract class PredictionModel extends Model {
  /** The length of the vectors that it takes. */
  abstract readonly numFeatures: number;

  /** The prediction for one vector. */
  abstract predict(features: Vector): number;

  /** @internal A model of numbers adds just its prediction. */
  columns(schema: StructType): ComputedColumn[] {
    return [this.numberColumn(schema, 'predictionCol', (features) => this.predict(features))];
  }

  /** @internal A user's argument, if it is a vector of the right length. */
  checked(features: Vector): Vector {
    if (checkedVector(features).size === this.numFeatures) return features;
    return sized(features, this.numFeatures, this, this.getOrDefault('featuresCol') as string);
  }

  /** @internal The part of a column that computes it from the features. */
  fromFeatures(schema: StructType, compute: (features: Vector) => unknown): Pick<ComputedColumn, 'args' | 'apply'> {
    const { name } = inputColumn(this, schema, this.getOrDefault('featuresCol') as string, FEATURES);
    return {
      args: [column(name)],
      apply: (features: Vector | null) => compute(sized(features, this.numFeatures, this, name)),
    };
  }

  /** @internal A column of numbers, named by a param. */
  numberColumn(schema: StructType, param: string, compute: (features: Vector) => number): ComputedColumn {
    const name = optionalColumn(this, param) ?? '';
    return {
      name,
      type: DOUBLE,
      nullable: false,
      metadata: attributeMetadata({}),
      ...this.fromFeatures(schema, compute),
    };
  }
}
