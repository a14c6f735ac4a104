import { DOUBLE, type StructType, VECTOR, isNumeric } from '../../spark/plan/types.js';
import { VectorBuffer } from '../../spark/plan/vector-buffer.js';
import type { Vector } from '../../spark/plan/vectors.js';
import { attributeMetadata, vectorMetadata, vectorSize } from '../attributes.js';
import { type Requirement, asDouble, inputColumn, namedColumn, present } from '../input-columns.js';
import { compressed, mapEntries, mapStored } from '../linalg/vector-math.js';
import { arrayParam, doubleParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs, perColumn } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';

const NUMBERS: Requirement = {
  description: 'a number or a vector. Cast it',
  test: (type) => isNumeric(type) || type.kind === 'vector',
};

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  threshold: doubleParam('Values above this become 1, and the rest 0.', 0),
  thresholds: arrayParam(doubleParam('A threshold for each of inputCols.')),
};

/** Turns numbers, or the entries of vectors, into 1 above a threshold and 0 otherwise. */
export class Binarizer extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.Binarizer';

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const thresholds = perColumn<number>(this, 'threshold', 'thresholds');
    return columnPairs(this).map(([input, name], place) => {
      const field = inputColumn(this, schema, input, NUMBERS);
      const binarize = (value: number | null): number => Number(value !== null && value > thresholds[place]);
      if (field.dataType.kind !== 'vector')
        return {
          name,
          type: DOUBLE,
          nullable: false,
          metadata: attributeMetadata({ type: 'binary' }),
          args: [asDouble(input)],
          apply: binarize,
        };
      const mapping = new VectorBuffer();
      const compressing = new VectorBuffer();
      const apply = (given: Vector | null): Vector => {
        const vector = present(given, this, input);
        if (thresholds[place] >= 0) return compressed(mapStored(vector, binarize, mapping), compressing);
        // Here Spark starts from ones and clears those at or below the threshold, so NaN stays 1.
        const cleared = mapEntries(vector, (value) => Number(!(value <= thresholds[place])), mapping);
        return compressed(cleared, compressing);
      };
      return { name, type: VECTOR, metadata: vectorMetadata(vectorSize(field)), args: [namedColumn(input)], apply };
    });
  }
}
