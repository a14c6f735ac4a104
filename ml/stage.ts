import { inspect } from 'node:util';
import { DISPLAY } from '../display/bundle.js';
import type { MimeBundle } from '../display/output.js';
import { DataFrame } from '../spark/index.js';
import { illegalArgument } from '../spark/plan/errors.js';
import {
  type Alias,
  type Expression,
  type JavaScriptFunction,
  alias,
  cast,
  literal,
} from '../spark/plan/expression.js';
import type { MlStage } from '../spark/plan/relation.js';
import {
  type DataType,
  type Metadata,
  type StructField,
  type StructType,
  quoteName,
  sameName,
} from '../spark/plan/types.js';
import { describeValue } from '../spark/plan/values/from-user.js';
import { featureNames } from './attributes.js';
import { ServerCopies } from './cluster/operators.js';
import { borrowingFunction } from './functions.js';
import { type LearnedTable, renderLearned } from './learned-table.js';
import { Work } from './parallel/work.js';
import { type ParamOverrides, Params } from './params/params.js';

export function checkedFrame(frame: DataFrame, method: string): DataFrame {
  if (frame instanceof DataFrame) return frame;
  const advice = (frame as unknown) instanceof Promise ? ' Is an await missing?' : '';
  throw illegalArgument(`${method} takes a DataFrame, not ${describeValue(frame)}.${advice}`);
}

/** A step of a pipeline. */
export abstract class Stage extends Params {
  /**
   * @internal A frame with the schema that this stage will give, which checks the input without reading it. Undefined
   * when only fitting can tell.
   */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- subclasses read it
  preview(frame: DataFrame): DataFrame | undefined {
    return undefined;
  }

  /** @internal Whether an output may have the name of a column, and then takes its place. */
  get mayReplaceColumns(): boolean {
    return false;
  }
}

/** A stage that turns one frame into another. Extend it, and write `transform`, to make one of your own. */
export abstract class Transformer extends Stage {
  /** The frame with this stage's columns added. It is lazy, like any transformation. */
  abstract transform(frame: DataFrame): DataFrame;

  /** @internal */
  override preview(frame: DataFrame): DataFrame | undefined {
    return checkedFrame(this.transform(frame), `The stage after ${this.constructor.name}`);
  }
}

/** A stage that learns a model from a frame. Extend it, and write `fit`, to make one of your own. */
export abstract class Estimator<Fitted extends Transformer = Transformer> extends Stage {
  /** Learns a model from a frame. */
  abstract fit(frame: DataFrame): Promise<Fitted>;
}

/** A column that a stage adds. */
export interface NewColumn {
  /** An empty name leaves the column out. */
  readonly name: string;
  readonly type: DataType;
  readonly nullable?: boolean;
  readonly metadata?: Metadata;
}

/** A column that a function computes for each row, over exact values. `apply` borrows: see `borrowingFunction`. */
export interface ComputedColumn extends NewColumn, Pick<JavaScriptFunction, 'apply' | 'shared'> {
  /** A faster `apply` that also does the work of `inner`, whose result is the only argument. It takes `inner`'s arguments. */
  readonly absorb?: (inner: JavaScriptFunction) => JavaScriptFunction['apply'] | undefined;
  readonly args: readonly Expression[];
  /** What `apply` gives, where that must be cast to `type`. */
  readonly computedType?: DataType;
}

export function computation(stage: Stage, column: ComputedColumn): Expression {
  const { type, computedType, nullable, args, apply, shared, absorb } = column;
  const traits = { name: stage.constructor.name, returnType: computedType ?? type, nullable, shared };
  const fn = borrowingFunction({
    ...traits,
    apply,
    absorb(inner) {
      const joint = absorb?.(inner);
      return joint && borrowingFunction({ ...traits, apply: joint });
    },
  });
  return computedType ? cast({ kind: 'javascript', args, fn }, type) : { kind: 'javascript', args, fn };
}

function withNewColumns<Column extends NewColumn>(
  stage: Stage,
  frame: DataFrame,
  columnsFor: (schema: StructType) => readonly Column[],
  expressionOf: (column: Column) => Expression,
  onCluster?: MlStage['onCluster'],
): DataFrame {
  const newColumns = (schema: StructType): Alias[] => {
    const taken = stage.mayReplaceColumns ? [] : schema.fields.map(({ name }) => name);
    return columnsFor(schema)
      .filter(({ name }) => name !== '')
      .map((column) => {
        if (taken.some((name) => sameName(name, column.name))) {
          throw illegalArgument(
            `${stage.constructor.name} would add the column ${quoteName(column.name)}, which exists. Drop it, or give the new one another name.`,
          );
        }
        taken.push(column.name);
        return { ...alias(expressionOf(column), column.name), metadata: column.metadata };
      });
  };
  if (stage.mayReplaceColumns && !frame.sparkSession.runtime.isCluster)
    return frame.derive((schema) => ({ kind: 'withColumns', input: frame.plan, columns: newColumns(schema) }));
  return frame.next({ kind: 'mlTransform', input: frame.plan, stage: { newColumns, onCluster } });
}

/** The frame with columns of nulls, which stand in for those that a stage will add. */
export function previewColumns(
  stage: Stage,
  frame: DataFrame,
  columnsFor: (schema: StructType) => readonly NewColumn[],
): DataFrame {
  return withNewColumns(stage, frame, columnsFor, ({ type }) => literal(null, type));
}

/** A transformer that adds columns, each computed from its own row. */
export abstract class RowTransformer extends Transformer {
  /** @internal Checks a schema, and gives the columns for it. Each may read the ones before it. */
  abstract columns(schema: StructType): readonly ComputedColumn[];

  /** @internal The rows that get the columns, for a stage that skips some. */
  prepare(frame: DataFrame): DataFrame {
    return frame;
  }

  /** The frame with this stage's columns added, lazily. `params` replace the stage's own for this call. */
  transform(frame: DataFrame, params?: ParamOverrides): DataFrame {
    // The frame must not change when a param is set later.
    const stage = this.copy(params);
    const { sparkSession } = checkedFrame(frame, 'transform');
    const input = sparkSession.runtime.isCluster ? frame : stage.prepare(frame);
    return withNewColumns(
      stage,
      input,
      (schema) => stage.columns(schema),
      (column) => computation(stage, column),
      async (cluster) => (await import('./cluster/models.js')).stageOnCluster(stage, cluster, sparkSession),
    );
  }
}

/** What an estimator learned. */
export abstract class Model extends RowTransformer {
  /** @internal By position in the input vector, where the training frame had them. They are for display, and are not saved. */
  featureNames: readonly (string | undefined)[] = [];
  /** @internal */
  readonly serverCopies = new ServerCopies();

  /** @internal */
  abstract learned(): LearnedTable;

  /** @internal */
  [DISPLAY](): MimeBundle {
    return renderLearned(this.constructor.name, this.learned());
  }

  /** @internal */
  override [inspect.custom](): string {
    return `${this.constructor.name}: ${this.learned().facts}`;
  }
}

/** A base class, as a mixin takes and gives it. */
export type ModelClass<Instance extends Model> = abstract new () => Instance;

/** An estimator of the library's own. */
export abstract class BuiltInEstimator<Fitted extends Transformer> extends Estimator<Fitted> {
  /** @internal Runs on a copy, once the schema has passed. */
  abstract learn(frame: DataFrame, work: Work): Promise<Fitted>;

  /** @internal An estimator that only fits others does the same on a cluster. */
  learnOnCluster(frame: DataFrame, work: Work): Promise<Fitted> {
    return this.learn(frame, work);
  }

  /** Learns a model. `params` replace the estimator's own for this call, and an array of them gives a model for each. */
  fit(frame: DataFrame, params?: ParamOverrides): Promise<Fitted>;
  fit(frame: DataFrame, params: readonly ParamOverrides[]): Promise<Fitted[]>;
  async fit(frame: DataFrame, params?: ParamOverrides | readonly ParamOverrides[]): Promise<Fitted | Fitted[]> {
    const variants = (Array.isArray(params) ? params : [params]).map((extra?: ParamOverrides) => this.copy(extra));
    const models: Fitted[] = [];
    const work = new Work(`Fitting ${this.constructor.name}`, checkedFrame(frame, 'fit').sparkSession);
    await work.during(async () => {
      for (const estimator of variants) {
        await estimator.preview(frame)?.schema();
        models.push(
          await (frame.sparkSession.runtime.isCluster
            ? estimator.learnOnCluster(frame, work)
            : estimator.learn(frame, work)),
        );
      }
    });
    return Array.isArray(params) ? models : models[0];
  }

  /** @internal Gives a model this estimator's uid and params, and the names of the features in `field`. */
  handOver<Heir extends Params>(model: Heir, field?: StructField): Heir {
    if (field && model instanceof Model) model.featureNames = featureNames(field);
    return model.inherit(this.uid, this.givenParams(), this.defaultParams());
  }
}

/** An estimator whose model adds columns. */
export abstract class ColumnEstimator<Fitted extends Transformer> extends BuiltInEstimator<Fitted> {
  /** @internal Set on a copy whose model is only scored, to spare the passes that a summary takes. */
  declare skipsSummary?: boolean;

  /** @internal Checks a schema, and gives the columns that the model will add. */
  abstract outputs(schema: StructType): readonly NewColumn[];

  /** @internal */
  override preview(frame: DataFrame): DataFrame | undefined {
    // Spark's own stages need the metadata that only fitting gives.
    return frame.sparkSession.runtime.isCluster
      ? undefined
      : previewColumns(this, frame, (schema) => this.outputs(schema));
  }

  /** @internal */
  override async learnOnCluster(frame: DataFrame): Promise<Fitted> {
    return (await (
      await import('./cluster/models.js')
    ).fitOnCluster(this, frame, !this.skipsSummary)) as Transformer as Fitted;
  }
}
