import { describe, expect, it } from 'vitest';
import * as ml from '../../ml/index.js';
import { useSpark, valuesOf } from '../support/spark.js';

const { Vectors } = ml;
const spark = useSpark();
const GOOD = [
  [0, Vectors.dense(0, 1), 1],
  [1, Vectors.dense(3, 1), 1],
  [1, Vectors.dense(4, 2), 1],
];
const rows = (...more) => spark.createDataFrame([...GOOD, ...more], ['label', 'features', 'weight']);
const CLASSIFIERS = [
  'LogisticRegression',
  'LinearSVC',
  'NaiveBayes',
  'DecisionTreeClassifier',
  'RandomForestClassifier',
  'GBTClassifier',
];
const SUPERVISED = [
  ...CLASSIFIERS,
  'LinearRegression',
  'DecisionTreeRegressor',
  'RandomForestRegressor',
  'GBTRegressor',
];

describe.each([...SUPERVISED, 'KMeans', 'LDA', 'PCA'])('%s', (name) => {
  const make = () => new ml[name](name === 'PCA' ? { inputCol: 'features', k: 1 } : {});

  it.each([
    ['a null', null, /null in the column `features`. Filter/],
    ['NaN', Vectors.dense(NaN, 1), /`features` holds NaN.*Imputer/],
    ['a longer vector', Vectors.dense(1, 2, 3), /`features` must be equally long/],
  ])('names the features that hold %s', (_, features, message) =>
    expect(make().fit(rows([0, features, 1]))).rejects.toThrow(message),
  );

  it('says that a frame is empty', () =>
    expect(make().fit(rows().where('label > 5'))).rejects.toThrow('the frame has no rows'));

  it('names features that do not suit the model', async () => {
    const model = await make().fit(rows());
    await expect(model.transform(rows([0, null, 1])).collect()).rejects.toThrow('null in the column `features`');
    await expect(model.transform(rows([0, Vectors.dense(1), 1])).collect()).rejects.toThrow(
      'has 2 features, but a vector in `features` has 1',
    );
  });

  it('fits features that are all zero', async () => {
    const zeros = spark.createDataFrame(
      [0, 1, 1].map((label) => [label, Vectors.sparse(3, [], [])]),
      ['label', 'features'],
    );
    expect(await (await make().fit(zeros)).transform(zeros).collect()).toHaveLength(3);
  });
});

describe.each(SUPERVISED)('%s', (name) => {
  it.each([
    ['a null label', [null, GOOD[0][1], 1], /null in the column `label`/],
    ['a NaN label', [NaN, GOOD[0][1], 1], /`label` holds NaN/],
    ['a negative weight', [0, GOOD[0][1], -1], /weights in `weight` must be 0 or more/],
  ])('names the column of %s', (_, row, message) =>
    expect(new ml[name]({ weightCol: 'weight' }).fit(rows(row))).rejects.toThrow(message),
  );

  it('says how to use a label of text', () =>
    expect(new ml[name]().fit(rows().selectExpr("'a' AS label", 'features'))).rejects.toThrow(
      /`label` is string.*StringIndexer/,
    ));
});

describe.each(CLASSIFIERS)('%s', (name) => {
  it.each([-1, 0.5, 1e6])('refuses the label %d', (label) =>
    expect(new ml[name]().fit(rows([label, GOOD[0][1], 1]))).rejects.toThrow(
      new RegExp(`labels in \`label\`.*one is ${label}.*StringIndexer`),
    ),
  );

  // Spark's NaiveBayes numbers only the labels that occur, so it calls a lone 1 class 0.
  it('predicts the only class that it saw', async () => {
    const model = await new ml[name]().fit(rows().where('label = 1'));
    expect((await valuesOf(model.transform(rows().where('label = 1')).select('prediction'))).flat()).toEqual(
      Array(2).fill(name === 'NaiveBayes' ? 0 : 1),
    );
  });
});

it.each([
  ['LinearSVC', {}, rows([2, GOOD[0][1], 1]), /must be 0 or 1 for LinearSVC, but one is 2/],
  ['GBTClassifier', {}, rows([2, GOOD[0][1], 1]), /must be 0 or 1 for GBTClassifier/],
  ['LogisticRegression', { family: 'binomial' }, rows([2, GOOD[0][1], 1]), /must be 0 or 1/],
  ['LogisticRegression', { weightCol: 'weight' }, rows([0.5, GOOD[0][1], 0]), /but one is 0.5/],
  ['LinearSVC', {}, rows().where('label = 0'), /every label in `label` is 0/],
  ['NaiveBayes', {}, rows([0, Vectors.dense(-1, 0), 1]), /`features` holds -1.*gaussian/],
  ['NaiveBayes', { modelType: 'bernoulli' }, rows(), /`features` holds 3.*Binarizer/],
  ['NaiveBayes', { weightCol: 'weight' }, rows([2, GOOD[0][1], 0]), /label 2 has a weight of 0/],
  ['RandomForestClassifier', { thresholds: [1, 1, 1] }, rows(), /3 thresholds for 2 classes/],
  ['KMeans', { distanceMeasure: 'cosine' }, rows([0, Vectors.dense(0, 0), 1]), /`features` is all zeros/],
  ['PCA', { inputCol: 'features', k: 3 }, rows(), /k must be .* from 1 to 2/],
  ['Imputer', { inputCol: 'weight', missingValue: 1 }, rows(), /no value in `weight`/],
  ['OneHotEncoder', { inputCol: 'label' }, rows([1.5, null, 1]), /`label` holds 1.5.*StringIndexer/],
  [
    'ALS',
    { userCol: 'label', itemCol: 'weight', ratingCol: '' },
    rows([0.5, null, 1]),
    /`label` holds 0.5.*StringIndexer/,
  ],
  [
    'StandardScaler',
    { inputCol: 'features', outputCol: 'label' },
    rows(),
    /would add the column `label`, which exists/,
  ],
])('says why %s cannot fit with %j', (name, params, frame, message) =>
  expect(new ml[name](params).fit(frame)).rejects.toThrow(message),
);

it.each([
  ['StringIndexer', /unseen label "7.0" in the column `label`.*handleInvalid/, [1, 0, 0, 2]],
  [
    'OneHotEncoder',
    /unseen index 7 in `label`.*handleInvalid/,
    [
      [1, 0],
      [0, 1],
      [0, 1],
      [0, 0],
    ],
  ],
])('%s names an unseen category, or keeps it', async (name, message, kept) => {
  const model = await new ml[name]({ inputCol: 'label', outputCol: 'out' }).fit(rows());
  await expect(model.transform(rows([7, null, 1])).collect()).rejects.toThrow(message);
  const values = await valuesOf(model.transform(rows([7, null, 1]), { handleInvalid: 'keep' }).select('out'));
  expect(values.map(([value]) => value.toArray?.() ?? value)).toEqual(kept);
});

it.each([
  ['VectorAssembler', { inputCols: ['label'] }, null, /a null in the column `label`.*Imputer.*handleInvalid/],
  ['VectorAssembler', { inputCols: ['label'] }, NaN, /NaN in the column `label`/],
  ['Bucketizer', { inputCol: 'label', splits: [0, 1, 2] }, NaN, /NaN in the column `label`.*handleInvalid/],
  [
    'Bucketizer',
    { inputCol: 'label', splits: [0, 1, 2], handleInvalid: 'keep' },
    3,
    /3 in `label` is outside the splits.*Infinity/,
  ],
  ['Bucketizer', { inputCol: 'label', splits: [0, 1, 2] }, -0, /0 in `label` is outside the splits/],
  ['IndexToString', { inputCol: 'label', labels: ['a', 'b'] }, 2, /no label for the index 2 in `label`/],
])('%s with %j names the column that holds %s', (name, params, value, message) =>
  expect(new ml[name](params).transform(rows([value, null, 1])).collect()).rejects.toThrow(message),
);

it('says how many bins a categorical feature needs', async () => {
  const stages = [
    new ml.StringIndexer({ inputCol: 'id', outputCol: 'k' }),
    new ml.VectorAssembler({ inputCols: ['k'], outputCol: 'features' }),
    new ml.DecisionTreeRegressor({ labelCol: 'id' }),
  ];
  await expect(new ml.Pipeline({ stages }).fit(spark.range(40))).rejects.toThrow(
    'Feature k in `features` has 40 categories, but maxBins is 32. Raise maxBins to 40',
  );
});

it('refuses a field of a struct, and does not pass over it', async () => {
  const model = ml.StringIndexerModel.fromLabels(['0.0', '1.0'], 'point.label', 'out');
  await expect(model.transform(rows().selectExpr('struct(label) AS point')).collect()).rejects.toThrow(
    /point.label, which is inside a struct.*withColumn/,
  );
});

it('refuses a misspelt option of a statistical test', () => {
  expect(() => ml.ChiSquareTest.test(rows(), 'features', 'label', { flaten: true })).toThrow('`flatten`');
});

it('passes over a label that the frame lacks at prediction time', async () => {
  const model = await new ml.StringIndexer({ inputCol: 'label', outputCol: 'out', handleInvalid: 'skip' }).fit(rows());
  expect(await model.transform(rows().select('weight')).collect()).toEqual(Array(3).fill({ weight: 1 }));
});

it.each([
  'RegressionEvaluator',
  'MulticlassClassificationEvaluator',
  'BinaryClassificationEvaluator',
  'ClusteringEvaluator',
])('%s refuses no rows, and a null', async (name) => {
  const scored = (frame) => frame.selectExpr('*', 'label AS prediction', 'label AS rawPrediction');
  await expect(new ml[name]().evaluate(scored(rows().where('label > 5')))).rejects.toThrow('the frame has no rows');
  await expect(new ml[name]().evaluate(scored(rows([null, GOOD[0][1], 1])))).rejects.toThrow(
    /null in the column `(label|prediction)`/,
  );
});
