import { DataFrame } from '../spark/index.js';
import { illegalArgument } from '../spark/plan/errors.js';
import { type Expression, type JavaScriptFunction, alias } from '../spark/plan/expression.js';
import { type DataType, type Metadata, type StructType, quoteName, sameName, structOf } from '../spark/plan/types.js';
import { describeValue } from '../spark/plan/values/from-user.js';
import { Params } from './params/params.js';

export function checkedFrame(frame: DataFrame, method: string): DataFrame {
  if (frame instanceof DataFrame) return frame;
  throw illegalArgument(`${method} takes a DataFrame, not ${describeValue(frame)}.`);
}

/** A step of a pipeline. */
export abstract class Stage extends Params {
  /** @internal The schema after this stage. It throws when the input will not do, before any data is read. */
  abstract transformSchema(schema: StructType): StructType;
}

/** A stage that turns one frame into another. */
export abstract class Transformer extends Stage {
  /** The frame with this stage's columns added. It is lazy, like any transformation. */
  abstract transform(frame: DataFrame): DataFrame;
}

/** A stage that learns a model from a frame. */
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

/** A column that a function computes for each row, over exact values. */
export interface ComputedColumn extends NewColumn {
  readonly args: readonly Expression[];
  readonly apply: JavaScriptFunction['apply'];
}

export function appendColumns(stage: Stage, schema: StructType, columns: readonly NewColumn[]): StructType {
  const fields = [...schema.fields];
  for (const { name, type, nullable = true, metadata } of columns.filter((column) => column.name !== '')) {
    if (fields.some((other) => sameName(other.name, name))) {
      throw illegalArgument(
        `${stage.constructor.name} would add the column ${quoteName(name)}, which exists. Drop it, or give the new one another name.`,
      );
    }
    fields.push({ name, dataType: type, nullable, metadata });
  }
  return structOf(fields);
}

/** A transformer that adds columns, each computed from its own row. */
export abstract class RowTransformer extends Transformer {
  /** @internal Reads the params now, and gives the function that checks a schema and makes the columns for it. */
  abstract columns(): (schema: StructType) => readonly ComputedColumn[];

  /** @internal */
  transformSchema(schema: StructType): StructType {
    return appendColumns(this, schema, this.columns()(schema));
  }

  transform(frame: DataFrame): DataFrame {
    const columnsFor = this.columns();
    const newColumns = (schema: StructType): ReturnType<typeof alias>[] => {
      const columns = columnsFor(schema).filter(({ name }) => name !== '');
      appendColumns(this, schema, columns);
      return columns.map(({ name, type, nullable, metadata, args, apply }) => ({
        ...alias(
          {
            kind: 'javascript',
            args,
            fn: { name: this.constructor.name, returnType: type, values: 'exact', nullable, apply },
          },
          name,
        ),
        metadata,
      }));
    };
    return checkedFrame(frame, 'transform').next({ kind: 'mlTransform', input: frame.plan, stage: { newColumns } });
  }
}
