import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, it } from 'vitest';
import { checkMlCase, parseCases } from '../support/ml-cases.js';
import { describeWithShared } from '../support/shared.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const read = (file) => readFileSync(join(import.meta.dirname, 'recorded', file), 'utf8');

function itMatchesEach(file) {
  for (const recorded of parseCases(read(file)))
    it(`matches Spark: ${recorded.id}`, () => checkMlCase(spark, recorded));
}

beforeAll(async () => {
  for (const statement of read('tables.sql').split(';\n').slice(0, -1)) await spark.sql(statement).collect();
});

for (const family of ['features', 'linear', 'trees', 'statistics']) itMatchesEach(`${family}.jsonl`);

describeWithShared("on Spark's sample files", () => itMatchesEach('samples.jsonl'));
