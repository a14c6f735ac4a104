import { addScaled, sum } from '../../ml/linalg/number-arrays.js';
import type { ColumnType, TypedColumn } from '../data/columns.js';
import type { ClassLabel, Problem } from '../data/problem.js';
import { type Step, featurize, widthOf } from '../features/steps.js';
import { type Predictor, predict } from '../learners/predictor.js';

export interface ModelInput {
  /** The column's name. */
  readonly name: string;
  /** What its values are converted to. */
  readonly type: ColumnType;
}

export interface Importance {
  /** The column's name. */
  readonly column: string;
  /** The shares of all the columns add up to 1. */
  readonly importance: number;
}

/** A whole model as plain data: a weighted average of predictors, grouped by the steps that make their features. */
export interface ModelData {
  readonly label: string;
  readonly classes: readonly ClassLabel[];
  readonly classWeights: readonly number[];
  /** The columns that it reads. */
  readonly inputs: readonly ModelInput[];
  readonly importances: readonly Importance[];
  readonly parts: readonly {
    readonly steps: readonly Step[];
    readonly members: readonly { readonly weight: number; readonly predictor: Predictor }[];
  }[];
}

interface WeightedMember {
  readonly weight: number;
  readonly steps: readonly Step[];
  readonly predictor: Predictor;
  readonly importances: Float64Array;
}

function columnImportances(members: readonly WeightedMember[]): Importance[] {
  const shares = new Map<string, number>();
  for (const { weight, steps, importances } of members) {
    const total = sum(importances) || 1;
    let offset = 0;
    for (const step of steps.filter(({ kind }) => kind !== 'dropped')) {
      const own = sum(importances.subarray(offset, (offset += widthOf(step))));
      shares.set(step.column, (shares.get(step.column) ?? 0) + (weight * own) / total);
    }
  }
  const total = sum([...shares.values()]) || 1;
  return [...shares]
    .map(([column, share]) => ({ column, importance: share / total }))
    .sort((a, b) => b.importance - a.importance);
}

export function assembleModel(
  { label, classes, columns }: Problem,
  classWeights: readonly number[],
  members: readonly WeightedMember[],
  explains: boolean,
): ModelData {
  const parts = [...new Set(members.map(({ steps }) => steps))].map((steps) => ({
    steps,
    members: members.filter((one) => one.steps === steps).map(({ weight, predictor }) => ({ weight, predictor })),
  }));
  const inputs = columns
    .filter((_, index) => parts.some(({ steps }) => steps[index].kind !== 'dropped'))
    .map(({ name, type }) => ({ name, type }));
  return { label, classes, classWeights, inputs, importances: explains ? columnImportances(members) : [], parts };
}

/** For each row a number, or a probability of each class. */
export function modelOutputs(model: ModelData, columns: readonly TypedColumn[], rowCount: number): Float64Array {
  const outputs = new Float64Array(rowCount * Math.max(1, model.classes.length));
  for (const { steps, members } of model.parts) {
    const matrix = featurize(steps, columns, rowCount);
    for (const { weight, predictor } of members) addScaled(outputs, weight, predict(predictor, matrix));
  }
  return outputs;
}
