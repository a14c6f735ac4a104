import { collectColumns } from '../spark/api/verbs/collect.js';
import type { DataFrame } from '../spark/index.js';
import { illegalArgument } from '../spark/plan/errors.js';
import { cast, column } from '../spark/plan/expression.js';
import { DOUBLE, quoteName } from '../spark/plan/types.js';
import type { Vector } from '../spark/plan/vectors.js';
import { present } from './input-columns.js';
import { type SparseRows, toSparseRows } from './linalg/sparse-rows.js';
import type { Stage } from './stage.js';

export interface LabeledRows {
  readonly labels: Float64Array;
  readonly rows: SparseRows;
  readonly featureCount: number;
}

/** Reads a frame's labels and features, and refuses what no learner can use. */
export async function readLabeledRows(
  stage: Stage,
  frame: DataFrame,
  labelCol: string,
  featuresCol: string,
): Promise<LabeledRows> {
  const items = [cast(column(labelCol), DOUBLE), column(featuresCol)];
  const { length, columns } = await collectColumns(
    { kind: 'select', input: frame.plan, items },
    frame.sparkSession.runtime,
  );
  if (length === 0)
    throw illegalArgument(`${stage.constructor.name} has nothing to learn from: the frame has no rows.`);
  const labels = Float64Array.from(columns[0] as (number | null)[], (label) => present(label, stage, labelCol));
  const vectors = (columns[1] as (Vector | null)[]).map((vector) => present(vector, stage, featuresCol));
  const featureCount = vectors[0].size;
  const odd = vectors.find(({ size }) => size !== featureCount);
  if (odd)
    throw illegalArgument(
      `The vectors in ${quoteName(featuresCol)} must be equally long, but have ${featureCount} and ${odd.size} entries.`,
    );
  const rows = toSparseRows(vectors);
  for (const [name, numbers] of [
    [labelCol, labels],
    [featuresCol, rows.values],
  ] as const) {
    if (!numbers.every(Number.isFinite))
      throw illegalArgument(
        `The column ${quoteName(name)} holds NaN or an infinity. Filter those rows out, or fill them.`,
      );
  }
  return { labels, rows, featureCount };
}
