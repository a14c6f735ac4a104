import { Evaluator } from '../evaluation/evaluator.js';
import { booleanParam, intParam, objectParam } from '../params/param.js';
import { Param, type ParamMap, Params } from '../params/params.js';
import { Estimator } from '../stage.js';

export const SEARCH = {
  estimator: objectParam<Estimator>(
    'The estimator or pipeline to tune.',
    'an estimator',
    (value) => value instanceof Estimator,
  ),
  evaluator: objectParam<Evaluator>('What scores each model.', 'an evaluator', (value) => value instanceof Evaluator),
  estimatorParamMaps: objectParam<readonly ParamMap[]>(
    'The settings to try.',
    'an array of ParamMaps, such as ParamGridBuilder builds',
    (value) =>
      Array.isArray(value) &&
      value.length > 0 &&
      value.every((map) => map instanceof Map && [...map.keys()].every((key) => key instanceof Param)),
  ),
};

export const SEARCH_ESTIMATOR = {
  parallelism: intParam('How many models are fitted at once.', 1, { least: 1 }),
  collectSubModels: booleanParam('Whether every model is kept, in subModels.', false),
};

export function partsOf(stage: Params): { estimator: Estimator; evaluator: Evaluator; maps: ParamMap[] } {
  const [estimator, evaluator, maps] = Object.keys(SEARCH).map((name) => stage.getOrDefault(name));
  return { estimator: estimator as Estimator, evaluator: evaluator as Evaluator, maps: maps as ParamMap[] };
}
