import { type StructType, VECTOR } from '../../spark/plan/types.js';
import { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { vectorMetadata } from '../attributes.js';
import { FEATURES, inputColumn, namedColumn, sized } from '../input-columns.js';
import type { ComputedColumn, NewColumn, Stage } from '../stage.js';

type OneToOne = Stage & { getInputCol(): string; getOutputCol(): string };

/** The output of an estimator whose model turns one vector into another. */
export function vectorOutput(stage: OneToOne, schema: StructType): NewColumn[] {
  inputColumn(stage, schema, stage.getInputCol(), FEATURES);
  return [{ name: stage.getOutputCol(), type: VECTOR }];
}

/** The column of a model that turns a vector of `size` entries into another. */
export function vectorColumn(
  stage: OneToOne,
  schema: StructType,
  size: number,
  change: (vector: Vector, buffer: VectorBuffer) => Vector,
  metadata = vectorMetadata(size),
): ComputedColumn[] {
  const [output] = vectorOutput(stage, schema);
  const input = stage.getInputCol();
  const buffer = new VectorBuffer();
  const apply = (vector: Vector | null): Vector => change(sized(vector, size, stage, input), buffer);
  return [{ ...output, metadata, args: [namedColumn(input)], apply }];
}
