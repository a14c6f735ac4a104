import { illegalArgument } from '../../spark/plan/errors.js';
import { column } from '../../spark/plan/expression.js';
import { DOUBLE, type StructType, VECTOR } from '../../spark/plan/types.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import { attributeMetadata, vectorMetadata } from '../attributes.js';
import { argmax } from '../linalg/number-arrays.js';
import { type Params, optionalColumn, optionalParam } from '../params/params.js';
import { PredictionModel } from '../prediction.js';
import type { ComputedColumn } from '../stage.js';

/**
 * A classifier's steps, with its params read once. Only `raw` sees the features, so it runs once for each row. A step
 * may fill the same array at every call.
 */
export interface Scorer {
  raw(features: Vector): Float64Array;
  /** It leaves its argument as it is. */
  probability?(raw: Float64Array): Float64Array;
  decide(raw: Float64Array): number;
}

/** A greater label is taken to be a quantity that was given to a classifier by mistake. */
export const MOST_CLASSES = 100_000;

/** Fills in the raw scores of two classes, from that of class 1. */
export function twoScores(margin: number, scores: Float64Array): Float64Array {
  scores[0] = -margin;
  scores[1] = margin;
  return scores;
}

/** Fills in the probabilities of two classes, from that of class 0. */
export function twoChances(chance: number, chances: Float64Array): Float64Array {
  chances[0] = chance;
  chances[1] = 1 - chance;
  return chances;
}

/** A `probability` that has `convert` change a copy of the raw scores in place. */
export function onCopy(
  classCount: number,
  convert: (scores: Float64Array) => Float64Array,
): (raw: Float64Array) => Float64Array {
  const copy = new Float64Array(classCount);
  return (raw) => {
    for (let index = 0; index < classCount; index++) copy[index] = raw[index];
    return convert(copy);
  };
}

export function checkThresholds(stage: Params, classCount: number): readonly number[] | undefined {
  const thresholds = stage.isSet('thresholds') ? optionalParam<number[]>(stage, 'thresholds') : undefined;
  if (!thresholds || thresholds.length === classCount) return thresholds;
  throw illegalArgument(
    `${stage.constructor.name} has ${thresholds.length} thresholds for ${classCount} classes. Give one for each class.`,
  );
}

/** A model that predicts a class, from 0 to one less than `numClasses`. */
export abstract class ClassificationModel extends PredictionModel {
  /** The number of classes. */
  abstract readonly numClasses: number;

  /** @internal */
  abstract scorer(): Scorer;

  /** The class of one vector. */
  predict(features: Vector): number {
    const scorer = this.scorer();
    return scorer.decide(scorer.raw(this.checked(features)));
  }

  /** Each class's score for one vector. */
  predictRaw(features: Vector): DenseVector {
    return new DenseVector(this.scorer().raw(this.checked(features)).slice());
  }

  /** @internal */
  override columns(schema: StructType): ComputedColumn[] {
    const { raw, probability, decide } = this.scorer();
    const rawName = optionalColumn(this, 'rawPredictionCol') ?? '';
    const fromRaw = (compute: (scores: Float64Array) => unknown): Pick<ComputedColumn, 'args' | 'apply'> =>
      rawName
        ? { args: [column(rawName)], apply: (scores: DenseVector) => compute(scores.values) }
        : this.fromFeatures(schema, (features) => compute(raw(features)));
    const perClass = { type: VECTOR, metadata: vectorMetadata(this.numClasses) };
    return [
      {
        name: rawName,
        ...perClass,
        shared: true,
        ...this.fromFeatures(schema, (features) => new DenseVector(raw(features))),
      },
      {
        name: optionalColumn(this, 'probabilityCol') ?? '',
        ...perClass,
        ...fromRaw((scores) => new DenseVector(probability!(scores))),
      },
      {
        name: optionalColumn(this, 'predictionCol') ?? '',
        type: DOUBLE,
        nullable: false,
        metadata: attributeMetadata({ num_vals: this.numClasses, type: 'nominal' }),
        ...fromRaw(decide),
      },
    ];
  }
}

/** A classifier that also gives each class's probability. */
export abstract class ProbabilisticClassificationModel extends ClassificationModel {
  /** Each class's probability for one vector. */
  predictProbability(features: Vector): DenseVector {
    return new DenseVector(this.scorer().probability!(this.predictRaw(features).values));
  }

  /** @internal Picks the greatest score, or with `thresholds` the greatest probability over its threshold. */
  scorerOf(raw: Scorer['raw'], probability: NonNullable<Scorer['probability']>): Scorer {
    const thresholds = checkThresholds(this, this.numClasses);
    const decide = (scores: Float64Array): number => {
      const ratios = probability(scores);
      for (let index = 0; index < ratios.length; index++) ratios[index] = ratios[index] / thresholds![index] || 0;
      return argmax(ratios);
    };
    return { raw, probability, decide: thresholds ? decide : argmax };
  }
}
