import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import { folderWith } from '../support/files.js';
import { foodFrames, foodPipeline } from '../support/food-pipeline.js';
import { expectNear } from '../support/ml-cases.js';
import {
  EXAMPLE_NAMES,
  exampleFrame,
  exampleStage,
  fitted,
  generatedDocuments,
  generatedRatings,
} from '../support/ml-examples.js';
import { PYTHON, withPythonTools } from '../support/outside-parts.js';
import { REAL_DATA } from '../support/shared.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const root = folderWith();
const examples = { training: exampleFrame(spark), test: exampleFrame(spark, 80).offset(50) };
const ratings = generatedRatings(spark);
const rated = (params) => ({
  training: ratings.where('NOT held'),
  test: ratings.where('held'),
  stage: new ml.ALS({ rank: 3, maxIter: 12, seed: 1, numUserBlocks: 1, numItemBlocks: 1, ...params }),
});
const documents = generatedDocuments(spark);
const CASES = {
  'ALS-explicit': rated({ regParam: 0.2 }),
  'ALS-implicit': rated({ implicitPrefs: true, rank: 1, regParam: 0.5, alpha: 2 }),
  'ALS-nonnegative': rated({ regParam: 0.2, nonnegative: true }),
  'LDA-topics': {
    training: documents,
    test: documents,
    stage: new ml.LDA({ k: 3, maxIter: 40, subsamplingRate: 0.5, learningOffset: 4, seed: 1 }),
  },
  ...Object.fromEntries(EXAMPLE_NAMES.map((name) => [name, { ...examples, stage: exampleStage(name) }])),
  food: { ...foodFrames(spark, existsSync(REAL_DATA) ? REAL_DATA : 'wasb://'), stage: foodPipeline({ maxIter: 10 }) },
};

beforeAll(async () => {
  for (const [name, example] of Object.entries(CASES)) {
    example.test = example.test.limit(200);
    for (const rows of ['training', 'test']) await example[rows].write.parquet(join(root, name, rows));
    example.model = await fitted(example.stage, example.training);
    await example.stage.save(join(root, name, 'stage'));
    await example.model.save(join(root, name, 'our-model'));
  }
  const env = withPythonTools({ SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: PYTHON });
  await promisify(execFile)(PYTHON, [join(import.meta.dirname, 'exchange-models.py'), root], {
    cwd: folderWith(),
    env,
  });
}, 900_000);

describe.each(Object.keys(CASES))('%s', (name) => {
  const at = (entry) => join(root, name, entry);
  // Inference of topics starts from a random guess, and stops when it is near enough.
  const tolerance = name.startsWith('LDA') ? 1e-2 : 1e-9;

  async function expectOutputOf(model, saved) {
    if (existsSync(at('error'))) throw new Error(readFileSync(at('error'), 'utf8'));
    const [actual, expected] = [model.transform(CASES[name].test), spark.read.parquet(at(`${saved}-output`))];
    expect(await actual.dtypes()).toEqual(await expected.dtypes());
    // Spark predicts ratings by joins, which reorder the rows.
    const rowsOf = (frame) => (name.startsWith('ALS') ? frame.orderBy('user', 'item') : frame).collect();
    expectNear(await rowsOf(actual), await rowsOf(expected), tolerance);
  }

  it('is loaded by Spark, which predicts as we do', () => expectOutputOf(CASES[name].model, 'our-model'));

  it("is loaded from Spark's files, and predicts as Spark does", async () => {
    const { stage, model, test } = CASES[name];
    const loaded = await model.constructor.load(at('spark-model'));
    await expectOutputOf(loaded, 'spark-model');
    if (stage instanceof ml.Estimator) expect((await stage.constructor.load(at('spark-stage'))).uid).toBe(stage.uid);
    if (loaded instanceof ml.LocalLDAModel)
      expectNear(await loaded.logPerplexity(test), Number(readFileSync(at('perplexity'), 'utf8')), 1e-5);
  });
});

it.each(['ALS-explicit', 'ALS-implicit', 'ALS-nonnegative'])("%s scores as well as Spark's own fit", async (name) => {
  const { model, test } = CASES[name];
  const theirs = await ml.ALSModel.load(join(root, name, 'spark-model'));
  const errorOf = (fit) => new ml.RegressionEvaluator({ labelCol: 'rating' }).evaluate(fit.transform(test));
  const [ours, sparks] = [await errorOf(model), await errorOf(theirs)];
  // Held to 0 or more, Spark's fit can end in a worse optimum, depending on its start.
  if (name === 'ALS-nonnegative') expect(ours).toBeLessThan(sparks + 0.01);
  else expectNear(ours, sparks, 0.01);
});

// The perplexity depends on the start: over four seeds, Spark's own ranges from 1.53 to 1.84.
it("LDA reaches the perplexity of Spark's own fit from one of five seeds", async () => {
  const theirs = Number(readFileSync(join(root, 'LDA-topics', 'perplexity'), 'utf8'));
  const models = await CASES['LDA-topics'].stage.fit(
    documents,
    [1, 2, 3, 4, 5].map((seed) => ({ seed })),
  );
  expect(Math.min(...(await Promise.all(models.map((model) => model.logPerplexity(documents)))))).toBeLessThan(
    theirs + 0.01,
  );
});
