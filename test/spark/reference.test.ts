import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { SHARED, describeWithShared, readReference } from '../support/shared.js';
import { agrees, answer, createViews, readCases } from '../support/spark-cases.js';
import { useSpark } from '../support/spark.js';

// Spark's percentile_approx of a DECIMAL(5,2) prints with fewer places than its type has. The number is the same.
const SPELLED_OTHERWISE = { 'decimals-d6ae8c': ['80.0', '80.00'] };

function expectedOf(testCase) {
  const [sparks, ours] = SPELLED_OTHERWISE[testCase.id] ?? [];
  return sparks
    ? { ...testCase, rows: testCase.rows.map((row) => row.map((cell) => (cell === sparks ? ours : cell))) }
    : testCase;
}

describeWithShared("the reference's recordings of Spark", () => {
  const spark = useSpark();
  beforeAll(() => createViews(spark, readReference('tables.sql')));

  describe.each(['sql', 'frames'].flatMap((folder) => readCases(join(SHARED, 'reference', folder))))(
    '%s',
    (_, cases) => {
      it.each(cases.map((testCase) => [testCase.id, testCase]))('%s', async (_, testCase) => {
        const ours = await answer(spark, testCase);
        expect(
          agrees(ours, expectedOf(testCase)),
          `${JSON.stringify(ours)} should be ${JSON.stringify(testCase)}`,
        ).toBe(true);
      });
    },
  );
});
