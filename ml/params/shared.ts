import { illegalArgument } from '../../spark/plan/errors.js';
import {
  type ParamSpec,
  arrayParam,
  booleanParam,
  choiceParam,
  doubleParam,
  intParam,
  restricted,
  stringParam,
} from './param.js';
import type { Params } from './params.js';

const NO_EFFECT = 'It tunes a cluster, and has no effect on the embedded engine.';

export const ONE_COLUMN_TO_ANOTHER = {
  inputCol: stringParam('The column to read.'),
  outputCol: stringParam('The column to add.', (uid) => `${uid}__output`),
};

export const ONE_OR_MANY_COLUMNS = {
  ...ONE_COLUMN_TO_ANOTHER,
  inputCols: arrayParam(stringParam('The columns to read, in place of inputCol.')),
  outputCols: arrayParam(stringParam('The columns to add, one for each of inputCols.')),
};

/** What a stage with `ONE_OR_MANY_COLUMNS` reads and adds. */
export function columnPairs(stage: Params): [input: string, output: string][] {
  const owner = stage.constructor.name;
  if (!stage.isSet('inputCols')) {
    if (stage.isSet('outputCols')) throw illegalArgument(`${owner} has outputCols, so it needs inputCols.`);
    return [[stage.getOrDefault('inputCol') as string, stage.getOrDefault('outputCol') as string]];
  }
  if (stage.isSet('inputCol') || stage.isSet('outputCol'))
    throw illegalArgument(`${owner} takes inputCol and outputCol, or inputCols and outputCols, but not both.`);
  const [inputs, outputs] = ['inputCols', 'outputCols'].map((name) => stage.getOrDefault(name) as string[]);
  if (inputs.length !== outputs.length || inputs.length === 0)
    throw illegalArgument(
      `${owner} has ${inputs.length} inputCols and ${outputs.length} outputCols. Give one or more of each, equally many.`,
    );
  return inputs.map((input, index) => [input, outputs[index]]);
}

/** A setting for each column: from the param `many` where it is set, or else from `one`. */
export function perColumn<Value>(stage: Params, one: string, many: string): Value[] {
  const [owner, count] = [stage.constructor.name, columnPairs(stage).length];
  if (!stage.isSet(many)) return new Array<Value>(count).fill(stage.getOrDefault(one) as Value);
  if (stage.isSet(one) || !stage.isSet('inputCols'))
    throw illegalArgument(`The ${many} of ${owner} goes with inputCols, and in place of ${one}.`);
  const values = stage.getOrDefault(many) as Value[];
  if (values.length !== count)
    throw illegalArgument(`${owner} has ${count} inputCols, but ${values.length} in ${many}.`);
  return values;
}

export function handleInvalidParam(what: string): ParamSpec<'error' | 'skip' | 'keep'> {
  return choiceParam(`What to do with ${what}: fail, skip the row, or keep it.`, ['error', 'skip', 'keep'], 'error');
}

export function maxIterParam(fallback: number): ParamSpec<number> {
  return intParam('The most iterations.', fallback, { least: 0 });
}

export function clusterIntParam(fallback: number, least = 1): ParamSpec<number> {
  return intParam(NO_EFFECT, fallback, { least });
}

export function clusterFlagParam(fallback: boolean): ParamSpec<boolean> {
  return booleanParam(NO_EFFECT, fallback);
}

export const checkpointInterval = restricted(
  intParam(NO_EFFECT, 10),
  '-1, or a whole number of 1 or more',
  (value) => value === -1 || value >= 1,
);
export const storageLevel = stringParam(NO_EFFECT, 'MEMORY_AND_DISK');
export const maxBlockSizeInMB = doubleParam(NO_EFFECT, 0, { least: 0 });
export const relativeError = doubleParam('How far off a quantile may be, as a share of the rows.', 0.001, {
  least: 0,
  most: 1,
});
export const featuresCol = stringParam('The column of feature vectors.', 'features');
export const labelCol = stringParam('The column of labels.', 'label');
export const weightCol = stringParam('The column of row weights. Without one, every row weighs 1.');
export const predictionCol = stringParam(
  'The column to add for the prediction. An empty name adds none.',
  'prediction',
);

export const PREDICTOR_COLUMNS = { featuresCol, labelCol, weightCol, predictionCol };

export const CLASSIFIER_COLUMNS = {
  ...PREDICTOR_COLUMNS,
  rawPredictionCol: stringParam("The column to add for each class's score. An empty name adds none.", 'rawPrediction'),
};

export const PROBABILISTIC_CLASSIFIER = {
  ...CLASSIFIER_COLUMNS,
  probabilityCol: stringParam(
    "The column to add for each class's probability. An empty name adds none.",
    'probability',
  ),
  thresholds: restricted(
    arrayParam(
      doubleParam(
        'One for each class. The class with the greatest probability over its threshold is predicted.',
        undefined,
        { least: 0 },
      ),
    ),
    'an array of numbers above 0, of which one may be 0',
    (values) => values.filter((value) => value === 0).length <= 1,
  ),
};

export const LINEAR_MODEL = {
  maxIter: maxIterParam(100),
  tol: doubleParam('The optimizer stops once its progress is below this.', 1e-6, { least: 0 }),
  regParam: doubleParam('The strength of the penalty on large coefficients.', 0, { least: 0 }),
  fitIntercept: booleanParam('Whether the model has an intercept.', true),
  standardization: booleanParam('Whether the penalty applies to features scaled to unit deviation.', true),
  aggregationDepth: clusterIntParam(2, 2),
  maxBlockSizeInMB,
};

export const elasticNetParam = doubleParam('The share of the penalty that is L1. The rest is L2.', 0, {
  least: 0,
  most: 1,
});

export const EVALUATED_COLUMNS = {
  labelCol,
  weightCol,
  predictionCol: stringParam('The column of predictions.', 'prediction'),
};
