import * as ml from '../../ml/index.js';

/** Generated rows with a column for every kind of stage. */
export function exampleFrame(spark, count = 60) {
  const rows = Array.from({ length: count }, (_, i) => ({
    label: Number((i % 7) + (i % 3) > 3),
    features: ml.Vectors.dense(i % 7, (i * i) % 11, i % 3, i % 5 ? 0 : i / 10),
    text: ['The cat sat', 'a dog ran far', 'the dog sat'][i % 3],
    words: [['the', 'cat'], ['dog', 'ran', 'dog'], ['sat']][i % 3],
    x: ((i * 13) % 17) / 2,
    user: i % 6,
    item: i % 5,
    rating: (i % 4) + 1,
  }));
  return spark.createDataFrame(rows);
}

const column = (inputCol, more = {}) => ({ inputCol, outputCol: 'out', ...more });

function search() {
  const estimator = new ml.LogisticRegression({ maxIter: 3 });
  const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(estimator.regParam, [0, 0.5]).build();
  return {
    estimator,
    estimatorParamMaps,
    evaluator: new ml.MulticlassClassificationEvaluator({ metricName: 'logLoss' }),
  };
}

/** For each stage that users make: the column of `exampleFrame` that it reads, and params that work there. */
const EXAMPLES = {
  Tokenizer: ['text', () => column('text')],
  RegexTokenizer: ['text', () => column('text', { pattern: '[a ]+' })],
  StopWordsRemover: ['words', () => column('words')],
  NGram: ['words', () => column('words')],
  HashingTF: ['words', () => column('words', { numFeatures: 16 })],
  CountVectorizer: ['words', () => column('words')],
  IDF: ['features', () => column('features')],
  StringIndexer: ['text', () => column('text')],
  IndexToString: ['label', () => column('label', { labels: ['no', 'yes'] })],
  OneHotEncoder: ['user', () => ({ inputCols: ['user', 'item'], outputCols: ['out', 'out2'] })],
  VectorAssembler: ['x', () => ({ inputCols: ['x', 'features'], outputCol: 'out' })],
  VectorIndexer: ['features', () => column('features', { maxCategories: 7 })],
  StandardScaler: ['features', () => column('features', { withMean: true })],
  MinMaxScaler: ['features', () => column('features', { max: 2 })],
  Normalizer: ['features', () => column('features', { p: Infinity })],
  Imputer: ['x', () => column('x', { missingValue: 0 })],
  Binarizer: ['x', () => column('x', { threshold: 3 })],
  Bucketizer: ['x', () => column('x', { splits: [-Infinity, 2, 5, Infinity] })],
  QuantileDiscretizer: ['x', () => ({ inputCols: ['x'], outputCols: ['out'], numBuckets: 3 })],
  PCA: ['features', () => column('features', { k: 2 })],
  SQLTransformer: ['x', () => ({ statement: 'SELECT *, sqrt(x) AS out FROM __THIS__' })],
  LogisticRegression: [
    'features',
    () => ({
      regParam: 0.1,
      threshold: 0.4,
      lowerBoundsOnCoefficients: ml.Matrices.dense(1, 4, [0, 0, 0, 0]),
      upperBoundsOnIntercepts: ml.Vectors.dense(0),
    }),
  ],
  LinearSVC: ['features', () => ({ maxIter: 5 })],
  NaiveBayes: ['features', () => ({})],
  DecisionTreeClassifier: ['features', () => ({ leafCol: 'leaf' })],
  RandomForestClassifier: ['features', () => ({ numTrees: 3, seed: -7_000_000_000_000_000_001n })],
  GBTClassifier: ['features', () => ({ maxIter: 3, subsamplingRate: 0.8 })],
  LinearRegression: ['features', () => ({ labelCol: 'x' })],
  DecisionTreeRegressor: ['features', () => ({ labelCol: 'x', varianceCol: 'variance' })],
  RandomForestRegressor: ['features', () => ({ labelCol: 'x', numTrees: 3, leafCol: 'leaves' })],
  GBTRegressor: ['features', () => ({ labelCol: 'x', maxIter: 3, featureSubsetStrategy: '2' })],
  KMeans: ['features', () => ({ k: 6, maxIter: 1 })],
  LDA: ['features', () => ({ k: 2, maxIter: 10, subsamplingRate: 1, learningOffset: 2, docConcentration: [1, 2] })],
  ALS: ['user', () => ({ rank: 2, maxIter: 2, coldStartStrategy: 'drop' })],
  Pipeline: [
    'text',
    () => ({
      stages: [
        new ml.StringIndexer({ inputCol: 'text', outputCol: 'kind' }),
        new ml.VectorAssembler({ inputCols: ['features', 'kind'], outputCol: 'all' }),
        new ml.RandomForestClassifier({ featuresCol: 'all', numTrees: 4 }),
      ],
    }),
  ],
  CrossValidator: ['features', () => ({ ...search(), numFolds: 2 })],
  TrainValidationSplit: ['features', search],
};

export const EXAMPLE_NAMES = Object.keys(EXAMPLES);
export const inputOf = (name) => EXAMPLES[name][0];
export const exampleStage = (name) => new ml[name](EXAMPLES[name][1]());
export const fitted = async (stage, frame) => (stage instanceof ml.Estimator ? stage.fit(frame) : stage);

/** Counts of nine terms. Each row favours one of three runs of three. */
export function generatedDocuments(spark) {
  const counts = (id) =>
    Array.from({ length: 9 }, (_, term) =>
      id % 3 === Math.floor(term / 3) ? 3 + ((id * (term + 1)) % 4) : Number((id * (term + 2)) % 5 === 4),
    );
  return spark.createDataFrame(
    Array.from({ length: 90 }, (_, id) => [ml.Vectors.dense(counts(id))]),
    ['features'],
  );
}

/** Ratings of rank 3, of which a seventh are `held`. */
export function generatedRatings(spark) {
  return spark.sql(`
    SELECT user, item, 1 + user % 4 * (item % 3) / 2 + user % 3 * (item % 5) / 4 AS rating, id * id % 7 = 0 AS held
    FROM (SELECT id, CAST(id DIV 30 AS INT) AS user, CAST(id % 30 AS INT) AS item FROM range(1200))`);
}
