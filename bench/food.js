import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TYPESPARK, runKernel } from './kernels.js';
import { best, report } from './measure.js';
import { DATA, PROJECT, python } from './peers.js';

export async function measure(folder) {
  const { cells } = JSON.parse(readFileSync(join(PROJECT, 'notebooks/food-inspections.ipynb'), 'utf8'));
  const code = cells.filter(({ cell_type }) => cell_type === 'code').map(({ source }) => source.join(''));
  const ours = runKernel(TYPESPARK, code, { env: { TYPESPARK_STORAGE_ROOT: DATA } });
  const spark = await best(1, () =>
    python('spark.py', { work: 'food', folder: join(DATA, 'HdiSamples/HdiSamples/FoodInspectionData') }, folder),
  );
  assert(ours.outputs.join().includes(spark.result), `PySpark has ${spark.result} right.`);
  report(
    'the food tutorial, cold, with charts',
    ours.seconds.reduce((sum, part) => sum + part),
    'PySpark with none',
    spark.seconds,
    's',
    1 / 5,
  );
}
