import type { DataFrame } from '../spark/index.js';
import type { Expression } from '../spark/plan/expression.js';
import { type Reader, asDouble } from './input-columns.js';
import { NumbersBuilder, noRows, scan } from './training-data.js';

/** Every value of some columns of numbers, or of `items` in their place. It refuses a null, and a frame of no rows. */
export async function readNumberColumns(
  reader: Reader,
  frame: DataFrame,
  names: readonly string[],
  items: readonly Expression[] = names.map(asDouble),
): Promise<Float64Array[]> {
  const builders = names.map((name) => new NumbersBuilder(reader, name));
  const count = await scan(frame, items, (columns) =>
    builders.forEach((builder, index) => builder.add(columns[index])),
  );
  if (count === 0) throw noRows(reader);
  return builders.map((builder) => builder.finish());
}
