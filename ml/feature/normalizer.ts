import { column } from '../../spark/plan/expression.js';
import { type StructType, VECTOR } from '../../spark/plan/types.js';
import { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { vectorMetadata, vectorSize } from '../attributes.js';
import { FEATURES, inputColumn, present } from '../input-columns.js';
import { mapStored, pNorm } from '../linalg/vector-math.js';
import { doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';

const PARAMS = { ...ONE_COLUMN_TO_ANOTHER, p: doubleParam('The p of the norm. It may be Infinity.', 2, { least: 1 }) };

/** Scales each vector to a norm of 1. */
export class Normalizer extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.Normalizer';

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const field = inputColumn(this, schema, this.getInputCol(), FEATURES);
    const p = this.getP();
    const buffer = new VectorBuffer();
    const apply = (given: Vector | null): Vector => {
      const vector = present(given, this, field.name);
      const norm = pNorm(vector, p);
      return norm === 0 ? vector : mapStored(vector, (value) => value / norm, buffer);
    };
    return [
      {
        name: this.getOutputCol(),
        type: VECTOR,
        metadata: vectorMetadata(vectorSize(field)),
        args: [column(field.name)],
        apply,
      },
    ];
  }
}
