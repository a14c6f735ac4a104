import { counted } from '../../display/wording.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, type StructType, quoteName } from '../../spark/plan/types.js';
import { formatDouble } from '../../spark/plan/values/numbers.js';
import { attributeMetadata } from '../attributes.js';
import { NUMBER, asDouble, inputColumn } from '../input-columns.js';
import { type LearnedTable, brief, listedTable } from '../learned-table.js';
import { lowerBound } from '../linalg/number-arrays.js';
import { arrayParam, doubleParam, restricted } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs, handleInvalidParam, perColumn } from '../params/shared.js';
import { type ComputedColumn, Model } from '../stage.js';
import { skipInvalid } from './skip-rows.js';

const splits = restricted(
  arrayParam(doubleParam('The edges of the buckets. A bucket holds its lower edge, and the last one also its upper.')),
  'an array of three or more numbers that ascend',
  (edges) => edges.length >= 3 && edges.every((edge, index) => index === 0 || edge > edges[index - 1]),
);

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  splits,
  splitsArray: { ...arrayParam(splits), doc: 'Splits for each of inputCols.' },
  handleInvalid: handleInvalidParam('NaN'),
};

/** In Java's order, which puts -0 below 0. */
function isBelow(value: number, edge: number): boolean {
  return value < edge || (Object.is(value, -0) && Object.is(edge, 0));
}

/** Turns numbers into the index of the bucket that they fall in. */
export class Bucketizer extends withParams(Model, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.Bucketizer';

  /** @internal */
  learned(): LearnedTable {
    const lists = this.isSet('splitsArray') ? this.getSplitsArray() : this.isSet('splits') ? [this.getSplits()] : [];
    const rows = lists.flatMap((edges) =>
      edges.slice(1).map((upper, index) => [index, brief(edges[index]), brief(upper)]),
    );
    return listedTable(counted(rows.length, 'bucket'), ['bucket', 'from', 'to'], rows);
  }

  /** @internal */
  override prepare(frame: DataFrame): DataFrame {
    return skipInvalid(this, frame, ([value]) => value !== null && !Number.isNaN(value));
  }

  /** @internal */
  columns(schema: StructType): ComputedColumn[] {
    const lists = perColumn<number[]>(this, 'splits', 'splitsArray');
    const keeps = this.getHandleInvalid() === 'keep';
    return columnPairs(this).map(([input, name], place) => {
      inputColumn(this, schema, input, NUMBER);
      const edges = lists[place];
      const last = edges.length - 1;
      const apply = (value: number | null): number | null => {
        if (value === null) return null;
        if (Number.isNaN(value)) {
          if (keeps) return last;
          throw illegalArgument(
            `Bucketizer met NaN in the column ${quoteName(input)}. Set handleInvalid to 'keep' or 'skip'.`,
          );
        }
        if (isBelow(value, edges[0]) || value > edges[last]) {
          throw illegalArgument(
            `The value ${value} in ${quoteName(input)} is outside the splits, from ${edges[0]} to ${edges[last]}. Add -Infinity and Infinity to them.`,
          );
        }
        const above = lowerBound(edges, value);
        return above < last && !isBelow(value, edges[above]) ? above : above - 1;
      };
      const vals = edges.slice(1).map((upper, index) => `${formatDouble(edges[index])}, ${formatDouble(upper)}`);
      return {
        name,
        type: DOUBLE,
        metadata: attributeMetadata({ ord: true, vals, type: 'nominal' }),
        args: [asDouble(input)],
        apply,
      };
    });
  }
}
