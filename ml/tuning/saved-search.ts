import { illegalArgument } from '../../spark/plan/errors.js';
import { Evaluator } from '../evaluation/evaluator.js';
import { Param, Params } from '../params/params.js';
import type { SavedContents, SavedSource } from '../persistence/contents.js';
import { decodeParam, encodeParam, parseJson } from '../persistence/param-json.js';
import { Estimator } from '../stage.js';
import { partsOf } from './search-params.js';

interface SavedPair {
  readonly parent: string;
  readonly name: string;
  readonly value: string;
}

export function savedSearch(stage: Params): SavedContents {
  const { estimator, evaluator, maps } = partsOf(stage);
  const pairOf = ([{ parent, name, spec }, value]: [Param, unknown]): SavedPair & { isJson: string } => {
    if (spec.type === 'object')
      throw illegalArgument(`A grid over ${name} cannot be saved. Save the bestModel instead.`);
    return {
      parent,
      name,
      value: encodeParam(spec.normalize ? spec.normalize(value) : value, spec.type),
      isJson: 'true',
    };
  };
  return { params: { estimatorParamMaps: maps.map((map) => [...map].map(pairOf)) }, stages: { estimator, evaluator } };
}

/** The values of `SEARCH` that were saved. */
export async function restoreSearch(source: SavedSource): Promise<object> {
  const estimator = await source.stage<Estimator>('estimator');
  const evaluator = await source.stage<Evaluator>('evaluator');
  const owners = new Map([...estimator.withNested(), evaluator].map((stage) => [stage.uid, stage]));
  const entryOf = ({ parent, name, value }: SavedPair): [Param, unknown] => {
    const param = owners.get(parent)?.getParam(name);
    if (!param) throw illegalArgument(`The saved grid has a param of ${parent}, which is not among the saved stages.`);
    return [param, decodeParam(parseJson(value), param.spec.type)];
  };
  const estimatorParamMaps = (source.metadata.paramMap.estimatorParamMaps as SavedPair[][]).map(
    (pairs) => new Map(pairs.map(entryOf)),
  );
  return { estimator, evaluator, estimatorParamMaps };
}
