import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { SHARED, describeWithShared, readReference } from '../support/shared.js';
import { agrees, answer, createViews, readCases } from '../support/spark-cases.js';
import { useSpark } from '../support/spark.js';

describeWithShared("the reference's recordings of Spark", () => {
  const spark = useSpark();
  beforeAll(() => createViews(spark, readReference('tables.sql')));

  describe.each(['sql', 'frames'].flatMap((folder) => readCases(join(SHARED, 'reference', folder))))(
    '%s',
    (_, cases) => {
      it.each(cases.map((testCase) => [testCase.id, testCase]))('%s', async (_, testCase) => {
        const ours = await answer(spark, testCase);
        expect(agrees(ours, testCase), `${JSON.stringify(ours)} should be ${JSON.stringify(testCase)}`).toBe(true);
      });
    },
  );
});
