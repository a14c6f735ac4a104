import type { DataFrame } from '../../spark/index.js';
import type { Evaluator } from '../evaluation/evaluator.js';
import type { ParamMap } from '../params/params.js';
import { isBuiltIn } from '../persistence/contents.js';
import { Pipeline, PipelineModel, copyNested, fitChecked } from '../pipeline.js';
import { ColumnEstimator, type Estimator, type Stage, type Transformer } from '../stage.js';
import { type StoredFrames, columnsNamedBy } from '../stored-frames.js';
import type { Split } from './splits.js';

/** A copy with a setting, whose model is scored and then thrown away. */
function copyToScore(estimator: Estimator, setting: ParamMap): Estimator {
  const copy = copyNested(estimator, setting);
  const originals = new Set(estimator.withNested());
  for (const stage of copy.withNested())
    if (stage instanceof ColumnEstimator && isBuiltIn(stage) && !originals.has(stage)) stage.skipsSummary = true;
  return copy;
}

/** How many of a pipeline's first stages are the same under every setting. A user's own stage may not be. */
function sharedStageCount(pipeline: Pipeline, maps: readonly ParamMap[]): number {
  const tuned = new Set(maps.flatMap((map) => [...map.keys()].map(({ parent }) => parent)));
  const varies = (stage: Stage): boolean => stage.withNested().some((part) => tuned.has(part.uid) || !isBuiltIn(part));
  return tuned.has(pipeline.uid) ? 0 : Math.max(0, pipeline.getStages().findIndex(varies));
}

export interface SearchParts {
  readonly estimator: Estimator;
  readonly evaluator: Evaluator;
  readonly maps: readonly ParamMap[];
  readonly keepsModels: boolean;
}

/** Fits a setting on one split's training rows, and predicts its validation rows. */
export type Trial = (setting: ParamMap) => Promise<{ model: Transformer; predictions: DataFrame }>;

/** Does once what the settings have in common on a split: it fits the stages that none of them changes, and stores the rows. */
export async function prepareTrials(parts: SearchParts, split: Split, stored: StoredFrames): Promise<Trial> {
  const { estimator, evaluator, maps, keepsModels } = parts;
  const copy = keepsModels ? copyNested : copyToScore;
  const canShare = estimator instanceof Pipeline && isBuiltIn(estimator) && !split[0].sparkSession.runtime.isCluster;
  const stages = canShare ? estimator.getStages() : [];
  const count = canShare ? sharedStageCount(estimator, maps) : 0;
  const shared = count > 0 ? await new Pipeline({ stages: stages.slice(0, count) }).fit(split[0]) : undefined;
  const rest = shared ? new Pipeline({ stages: stages.slice(count) }) : estimator;
  const names = columnsNamedBy([rest, evaluator], maps);
  const prepare = async (rows: DataFrame): Promise<DataFrame> => {
    const prepared = shared?.transform(rows) ?? rows;
    return maps.length > 1 ? stored.add(prepared, names) : prepared;
  };
  const training = await prepare(split[0]);
  const validation = await prepare(split[1]);
  return async (setting) => {
    const model = await fitChecked(copy(rest, setting), training);
    const whole = shared && new PipelineModel([...shared.copy().stages, ...(model as PipelineModel).stages]);
    return { model: whole ?? model, predictions: model.transform(validation) };
  };
}
