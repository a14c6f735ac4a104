import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { Evaluator } from '../evaluation/evaluator.js';
import type { Work } from '../parallel/work.js';
import { type ParamOverrides, Params, optionalColumn, optionalParam } from '../params/params.js';
import type { SavedContents } from '../persistence/contents.js';
import { copyNested, fitChecked } from '../pipeline.js';
import { BuiltInEstimator, Estimator, Transformer } from '../stage.js';
import { StoredFrames, columnsNamedBy } from '../stored-frames.js';
import { savedSearch } from './saved-search.js';
import type { SearchModel } from './search-model.js';
import { partsOf } from './search-params.js';
import type { Split } from './splits.js';
import { prepareTrials } from './trials.js';

/** The first best score. NaN is never best. */
function bestIndex(scores: readonly number[], evaluator: Evaluator): number {
  const sign = evaluator.isLargerBetter() ? 1 : -1;
  return scores.reduce(
    (best, score, index) => (!Number.isNaN(score) && (best < 0 || sign * score > sign * scores[best]) ? index : best),
    -1,
  );
}

interface SearchResult {
  readonly bestModel: Transformer;
  /** By split, then by ParamMap. */
  readonly scores: number[][];
  readonly means: number[];
  readonly subModels: Transformer[][] | null;
}

/** Calls `each` with every index below `count`, in so many lanes. After a failure no call starts. */
async function inLanes(count: number, laneCount: number, each: (index: number) => Promise<void>): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    for (let index = next++; index < count; index = next++) await each(index);
  };
  await Promise.all(Array.from({ length: laneCount }, lane)).finally(() => (next = count));
}

/** Splits go one at a time, so that the rows of only one are stored. */
async function scoreSettings(
  search: Params,
  splits: readonly Split[],
  work: Work,
): Promise<Pick<SearchResult, 'scores' | 'subModels'>> {
  const parts = { ...partsOf(search), keepsModels: search.getOrDefault('collectSubModels') as boolean };
  const { evaluator, maps } = parts;
  const scores = splits.map((): number[] => []);
  const subModels = parts.keepsModels ? splits.map((): Transformer[] => []) : null;
  let done = 0;
  for (const [index, split] of splits.entries()) {
    await StoredFrames.during(async (stored) => {
      const trial = await prepareTrials(parts, split, stored);
      await inLanes(maps.length, search.getOrDefault('parallelism') as number, async (setting) => {
        await work.pause();
        const { model, predictions } = await trial(maps[setting]);
        const score: unknown = await copyNested(evaluator, maps[setting]).evaluate(predictions);
        if (typeof score !== 'number')
          throw illegalArgument(
            `The evaluate of ${evaluator.constructor.name} must give a number, not ${describeValue(score)}.`,
          );
        scores[index][setting] = score;
        if (subModels) subModels[index][setting] = model;
        work.report(++done / (splits.length * maps.length + 1));
      });
    });
  }
  return { scores, subModels };
}

/** An estimator that tries settings of another on splits of the rows. */
export abstract class Search<Fitted extends SearchModel> extends BuiltInEstimator<Fitted> {
  override copy(extra?: ParamOverrides): this {
    const twin = super.copy(extra);
    for (const name of ['estimator', 'evaluator'])
      if (twin.isSet(name)) twin.set(name, copyNested(twin.getOrDefault(name) as Params, extra));
    return twin;
  }

  /** @internal */
  override withNested(): Params[] {
    return [this, ...(optionalParam<Estimator>(this, 'estimator')?.withNested() ?? [])];
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedSearch(this);
  }

  /** @internal */
  override preview(frame: DataFrame): DataFrame | undefined {
    const { estimator, evaluator, maps } = partsOf(this);
    const inGrid = maps.flatMap((map) => [...map.values()].flat()).filter((value) => value instanceof Params);
    const uids = new Set(
      [estimator, evaluator, ...inGrid].flatMap((stage) => stage.withNested()).map(({ uid }) => uid),
    );
    // Spark passes over such a param, and then every setting is the same model.
    const stray = maps.flatMap((map) => [...map.keys()]).find(({ parent }) => !uids.has(parent));
    if (stray)
      throw illegalArgument(
        `The grid has the ${stray.name} of ${stray.parent}, which is not in the estimator. Build it from the stages that are tuned.`,
      );
    return copyNested(estimator, maps[0]).preview(frame);
  }

  /** @internal Scores every setting on every split that `cut` makes of `frame`, and fits the best on all of it. */
  search(frame: DataFrame, cut: (rows: DataFrame) => Split[] | Promise<Split[]>, work: Work): Promise<SearchResult> {
    const { estimator, evaluator, maps } = partsOf(this);
    return StoredFrames.during(async (stored) => {
      const isSampled = !optionalColumn(this, 'foldCol');
      const rows = await stored.add(frame, columnsNamedBy([this, evaluator], maps), isSampled);
      const { scores, subModels } = await scoreSettings(this, await cut(rows), work);
      const means = maps.map((_, setting) => scores.reduce((sum, row) => sum + row[setting], 0) / scores.length);
      const best = bestIndex(means, evaluator);
      if (best < 0)
        throw illegalArgument("Every setting scored NaN, so none is best. With ALS, set coldStartStrategy to 'drop'.");
      return { bestModel: await fitChecked(copyNested(estimator, maps[best]), rows), scores, means, subModels };
    });
  }
}
