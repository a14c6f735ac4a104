import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { checkMlCase, expectNear, parseCases } from '../support/ml-cases.js';
import { foodFrames, foodPipeline } from '../support/food-pipeline.js';
import { REAL_DATA, describeWithShared, readReference } from '../support/shared.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();

describeWithShared("Spark's reference answers for ML", () => {
  beforeAll(() => spark.read.parquet(join(REAL_DATA, 'nyctlc/yellow')).createOrReplaceTempView('taxi'));

  for (const reference of parseCases(readReference('ml.jsonl')))
    it(`matches ${reference.id}`, () => checkMlCase(spark, reference));

  it('converges to the food model of Spark', async () => {
    const expected = JSON.parse(readReference('tutorials.json')).food.converged;
    const { training, test } = foodFrames(spark, REAL_DATA);
    const model = await foodPipeline({ maxIter: 1000, tol: 1e-12 }).fit(training);
    const { intercept, summary } = model.stages[2];
    expectNear([intercept, summary.objectiveHistory.at(-1)], [expected.intercept, expected.objective], 1e-4);
    const rows = await valuesOf(model.transform(test).select('id', 'probability', 'label', 'prediction'));
    const chances = new Map(rows.map(([id, probability]) => [String(id), probability.toArray()[1]]));
    expectNear(
      Object.keys(expected.firstProbabilities).map((id) => chances.get(id)),
      Object.values(expected.firstProbabilities),
      1e-4,
    );
    expect(rows.filter(([, , label, prediction]) => label === prediction)).toHaveLength(
      expected.predictedFailWasFail + expected.predictedPassWasPass,
    );
  });
});
