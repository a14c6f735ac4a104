import type { DataFrame } from '../../spark/index.js';
import { illegalArgument } from '../../spark/plan/errors.js';
import { alias, call, columnAt, literal } from '../../spark/plan/expression.js';
import { DOUBLE, quoteName } from '../../spark/plan/types.js';
import { NUMBER, asDouble, inputColumn } from '../input-columns.js';

export type Split = [training: DataFrame, validation: DataFrame];

/** The rows whose seeded draw is in a range. The draws are those of `randomSplit`. */
export function drawnRows(frame: DataFrame, seed: number | bigint, lower: number, upper: number): DataFrame {
  return frame.next({
    kind: 'sample',
    input: frame.plan,
    lower,
    upper,
    withReplacement: false,
    isSplit: true,
    seed: Number(BigInt.asIntN(53, BigInt(seed))),
  });
}

export function randomFolds(frame: DataFrame, count: number, seed: number | bigint): Split[] {
  return Array.from({ length: count }, (_, fold) => {
    const [lower, upper] = [fold / count, (fold + 1) / count];
    const { plan: input } = drawnRows(frame, seed, 0, lower).union(drawnRows(frame, seed, upper, 1));
    // Stages find categories and sizes in the columns' metadata, which a union need not keep.
    const training = frame.derive(({ fields }) => ({
      kind: 'select',
      input,
      items: fields.map(({ name, metadata }, index) => ({ ...alias(columnAt(index), name), metadata })),
    }));
    return [training, drawnRows(frame, seed, lower, upper)];
  });
}

/** The folds that the column `name` gives the rows. */
export async function givenFolds(frame: DataFrame, count: number, name: string): Promise<Split[]> {
  inputColumn('CrossValidator', await frame.schema(), name, NUMBER);
  const given = frame.next({ kind: 'select', input: frame.plan, items: [alias(asDouble(name), 'fold')] });
  const seen = new Set((await given.distinct().take(count + 1)).map(({ fold }) => fold));
  const folds = Array.from({ length: count }, (_, fold) => fold);
  if (seen.size !== count || !folds.every((fold) => seen.has(fold)))
    throw illegalArgument(
      `The folds in ${quoteName(name)} must be every whole number from 0 to ${count - 1}, and no other. Change them, or numFolds.`,
    );
  return folds.map((fold) => {
    const isIn = call('=', asDouble(name), literal(fold, DOUBLE));
    return [call('not', isIn), isIn].map((condition) =>
      frame.next({ kind: 'filter', input: frame.plan, condition }),
    ) as Split;
  });
}
