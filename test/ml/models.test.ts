import { describe, expect, it } from 'vitest';
import { toBundle } from '../../display/bundle.js';
import * as ml from '../../ml/index.js';
import { assembledPoints, expectNear, useRecordedTables } from '../support/ml-cases.js';
import { generatedDocuments, generatedRatings } from '../support/ml-examples.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
useRecordedTables(spark);

it('evaluates on other rows as Spark does', async () => {
  const points = assembledPoints(spark);
  const linear = await (
    await new ml.LinearRegression({ labelCol: 'y' }).fit(points)
  ).evaluate(points.where('fold = 0'));
  expectNear(
    [linear.r2, linear.rootMeanSquaredError, linear.r2adj],
    [0.8137136480612529, 3.506790650570519, 0.807892199563167],
  );
  const logistic = await (await new ml.LogisticRegression().fit(points)).evaluate(points.where('fold = 0'));
  expectNear([logistic.accuracy, logistic.areaUnderROC], [0.9, 0.9757799671592775]);
});

it("gives Spark's loss after each boosted tree", async () => {
  const [points, params] = [assembledPoints(spark), { maxIter: 3, maxDepth: 2 }];
  expectNear(
    await (await new ml.GBTClassifier(params).fit(points)).evaluateEachIteration(points),
    [0.7040858331738374, 0.6580787408028126, 0.6225354528065461],
  );
  const regressor = await new ml.GBTRegressor({ ...params, labelCol: 'y' }).fit(points);
  expectNear(
    await regressor.evaluateEachIteration(points, 'absolute'),
    [3.7077716684855635, 3.5409648201179635, 3.407430654540606],
  );
});

it('prints a tree as Spark does, and displays features by name', async () => {
  const stages = [
    new ml.StringIndexer({ inputCol: 'kind', outputCol: 'k' }),
    new ml.VectorAssembler({ inputCols: ['k', 'b'], outputCol: 'features' }),
    new ml.DecisionTreeRegressor({ labelCol: 'y', maxDepth: 2 }),
  ];
  const tree = (await new ml.Pipeline({ stages }).fit(spark.table('points'))).stages[2];
  expect(tree.toDebugString.replace(/(\.\d{4})\d+/g, '$1').split('\n')).toEqual([
    `DecisionTreeRegressionModel: uid=${stages[2].uid}, depth=2, numNodes=7, numFeatures=2`,
    '  If (feature 1 <= 2.5555)',
    '   If (feature 0 in {0.0,1.0,2.0,4.0})',
    '    Predict: 11.4637',
    '   Else (feature 0 not in {0.0,1.0,2.0,4.0})',
    '    Predict: 17.3408',
    '  Else (feature 1 > 2.5555)',
    '   If (feature 0 in {0.0,1.0,2.0,4.0})',
    '    Predict: 3.3698',
    '   Else (feature 0 not in {0.0,1.0,2.0,4.0})',
    '    Predict: 10.4610',
    '',
  ]);
  expect((await toBundle(tree))['text/plain']).toMatch(
    /1 tree of depth 2, 7 nodes.*\nfeature +importance\nb +0\.\d+\nk +0\.\d+/,
  );
});

it('keeps a category apart after a vector of no declared size', async () => {
  const rows = spark.createDataFrame(
    ['a', 'b', 'c'].map((kind) => [ml.Vectors.dense(1, 1), kind, Number(kind === 'b')]),
    ['v', 'kind', 'label'],
  );
  const stages = [
    new ml.StringIndexer({ inputCol: 'kind', outputCol: 'k' }),
    new ml.VectorAssembler({ inputCols: ['v', 'k'], outputCol: 'features' }),
    new ml.DecisionTreeClassifier({ maxDepth: 1 }),
  ];
  expect((await new ml.Pipeline({ stages }).fit(rows)).stages[2].toDebugString).toContain(
    'If (feature 2 in {0.0,2.0})',
  );
});

it.each([
  ['DecisionTreeRegressor', {}],
  ['RandomForestRegressor', { numTrees: 3 }],
  ['GBTRegressor', { maxIter: 3 }],
])('%s finds the same splits when a billion is added to every label', async (name, params) => {
  const points = assembledPoints(spark).selectExpr('features', 'round(y) AS near', 'round(y) + 1e9 AS far');
  const predictions = async (labelCol) => {
    const model = await new ml[name]({ labelCol, maxDepth: 3, ...params }).fit(points);
    return (await valuesOf(model.transform(points).select('prediction'))).flat();
  };
  expectNear(
    (await predictions('far')).map((value) => value - 1e9),
    await predictions('near'),
    1e-5,
  );
});

it('runs a model once a row for all three of its columns', async () => {
  const points = assembledPoints(spark);
  const model = await new ml.RandomForestClassifier({ numTrees: 2 }).fit(points);
  const entries = model.forest.entries.bind(model.forest);
  let calls = 0;
  model.forest.entries = (vector) => (calls++, entries(vector));
  await model.transform(points).select('rawPrediction', 'probability', 'prediction').collect();
  expect(calls).toBe(300);
  calls = 0;
  await model.transform(points).where('prediction >= 0').select('probability').collect();
  expect(calls).toBe(300);
});

it('predicts one vector as it does a frame, and without the raw column', async () => {
  const points = assembledPoints(spark);
  const model = await new ml.LogisticRegression({ labelCol: 'three' }).fit(points);
  const { features, probability, prediction } = await model.transform(points, { rawPredictionCol: '' }).first();
  expect([model.predictProbability(features), model.predict(features)]).toEqual([probability, prediction]);
  expect(() => model.coefficients).toThrow('coefficientMatrix');
});

it('leaves a frame as it was when a param is set later', async () => {
  const binarizer = new ml.Binarizer({ inputCol: 'a', outputCol: 'big', threshold: 100 });
  const result = binarizer.transform(spark.table('points'));
  binarizer.setThreshold(0);
  expect(await result.where('big = 1').count()).toBe(0);
});

it('finds well-separated clusters from any seed, far from the origin too', async () => {
  const corners = Array.from({ length: 8 }, (_, i) => [1e9 + 20 * (i % 4), 20 * Math.floor(i / 4)]);
  const frame = spark.createDataFrame(
    corners.flatMap(([x, y]) =>
      [
        [1, 0],
        [-1, 0],
        [0, 1],
        [0, -1],
      ].map(([dx, dy]) => [[x + dx, y + dy]]),
    ),
    ['features'],
  );
  for (const seed of [1, 2, 3]) {
    const model = await new ml.KMeans({ k: 8, seed }).fit(frame);
    expectNear(
      model.clusterCenters().sort((left, right) => left[1] - right[1] || left[0] - right[0]),
      corners,
      1e-12,
    );
    expectNear([model.summary.trainingCost, model.summary.clusterSizes], [32, Array(8).fill(4)]);
  }
});

describe('LDA', () => {
  const documents = generatedDocuments(spark);

  it.each([
    { subsamplingRate: 0.5, learningOffset: 4 },
    { optimizer: 'em', docConcentration: 1.1 },
  ])('finds the topics that documents were made from, with %j', async (params) => {
    const model = await new ml.LDA({ k: 3, maxIter: 50, seed: 1, ...params }).fit(documents);
    const topics = await model.describeTopics(3).collect();
    expect(topics.map(({ termIndices }) => termIndices.sort().join('')).sort()).toEqual(['012', '345', '678']);
    const shares = (await model.transform(documents).first()).topicDistribution.toArray();
    expect(shares[topics.find(({ termIndices }) => termIndices.includes(0)).topic]).toBeGreaterThan(0.7);
  });

  it("converges with em to Spark's topics and likelihood", async () => {
    const params = { k: 3, optimizer: 'em', docConcentration: 2, topicConcentration: 3, maxIter: 40 };
    const model = await new ml.LDA(params).fit(documents);
    const firstTerm = model
      .topicsMatrix()
      .toArray()[0]
      .sort((left, right) => left - right);
    expectNear(
      [await model.logLikelihood(documents), firstTerm],
      [-2261.3579538211907, [1.245527210317025, 1.3923220835910084, 144.362150706092]],
      1e-6,
    );
  });

  it('is less perplexed than by guessing each of the nine terms alike', async () => {
    const model = await new ml.LDA({ k: 3, subsamplingRate: 0.5, learningOffset: 4 }).fit(documents);
    expect(await model.logPerplexity(documents)).toBeLessThan(Math.log(9));
  });
});

describe('ALS', () => {
  const ratings = generatedRatings(spark);

  it.each([{}, { nonnegative: true }])('recovers held-out ratings of low rank, with %j', async (params) => {
    const model = await new ml.ALS({ rank: 3, regParam: 0.001, maxIter: 60, ...params }).fit(ratings.where('NOT held'));
    expect(
      await new ml.RegressionEvaluator({ labelCol: 'rating' }).evaluate(model.transform(ratings.where('held'))),
    ).toBeLessThan(0.05);
    const least = Math.min(...(await model.itemFactors.collect()).flatMap(({ features }) => features));
    expect(least >= 0).toBe('nonnegative' in params);
  });

  it('recommends from implicit feedback what like users took', async () => {
    const views = ratings.where('user % 2 = item % 2 AND NOT held');
    const model = await new ml.ALS({ rank: 2, implicitPrefs: true, alpha: 5 }).fit(views);
    for (const { user, recommendations } of await model.recommendForAllUsers(15).collect())
      expect(recommendations.map(({ item }) => item % 2)).toEqual(Array(15).fill(user % 2));
  });

  it('recommends the greatest predictions, and drops or marks unseen ids', async () => {
    const model = await new ml.ALS({ rank: 3 }).fit(ratings);
    const asked = spark.createDataFrame(
      [
        [7, 4],
        [7, 4],
        [99, 99],
      ],
      'user int, item int',
    );
    const best = (filter, other) =>
      valuesOf(
        model
          .transform(ratings)
          .where(filter)
          .sort('prediction', { ascending: false })
          .select(other, 'prediction')
          .limit(1),
      );
    const [[forUser], [forItem]] = [
      await model.recommendForUserSubset(asked, 1).collect(),
      await model.recommendForItemSubset(asked, 1).collect(),
    ];
    expect(forUser.recommendations[0].rating).toBe((await best('user = 7', 'item'))[0][1]);
    expect(forItem.recommendations[0].rating).toBe((await best('item = 4', 'user'))[0][1]);
    expect(await model.recommendForUserSubset(asked, 1).count()).toBe(1);
    expect(await model.recommendForAllItems(2).dtypes()).toEqual([
      ['item', 'int'],
      ['recommendations', 'array<struct<user:int,rating:float>>'],
    ]);
    expect((await model.transform(asked).collect())[2].prediction).toBeNaN();
    expect(await model.setColdStartStrategy('drop').transform(asked).count()).toBe(2);
  });
});

it('makes models of given terms and labels, from arguments in order or by name', async () => {
  const rows = spark.createDataFrame([[['b', 'x', 'b'], 'no']], ['words', 'answer']);
  const stages = [
    ml.CountVectorizerModel.fromVocabulary(['a', 'b'], 'words', 'counts'),
    ml.StringIndexerModel.fromLabels(['yes', 'no'], { inputCol: 'answer', outputCol: 'one' }),
    ml.StringIndexerModel.fromArraysOfLabels([['a', 'b']], ['answer'], ['other'], 'keep'),
  ];
  expectNear(await valuesOf(new ml.PipelineModel(stages).transform(rows).select('counts', 'one', 'other')), [
    [[0, 2], 1, 2],
  ]);
});
