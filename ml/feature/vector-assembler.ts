import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { alias, column } from '../../spark/plan/expression.js';
import type { Relation } from '../../spark/plan/relation.js';
import { type StructField, type StructType, VECTOR, isNumeric, quoteName } from '../../spark/plan/types.js';
import { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import { DenseVector, type Vector } from '../../spark/plan/vectors.js';
import {
  type Attribute,
  attributeOf,
  categoryCount,
  vectorAttributes,
  vectorMetadata,
  vectorSize,
} from '../attributes.js';
import { type Requirement, asDouble, inputColumn } from '../input-columns.js';
import { compressed, indicesOf } from '../linalg/vector-math.js';
import { arrayParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER, handleInvalidParam } from '../params/shared.js';
import { type ComputedColumn, RowTransformer, previewColumns } from '../stage.js';
import { skipInvalid } from './skip-rows.js';

const PARTS: Requirement = {
  description: 'a number, a boolean or a vector. Cast it, or index it with StringIndexer',
  test: (type) => isNumeric(type) || type.kind === 'boolean' || type.kind === 'vector',
};

const PARAMS = {
  inputCols: arrayParam(stringParam('The columns to join, in order.')),
  outputCol: ONE_COLUMN_TO_ANOTHER.outputCol,
  handleInvalid: handleInvalidParam('a null or NaN'),
};

/** Entries of a longer vector with no names of their own are left without. */
const MOST_NUMBERED_NAMES = 1000;

function sizeOf(field: StructField): number | undefined {
  return field.dataType.kind === 'vector' ? vectorSize(field) : 1;
}

function attributesOf(field: StructField, name: string): (Attribute | undefined)[] {
  if (field.dataType.kind !== 'vector') return [{ ...attributeOf(field), name }];
  const [known, size] = [vectorAttributes(field), vectorSize(field) ?? 0];
  if (known.length === 0 && size > MOST_NUMBERED_NAMES) return new Array<undefined>(size);
  return Array.from({ length: size }, (_, index) => ({
    ...known[index],
    name: `${name}_${known[index]?.name ?? index}`,
  }));
}

function joined(parts: readonly (number | Vector)[], buffer: VectorBuffer): Vector {
  let size = 0;
  let count = 0;
  for (const part of parts) {
    size += typeof part === 'number' ? 1 : part.size;
    count += typeof part === 'number' ? 1 : part.values.length;
  }
  const whole = buffer.sparse(size, count);
  const { indices, values } = whole;
  let offset = 0;
  let filled = 0;
  for (const part of parts) {
    if (typeof part === 'number') {
      indices[filled] = offset++;
      values[filled++] = part;
      continue;
    }
    const places = indicesOf(part);
    const stored = part.values;
    for (let position = 0; position < stored.length; position++) {
      indices[filled] = offset + (places ? places[position] : position);
      values[filled++] = stored[position];
    }
    offset += part.size;
  }
  return whole;
}

function joinedNumbers(parts: readonly number[], buffer: VectorBuffer): Vector {
  const whole = buffer.dense(parts.length);
  for (let place = 0; place < parts.length; place++) whole.values[place] = parts[place];
  return whole;
}

/** Joins columns of numbers and of vectors into one vector. */
export class VectorAssembler extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.VectorAssembler';

  /** @internal */
  override prepare(frame: DataFrame): DataFrame {
    const valid = skipInvalid(this, frame, (parts) => parts.every((part) => part !== null && !Number.isNaN(part)));
    return valid.derive((schema) =>
      withVectorSizes(valid, inputFields(this, schema), this.getHandleInvalid() === 'keep'),
    );
  }

  /** @internal A preview must not read a row, as `prepare` may. */
  override preview(frame: DataFrame): DataFrame {
    return previewColumns(this, frame, (schema) => this.columns(schema));
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const [fields, keeps] = [inputFields(this, schema), this.getHandleInvalid() === 'keep'];
    const sizes = fields.map(sizeOf);
    const isFlat = fields.every(({ dataType }) => dataType.kind !== 'vector');
    const joining = new VectorBuffer();
    const compressing = new VectorBuffer();
    const apply = (...parts: (number | Vector | null)[]): Vector => {
      for (let place = 0; place < parts.length; place++) {
        const part = parts[place];
        if (part !== null && !Number.isNaN(part)) continue;
        if (!keeps || sizes[place] === undefined) {
          throw illegalArgument(
            `VectorAssembler met ${part === null ? 'a null' : 'NaN'} in the column ${quoteName(fields[place].name)}. Fill it with Imputer, or set handleInvalid to 'skip'${keeps ? '' : " or 'keep'"}.`,
          );
        }
        parts[place] = sizes[place] === 1 ? NaN : new DenseVector(new Float64Array(sizes[place]!).fill(NaN));
      }
      const whole = isFlat ? joinedNumbers(parts as number[], joining) : joined(parts as (number | Vector)[], joining);
      return compressed(whole, compressing);
    };
    const attributes = sizes.includes(undefined)
      ? undefined
      : this.getInputCols()
          .map((name, place) => attributesOf(fields[place], name))
          .reduce((all, more) => all.concat(more), []);
    const args = fields.map(({ name, dataType }) => (dataType.kind === 'vector' ? column(name) : asDouble(name)));
    return [
      {
        name: this.getOutputCol(),
        type: VECTOR,
        metadata: vectorMetadata(attributes?.length, attributes),
        args,
        apply,
      },
    ];
  }
}

function inputFields(stage: VectorAssembler, schema: StructType): StructField[] {
  return stage.getInputCols().map((name) => inputColumn(stage, schema, name, PARTS));
}

/**
 * Gives vectors of no declared size that of their first row, as Spark does. That reads data, so it is done only where
 * it matters: to place categories, which trees treat apart, or to stand in for a null.
 */
async function withVectorSizes(frame: DataFrame, fields: readonly StructField[], keeps: boolean): Promise<Relation> {
  const isCategorical = (field: StructField): boolean =>
    [attributeOf(field), ...vectorAttributes(field)].some((attribute) => categoryCount(attribute) !== undefined);
  const unsized = fields.filter((field) => sizeOf(field) === undefined);
  if (unsized.length === 0 || !(keeps || fields.some(isCategorical))) return frame.plan;
  const columns = [];
  for (const { name, metadata } of new Set(unsized)) {
    const vectors = frame.next({ kind: 'select', input: frame.plan, items: [alias(column(name), 'vector')] });
    const first = await vectors.where('vector IS NOT NULL').first();
    columns.push({ ...alias(column(name), name), metadata: { ...metadata, ...vectorMetadata(first?.vector.size) } });
  }
  return { kind: 'withColumns', input: frame.plan, columns };
}
