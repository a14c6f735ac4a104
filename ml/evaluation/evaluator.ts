import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { type Expression, column } from '../../spark/plan/expression.js';
import { DOUBLE, quoteName } from '../../spark/plan/types.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { operatorOf } from '../cluster/operators.js';
import { borrowingCall } from '../functions.js';
import { NUMBER, asDouble, inputColumn, present } from '../input-columns.js';
import { entryAt } from '../linalg/vector-math.js';
import { readNumberColumns } from '../number-columns.js';
import { type ParamOverrides, Params, optionalColumn } from '../params/params.js';
import { checkedFrame } from '../stage.js';
import { checkWeights } from '../training-data.js';

/** Scores predictions. Extend it, and write `evaluate`, to tune by a metric of your own. */
export abstract class Evaluator extends Params {
  /** The score of a frame of predictions. */
  abstract evaluate(frame: DataFrame): Promise<number>;

  /** Whether tuning should seek a high score. */
  isLargerBetter(): boolean {
    return true;
  }
}

export abstract class BuiltInEvaluator extends Evaluator {
  /** @internal */
  abstract score(frame: DataFrame): Promise<number>;

  /** The score of a frame of predictions. `params` replace the evaluator's own for this call. */
  async evaluate(frame: DataFrame, params?: ParamOverrides): Promise<number> {
    const evaluator = this.copy(params);
    const { runtime } = checkedFrame(frame, 'evaluate').sparkSession;
    return runtime.isCluster
      ? (await runtime.cluster()).ml.evaluate(operatorOf(evaluator), frame.plan)
      : evaluator.score(frame);
  }
}

/** Labels, and what was predicted for them. */
export interface Outcomes {
  readonly labels: Float64Array;
  readonly predictions: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** One entry of each vector of a column. */
export function vectorEntry(reader: Params, name: string, index: Expression): Expression {
  const pick = (vector: Vector | null, place: number | null): number | null => {
    if (place === null) return null;
    if (Number.isInteger(place) && place >= 0 && place < present(vector, reader, name).size)
      return entryAt(vector!, place);
    throw illegalArgument(`A vector in ${quoteName(name)} has no entry for the class ${place}.`);
  };
  return borrowingCall(reader.constructor.name, DOUBLE, pick, column(name), index);
}

/** Reads labels, weights, and the numbers that `prediction` takes from the column `name`. */
export async function readOutcomes(
  reader: Params,
  frame: DataFrame,
  name: string,
  prediction?: Expression,
): Promise<Outcomes> {
  const labelCol = reader.getOrDefault('labelCol') as string;
  const weightCol = optionalColumn(reader, 'weightCol');
  const names = [labelCol, name, ...(weightCol ? [weightCol] : [])];
  const schema = await frame.schema();
  const items = names.map(
    (other, index) => (index === 1 && prediction) || asDouble(inputColumn(reader, schema, other, NUMBER).name),
  );
  const [labels, predictions, weights] = await readNumberColumns(reader, frame, names, items);
  return { predictions, labels, weights: weights && checkWeights(weights, weightCol!) };
}
