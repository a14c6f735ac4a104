import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWithShared, readReference } from '../support/shared.js';
import { agrees, answer, createViews, readCases } from '../support/spark-cases.js';
import { useSpark } from '../support/spark.js';

// The queries are model-written. scripts/record-spark.py records Spark's answers to them.
describeWithShared("this project's own recordings of Spark", () => {
  const spark = useSpark();
  beforeAll(() => createViews(spark, readReference('tables.sql')));

  describe.each(readCases(join(import.meta.dirname, 'recorded')))('%s', (_, cases) => {
    it.each(cases.map((testCase) => [testCase.sql ?? testCase.code, testCase]))('%s', async (_, testCase) => {
      const ours = await answer(spark, testCase);
      expect(agrees(ours, testCase), `${JSON.stringify(ours)} should be ${JSON.stringify(testCase)}`).toBe(true);
    });
  });

  // A case that starts to agree belongs in recorded/, and perhaps no longer in docs/differences.md.
  describe.each(readCases(join(import.meta.dirname, 'differing')))('known differences: %s', (_, cases) => {
    it.each(cases.map((testCase) => [testCase.sql ?? testCase.code, testCase]))('%s', async (_, testCase) => {
      const ours = await answer(spark, testCase);
      expect([agrees(ours, testCase), ['NOT_A_SPARK_ERROR', 'INTERNAL_ERROR'].includes(ours.error)]).toEqual([
        false,
        false,
      ]);
    });
  });
});
