import { inspect } from 'node:util';
import { DISPLAY } from '../../display/bundle.js';
import type { MimeBundle } from '../../display/output.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { Evaluator } from '../evaluation/evaluator.js';
import { brief, counted, renderLearned } from '../learned-table.js';
import type { Work } from '../parallel/work.js';
import { booleanParam, intParam, objectParam } from '../params/param.js';
import { Param, type ParamMap, type ParamOverrides, Params, optionalParam } from '../params/params.js';
import { type SavedContents, type SavedSource, isBuiltIn } from '../persistence/contents.js';
import { decodeParam, encodeParam, parseJson } from '../persistence/metadata.js';
import { type AnyFittedStage, copyNested, fitChecked } from '../pipeline.js';
import { BuiltInEstimator, ColumnEstimator, Estimator, Transformer } from '../stage.js';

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

function partsOf(stage: Params): { estimator: Estimator; evaluator: Evaluator; maps: ParamMap[] } {
  const [estimator, evaluator, maps] = Object.keys(SEARCH).map((name) => stage.getOrDefault(name));
  return { estimator: estimator as Estimator, evaluator: evaluator as Evaluator, maps: maps as ParamMap[] };
}

/** The first best score. NaN is never best. */
function bestIndex(scores: readonly number[], evaluator: Evaluator): number {
  const sign = evaluator.isLargerBetter() ? 1 : -1;
  return scores.reduce(
    (best, score, index) => (!Number.isNaN(score) && (best < 0 || sign * score > sign * scores[best]) ? index : best),
    -1,
  );
}

interface SavedPair {
  readonly parent: string;
  readonly name: string;
  readonly value: string;
}

function savedSearch(stage: Params): SavedContents {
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
  const [estimator, evaluator] = [
    await source.stage<Estimator>('estimator'),
    await source.stage<Evaluator>('evaluator'),
  ];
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

/** The result of a search. It transforms as its best model does. */
export abstract class SearchModel extends Transformer {
  /** The best settings, fitted on all rows. */
  bestModel: AnyFittedStage;

  /** @internal One for each ParamMap. */
  abstract scores(): readonly number[];

  /** What `bestModel` makes of a frame. `params` replace its own for this call. */
  transform(frame: DataFrame, params?: ParamMap): DataFrame {
    return copyNested(this.bestModel as Transformer, params).transform(frame);
  }

  override copy(extra?: ParamOverrides): this {
    return Object.assign(super.copy(extra), { bestModel: copyNested(this.bestModel as Transformer, extra) });
  }

  /** @internal */
  override withNested(): Params[] {
    return [this, ...(this.bestModel as Transformer).withNested()];
  }

  /** @internal */
  override savedContents(): SavedContents {
    const { params, stages } = savedSearch(this);
    return { params, stages: { ...stages, bestModel: this.bestModel as Transformer } };
  }

  /** @internal */
  [DISPLAY](): MimeBundle {
    const [{ evaluator, maps }, scores] = [partsOf(this), this.scores()];
    const sign = evaluator.isLargerBetter() ? -1 : 1;
    const order = [...scores.keys()].sort(
      (left, right) =>
        sign * (scores[left] - scores[right]) ||
        Number(Number.isNaN(scores[left])) - Number(Number.isNaN(scores[right])),
    );
    const [params, metric] = [
      [...new Set(maps.flatMap((map) => [...map.keys()]))],
      optionalParam<string>(evaluator, 'metricName') ?? 'score',
    ];
    const cell = (value: unknown): string | number =>
      typeof value === 'number' || typeof value === 'string' ? value : value === undefined ? '' : inspect(value);
    return renderLearned(this.constructor.name, {
      facts: `the best of ${counted(maps.length, 'setting')} has ${metric} ${brief(scores[order[0]])}`,
      columns: [...params.map(({ name }) => name), metric],
      rowCount: order.length,
      row: (rank) => [...params.map((param) => cell(maps[order[rank]].get(param))), scores[order[rank]]],
    });
  }

  /** @internal */
  override [inspect.custom](): string {
    return `${this.constructor.name}(${inspect(this.bestModel)})`;
  }
}

export interface SearchResult {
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
  async search(
    frame: DataFrame,
    splits: readonly (readonly [training: DataFrame, validation: DataFrame])[],
    work: Work,
  ): Promise<SearchResult> {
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

/** The rows whose seeded draw is in a range. The draws are those of `randomSplit`. */
export function drawnRows(frame: DataFrame, seed: number | bigint, lower: number, upper: number): DataFrame {
  return frame.next({
    kind: 'sample',
    input: frame.plan,
    lower,
    upper,
    withReplacement: false,
    isSplit: true,
    seed: Number(BigInt.asIntN(53, BigInt(seed))),
  });
}
