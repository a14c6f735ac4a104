import { it } from 'vitest';
import { checkMlCase, parseCases, readRecorded, useRecordedTables } from '../support/ml-cases.js';
import { describeWithShared } from '../support/shared.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
useRecordedTables(spark);

function itMatchesEach(file) {
  for (const recorded of parseCases(readRecorded(file)))
    it(`matches Spark: ${recorded.id}`, () => checkMlCase(spark, recorded));
}

for (const family of ['features', 'linear', 'trees', 'statistics', 'feature-edges', 'model-edges', 'mixed-params'])
  itMatchesEach(`${family}.jsonl`);

for (const recorded of parseCases(readRecorded('differences.jsonl')))
  it.fails(`differs from Spark, since ${recorded.why}`, () => checkMlCase(spark, recorded));

describeWithShared("on Spark's sample files", () => itMatchesEach('samples.jsonl'));
