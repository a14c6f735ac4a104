import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { Evaluator } from '../evaluation/evaluator.js';
import type { Work } from '../parallel/work.js';
import { type ParamMap, type ParamOverrides, Params, optionalParam } from '../params/params.js';
import { type SavedContents, isBuiltIn } from '../persistence/contents.js';
import { copyNested, fitChecked } from '../pipeline.js';
import { BuiltInEstimator, ColumnEstimator, Estimator, Transformer } from '../stage.js';
import { savedSearch } from './saved-search.js';
import type { SearchModel } from './search-model.js';
import { partsOf } from './search-params.js';
import type { Split } from './splits.js';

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

/** A copy with a setting, whose model is scored and then thrown away. */
function copyToScore(estimator: Estimator, setting: ParamMap): Estimator {
  const copy = copyNested(estimator, setting);
  const originals = new Set(estimator.withNested());
  for (const stage of copy.withNested())
    if (stage instanceof ColumnEstimator && isBuiltIn(stage) && !originals.has(stage)) stage.skipsSummary = true;
  return copy;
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

  /** @internal Scores every setting on every split, and fits the best on `frame`. */
  async search(frame: DataFrame, splits: readonly Split[], work: Work): Promise<SearchResult> {
    const { estimator, evaluator, maps } = partsOf(this);
    const scores = splits.map((): number[] => []);
    const subModels = this.getOrDefault('collectSubModels') ? splits.map((): Transformer[] => []) : null;
    const total = splits.length * maps.length;
    let [next, done] = [0, 0];
    const lane = async (): Promise<void> => {
      for (let trial = next++; trial < total; trial = next++) {
        const [split, setting] = [Math.floor(trial / maps.length), trial % maps.length];
        await work.pause();
        const model = await fitChecked(
          (subModels ? copyNested : copyToScore)(estimator, maps[setting]),
          splits[split][0],
        );
        const score: unknown = await copyNested(evaluator, maps[setting]).evaluate(model.transform(splits[split][1]));
        if (typeof score !== 'number')
          throw illegalArgument(
            `The evaluate of ${evaluator.constructor.name} must give a number, not ${describeValue(score)}.`,
          );
        scores[split][setting] = score;
        if (subModels) subModels[split][setting] = model;
        work.report(++done / (total + 1));
      }
    };
    await Promise.all(Array.from({ length: this.getOrDefault('parallelism') as number }, lane)).finally(
      () => (next = total),
    );
    const means = maps.map((_, setting) => scores.reduce((sum, row) => sum + row[setting], 0) / splits.length);
    const best = bestIndex(means, evaluator);
    if (best < 0)
      throw illegalArgument("Every setting scored NaN, so none is best. With ALS, set coldStartStrategy to 'drop'.");
    return { bestModel: await fitChecked(copyNested(estimator, maps[best]), frame), scores, means, subModels };
  }
}
