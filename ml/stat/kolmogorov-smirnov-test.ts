import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DOUBLE } from '../../spark/plan/types.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { statisticOnCluster } from '../cluster/statistics.js';
import { NUMBER, inputColumn } from '../input-columns.js';
import { columnsOf, computedFrame } from '../local-frames.js';
import { readNumberColumns } from '../number-columns.js';
import { checkedFrame } from '../stage.js';
import { checkFinite } from '../training-data.js';
import { normalCdf } from './distributions.js';
import { kolmogorovTail } from './kolmogorov.js';

const NAME = 'KolmogorovSmirnovTest';

type Cdf = (value: number) => number;

function cdfOf(distribution: 'norm' | Cdf, params: readonly number[]): Cdf {
  if (typeof distribution === 'function') return distribution;
  if (distribution !== 'norm')
    throw illegalArgument(`${NAME} takes 'norm' or a distribution function, not ${describeValue(distribution)}.`);
  const [mean, deviation] = params.length === 0 ? [0, 1] : params;
  if (params.length > 2 || !Number.isFinite(mean) || !(deviation > 0))
    throw illegalArgument(
      `'norm' takes a mean and a standard deviation above 0, or neither, not ${describeValue(params)}.`,
    );
  return (value) => normalCdf(value, mean, deviation);
}

/** The two-sided test of whether a sample comes from a given continuous distribution. */
export const KolmogorovSmirnovTest = {
  /** One row of `pValue` and `statistic`. The distribution is `'norm'` with a mean and a deviation, or a cumulative function. */
  test(frame: DataFrame, sampleCol: string, distName: 'norm' | Cdf, ...params: number[]): DataFrame {
    const cdf = cdfOf(distName, params);
    const { sparkSession } = checkedFrame(frame, 'test');
    if (sparkSession.runtime.isCluster && distName === 'norm')
      return statisticOnCluster('kolmogorovSmirnovTest', frame, sampleCol, distName, Float64Array.from(params));
    return computedFrame(
      sparkSession,
      async () => {
        inputColumn(NAME, await frame.schema(), sampleCol, NUMBER);
        return columnsOf({ pValue: DOUBLE, statistic: DOUBLE });
      },
      async () => {
        const [sample] = await readNumberColumns(NAME, frame, [sampleCol]);
        const count = sample.length;
        const chances = checkFinite(sample, sampleCol)
          .sort()
          .map((value) => cdf(value));
        const stray = chances.find((chance) => !(chance >= 0 && chance <= 1));
        if (stray !== undefined)
          throw illegalArgument(`A distribution function gives numbers from 0 to 1, not ${stray}.`);
        const statistic = chances.reduce(
          (most, chance, rank) => Math.max(most, chance - rank / count, (rank + 1) / count - chance),
          0,
        );
        return [[kolmogorovTail(statistic, count), statistic]];
      },
    );
  },
};
