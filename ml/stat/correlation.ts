import { namedArguments } from '../../spark/api/arguments.js';
import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { DenseMatrix, MATRIX, matrixToStruct } from '../../spark/plan/matrices.js';
import { field, structOf } from '../../spark/plan/types.js';
import { describeValue } from '../../spark/plan/values/from-user.js';
import { statisticOnCluster } from '../cluster/statistics.js';
import { FEATURES, inputColumn } from '../input-columns.js';
import { lowerBound } from '../linalg/number-arrays.js';
import { covariance, squareByFeature } from '../linalg/decompositions.js';
import { type SparseRows, transposed } from '../linalg/sparse-rows.js';
import { computedFrame } from '../local-frames.js';
import { Work } from '../parallel/work.js';
import { checkedFrame } from '../stage.js';
import { readRows } from '../training-data.js';

type Method = 'pearson' | 'spearman';

/** Spark takes a smaller variance for none. */
const LEAST_VARIANCE = 1e-12;

/** Replaces values with their ranks, in place. Ties share their mean rank, and zero has the rank 0, so that rows stay sparse. */
function rankInPlace(rows: SparseRows): void {
  const { starts, values: sorted } = transposed(rows);
  const rankers = Array.from(rows.features, (_, column) => {
    const own = sorted.subarray(starts[column], starts[column + 1]).sort();
    const [negatives, zeros] = [lowerBound(own, 0), rows.rowCount - own.length];
    const lastOfTie = new Int32Array(own.length);
    for (let place = own.length - 1; place >= 0; place--)
      lastOfTie[place] = own[place] === own[place + 1] ? lastOfTie[place + 1] : place;
    return (value: number): number => {
      const first = lowerBound(own, value);
      return (first + lastOfTie[first]) / 2 + (value > 0 ? zeros : 0) - (negatives + (zeros - 1) / 2);
    };
  });
  rows.values.forEach((value, entry) => (rows.values[entry] = rankers[rows.columns[entry]](value)));
}

async function correlations(rows: SparseRows, method: Method, work: Work): Promise<DenseMatrix> {
  if (method === 'spearman') rankInPlace(rows);
  const size = rows.featureCount;
  const covariances = squareByFeature(rows, await covariance(rows, work));
  const deviations = Array.from({ length: size }, (_, feature) => covariances[feature * (size + 1)]).map((variance) =>
    variance > LEAST_VARIANCE ? Math.sqrt(variance) : NaN,
  );
  const entries = covariances.map((value, index) =>
    index % (size + 1) === 0 ? 1 : value / (deviations[index % size] * deviations[Math.floor(index / size)]),
  );
  return new DenseMatrix(size, size, entries);
}

/** Correlations between the features of a column of vectors. */
export const Correlation = {
  /** A frame of one row, which holds the matrix in a column such as `pearson(features)`. A constant feature gets NaN. */
  corr(frame: DataFrame, column: string, method: Method | { method: Method } = 'pearson'): DataFrame {
    const { method: chosen = 'pearson' } = namedArguments<{ method: Method }>('corr', ['method'], [method]);
    if (chosen !== 'pearson' && chosen !== 'spearman')
      throw illegalArgument(`The method of corr must be pearson or spearman, not ${describeValue(chosen)}.`);
    const { sparkSession } = checkedFrame(frame, 'corr');
    if (sparkSession.runtime.isCluster) return statisticOnCluster('correlation', frame, column, chosen);
    return computedFrame(
      sparkSession,
      async () => {
        inputColumn('Correlation', await frame.schema(), column, FEATURES);
        return structOf([field(`${chosen}(${column})`, MATRIX, false)]);
      },
      () => {
        const work = new Work('Computing correlations', sparkSession);
        return work.during(async () => [
          [matrixToStruct(await correlations((await readRows('Correlation', frame, column)).rows, chosen, work))],
        ]);
      },
    );
  },
};
