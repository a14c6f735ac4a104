import { inspect } from 'node:util';
import type { DataFrame } from '../spark/index.js';
import type { StructType } from '../spark/plan/types.js';
import type { ParamSpec } from './params/param.js';
import { withParams } from './params/params.js';
import { Estimator, type Stage, Transformer, checkedFrame } from './stage.js';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- `model.stages[2].coefficients` must need no cast */
type AnyFittedStage = any;

const stages: ParamSpec<readonly (Transformer | Estimator)[]> = {
  doc: 'The transformers and estimators to run, in order.',
  type: 'stages',
  expects: 'an array of transformers and estimators',
  accepts: (value) =>
    Array.isArray(value) && value.every((stage) => stage instanceof Transformer || stage instanceof Estimator),
};

function throughAll(steps: readonly Stage[], schema: StructType): StructType {
  return steps.reduce((current, stage) => stage.transformSchema(current), schema);
}

/** A fitted pipeline. */
export class PipelineModel extends Transformer {
  /** The pipeline's stages, with a model in place of each estimator. */
  readonly stages: readonly AnyFittedStage[];

  constructor(fitted: readonly Transformer[]) {
    super();
    this.stages = [...fitted];
  }

  /** @internal */
  transformSchema(schema: StructType): StructType {
    return throughAll(this.stages as Transformer[], schema);
  }

  transform(frame: DataFrame): DataFrame {
    return (this.stages as Transformer[]).reduce(
      (current, stage) => stage.transform(current),
      checkedFrame(frame, 'transform'),
    );
  }

  /** @internal */
  override [inspect.custom](): string {
    return `PipelineModel(${inspect(this.stages)})`;
  }
}

/** Runs stages in order, fitting each estimator on what the stages before it give. */
export class Pipeline extends withParams(Estimator<PipelineModel>, { stages }) {
  /** @internal */
  transformSchema(schema: StructType): StructType {
    return throughAll(this.getStages(), schema);
  }

  async fit(frame: DataFrame): Promise<PipelineModel> {
    const steps = this.getStages();
    throughAll(steps, await checkedFrame(frame, 'fit').schema());
    const fitted: Transformer[] = [];
    let current = frame;
    for (const stage of steps) {
      const transformer = stage instanceof Estimator ? await stage.fit(current) : stage;
      fitted.push(transformer);
      current = transformer.transform(current);
    }
    return new PipelineModel(fitted);
  }
}
