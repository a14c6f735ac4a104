import { illegalArgument } from '../../spark/plan/errors.js';
import { STRING, type StructType, quoteName } from '../../spark/plan/types.js';
import { attributeOf } from '../attributes.js';
import { NUMBER, asDouble, inputColumn } from '../input-columns.js';
import { arrayParam, stringParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_COLUMN_TO_ANOTHER } from '../params/shared.js';
import { type ComputedColumn, RowTransformer } from '../stage.js';

const PARAMS = {
  ...ONE_COLUMN_TO_ANOTHER,
  labels: arrayParam(stringParam('The label of each index. Without it, those that StringIndexer left on the column.')),
};

/** Turns indices back into labels. */
export class IndexToString extends withParams(RowTransformer, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.IndexToString';

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const field = inputColumn(this, schema, this.getInputCol(), NUMBER);
    const labels = this.isSet('labels') && this.getLabels().length > 0 ? this.getLabels() : attributeOf(field).vals;
    const apply = (index: number | null): string | null => {
      const label = index === null ? null : labels?.[Math.trunc(index)];
      if (label !== undefined) return label;
      throw illegalArgument(
        `IndexToString has no label for the index ${index} in ${quoteName(field.name)}. Set its labels to those of the StringIndexerModel.`,
      );
    };
    return [{ name: this.getOutputCol(), type: STRING, args: [asDouble(field.name)], apply }];
  }
}
