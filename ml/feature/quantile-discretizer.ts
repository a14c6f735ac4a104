import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE, type StructType, quoteName } from '../../spark/plan/types.js';
import { NUMBER, inputColumn } from '../input-columns.js';
import { arrayParam, intParam } from '../params/param.js';
import { withParams } from '../params/params.js';
import { ONE_OR_MANY_COLUMNS, columnPairs, handleInvalidParam, perColumn, relativeError } from '../params/shared.js';
import { ColumnEstimator, type NewColumn } from '../stage.js';
import { approximateQuantiles } from '../stat/quantiles.js';
import { readKnownNumbers } from '../training-data.js';
import { Bucketizer } from './bucketizer.js';

const PARAMS = {
  ...ONE_OR_MANY_COLUMNS,
  numBuckets: intParam('The most buckets. There are fewer where quantiles coincide.', 2, { least: 2 }),
  numBucketsArray: arrayParam(intParam('The most buckets for each of inputCols.', undefined, { least: 2 })),
  relativeError,
  handleInvalid: handleInvalidParam('NaN'),
};

/** Learns a Bucketizer whose buckets hold about equally many rows. */
export class QuantileDiscretizer extends withParams(ColumnEstimator<Bucketizer>, PARAMS) {
  /** @internal */
  static readonly sparkClass = 'org.apache.spark.ml.feature.QuantileDiscretizer';

  /** @internal */
  outputs(schema: StructType): NewColumn[] {
    perColumn(this, 'numBuckets', 'numBucketsArray');
    return columnPairs(this).map(([input, name]) => {
      inputColumn(this, schema, input, NUMBER);
      return { name, type: DOUBLE };
    });
  }

  /** @internal */
  async learn(frame: DataFrame): Promise<Bucketizer> {
    const inputs = columnPairs(this).map(([input]) => input);
    const counts = perColumn<number>(this, 'numBuckets', 'numBucketsArray');
    const lists = (await readKnownNumbers(frame, inputs)).map((values, place) => {
      if (values.length === 0)
        throw illegalArgument(
          `QuantileDiscretizer found no number in ${quoteName(inputs[place])}: it has no rows, or only nulls and NaN.`,
        );
      const shares = Array.from({ length: counts[place] - 1 }, (_, index) => (index + 1) / counts[place]);
      return [...new Set([-Infinity, ...approximateQuantiles(values, shares, this.getRelativeError()), Infinity])];
    });
    return this.handOver(new Bucketizer(this.isSet('inputCols') ? { splitsArray: lists } : { splits: lists[0] }));
  }
}
