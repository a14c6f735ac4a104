import { inspect } from 'node:util';
import { DISPLAY } from '../display/bundle.js';
import type { MimeBundle } from '../display/output.js';
import { counted } from '../display/wording.js';
import type { DataFrame } from '../spark/index.js';
import { illegalArgument } from '../spark/plan/errors.js';
import { describeValue } from '../spark/plan/values/from-user.js';
import { namesColumn } from './input-columns.js';
import { renderLearned } from './learned-table.js';
import type { Work } from './parallel/work.js';
import { objectParam } from './params/param.js';
import { type ParamMap, type ParamOverrides, type Params, withParams } from './params/params.js';
import { type SavedContents, type SavedSource, isBuiltIn } from './persistence/contents.js';
import { BuiltInEstimator, Estimator, Model, RowTransformer, type Stage, Transformer, checkedFrame } from './stage.js';
import { StoredFrames, columnsNamedBy } from './stored-frames.js';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- `model.stages[2].coefficients` must need no cast */
export type AnyFittedStage = any;

const stages = objectParam<readonly (Transformer | Estimator)[]>(
  'The transformers and estimators to run, in order.',
  'an array of transformers and estimators',
  (value) => Array.isArray(value) && value.every((stage) => stage instanceof Transformer || stage instanceof Estimator),
);

/** A user's own stage may hold private state that a copy would lack, so it is copied only to change its params. */
export function copyNested<Nested extends Params>(stage: Nested, extra: ParamOverrides | undefined): Nested {
  const map: ParamMap = extra instanceof Map ? extra : new Map();
  const isChanged = stage.withNested().some(({ uid }) => [...map.keys()].some(({ parent }) => parent === uid));
  return isChanged || isBuiltIn(stage) ? stage.copy(map) : stage;
}

export async function fitChecked(estimator: Estimator, frame: DataFrame): Promise<Transformer> {
  const model: unknown = await estimator.fit(frame);
  if (model instanceof Transformer) return model;
  throw illegalArgument(
    `The fit of ${estimator.constructor.name} must give a Transformer, not ${describeValue(model)}.`,
  );
}

/** The preview after as many stages as have one, and whether all did. */
function previewAll(steps: readonly Stage[], frame: DataFrame): { last: DataFrame; isWhole: boolean } {
  let last = frame;
  for (const stage of steps) {
    const next = stage.preview(last);
    if (!next) return { last, isWhole: false };
    last = next;
  }
  return { last, isWhole: true };
}

async function readsVector(stage: Stage, frame: DataFrame): Promise<boolean> {
  const names = columnsNamedBy([stage]);
  const vectors = (await frame.schema()).fields.filter(({ dataType }) => dataType.kind === 'vector');
  return vectors.some((field) => names.some((name) => namesColumn(name, field.name)));
}

/**
 * Whether to store the rows that enter the first of `rest`, where two estimators or more will read them. Vectors are
 * stored as an estimator takes them. Other columns are quickly made again, so they are stored once, from the input.
 */
async function isWorthStoring(rest: readonly Stage[], frame: DataFrame, hasStored: boolean): Promise<boolean> {
  const [next, another] = rest.filter((stage) => stage instanceof Estimator);
  if (!another || frame.sparkSession.runtime.isCluster) return false;
  const before = rest.slice(0, rest.indexOf(next));
  // A stage of another kind may drop most of the rows.
  if (!before.every((stage) => stage instanceof RowTransformer)) return false;
  return (await readsVector(next, previewAll(before, frame).last)) ? before.length === 0 : !hasStored;
}

function stageFolder(uid: string, index: number, count: number): string {
  return `stages/${String(index).padStart(String(count).length, '0')}_${uid}`;
}

function savedStages(steps: readonly Stage[]): SavedContents {
  return {
    params: { stageUids: steps.map(({ uid }) => uid) },
    stages: Object.fromEntries(steps.map((stage, index) => [stageFolder(stage.uid, index, steps.length), stage])),
  };
}

function restoreStages<Step extends Stage>(source: SavedSource): Promise<Step[]> {
  const uids = source.metadata.paramMap.stageUids as string[];
  return Promise.all(uids.map((uid, index) => source.stage<Step>(stageFolder(uid, index, uids.length))));
}

/** A fitted pipeline. */
export class PipelineModel extends Transformer {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.PipelineModel';
  /** The pipeline's stages, with a model in place of each estimator. */
  readonly stages: readonly AnyFittedStage[];

  constructor(fitted: readonly Transformer[] | { stages: readonly Transformer[] }) {
    super();
    const steps: unknown = Array.isArray(fitted) ? fitted : (fitted as { stages?: unknown } | undefined)?.stages;
    if (!Array.isArray(steps) || !steps.every((stage) => stage instanceof Transformer))
      throw illegalArgument(`A PipelineModel takes an array of transformers, not ${describeValue(fitted)}.`);
    this.stages = [...steps];
  }

  /** @internal */
  static async restore(source: SavedSource): Promise<PipelineModel> {
    return new PipelineModel(await restoreStages<Transformer>(source));
  }

  /** The frame after every stage, lazily. `params` replace the stages' own for this call. */
  transform(frame: DataFrame, params?: ParamMap): DataFrame {
    return ((params ? this.copy(params) : this).stages as Transformer[]).reduce(
      (current, stage) => stage.transform(current),
      checkedFrame(frame, 'transform'),
    );
  }

  override copy(extra?: ParamOverrides): this {
    return Object.assign(super.copy(extra), { stages: this.stages.map((stage: Stage) => copyNested(stage, extra)) });
  }

  /** @internal */
  override withNested(): Params[] {
    return [this, ...this.stages.flatMap((stage: Stage) => stage.withNested())];
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedStages(this.stages as Stage[]);
  }

  /** @internal */
  [DISPLAY](): MimeBundle {
    const steps = this.stages as Stage[];
    return renderLearned('PipelineModel', {
      facts: counted(steps.length, 'stage'),
      columns: ['stage', 'class', 'learned'],
      rowCount: steps.length,
      row(index) {
        const stage = steps[index];
        return [index, stage.constructor.name, stage instanceof Model ? stage.learned().facts : ''];
      },
    });
  }

  /** @internal */
  override [inspect.custom](): string {
    return `PipelineModel(${inspect(this.stages)})`;
  }
}

async function fitStages(
  steps: readonly (Transformer | Estimator)[],
  frame: DataFrame,
  stored: StoredFrames,
  work: Work,
): Promise<PipelineModel> {
  const fitted: Transformer[] = [];
  const fittedCount = steps.findLastIndex((stage) => stage instanceof Estimator) + 1;
  let current = frame;
  let isChecked = false;
  let hasStored = false;
  for (const [index, stage] of steps.entries()) {
    // What follows a user's own estimator can be checked only once that has been fitted.
    if (!isChecked) {
      const { last, isWhole } = previewAll(steps.slice(index), current);
      await last.schema();
      isChecked = isWhole;
    }
    await work.pause();
    const rest = steps.slice(index, fittedCount);
    if (await isWorthStoring(rest, current, hasStored)) {
      current = await stored.add(current, columnsNamedBy(rest));
      hasStored = true;
    }
    const transformer = stage instanceof Estimator ? await fitChecked(stage, current) : stage;
    fitted.push(transformer);
    current = transformer.transform(current);
  }
  return new PipelineModel(fitted);
}

/** Runs stages in order, fitting each estimator on what the stages before it give. */
export class Pipeline extends withParams(BuiltInEstimator<PipelineModel>, { stages }) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.Pipeline';

  /** @internal */
  static async restore(source: SavedSource): Promise<Pipeline> {
    return new Pipeline({ stages: await restoreStages<Transformer | Estimator>(source) });
  }

  override copy(extra?: ParamOverrides): this {
    const twin = super.copy(extra);
    return twin.isSet('stages') ? twin.setStages(twin.getStages().map((stage) => copyNested(stage, extra))) : twin;
  }

  /** @internal */
  override withNested(): Params[] {
    return [this, ...(this.isSet('stages') ? this.getStages() : []).flatMap((stage) => stage.withNested())];
  }

  /** @internal */
  override savedContents(): SavedContents {
    return savedStages(this.getStages());
  }

  /** @internal */
  override preview(frame: DataFrame): DataFrame | undefined {
    const { last, isWhole } = previewAll(this.getStages(), frame);
    return isWhole ? last : undefined;
  }

  /** @internal */
  learn(frame: DataFrame, work: Work): Promise<PipelineModel> {
    return StoredFrames.during((stored) => fitStages(this.getStages(), frame, stored, work));
  }
}
