import assert from 'node:assert';
import { join } from 'node:path';
import { SparkSession } from 'typespark';
import * as ml from 'typespark/ml';
import { piecesIn, writeEverydayData } from './everyday-data.js';
import { best, inTurns, report } from './measure.js';
import { converse } from './peers.js';

const TABLES = ['trips', 'events', 'texts'];
/** The share by which a measure may differ from Spark's where no randomness is involved: sums go in another order. */
const ROUNDING = 1e-7;

const CLASSES = {
  vector: 'probability',
  measures: {
    count: 'count(*)',
    accuracy: 'avg(double(prediction = label))',
    brierScore: 'avg(pow(entries[1] - label, 2))',
  },
};
/** The mean absolute error. A squared error would mostly tell how the bins fell around a few wild fares. */
const errorOf = (label) => ({
  measures: { count: 'count(*)', error: `avg(abs(prediction - ${label}))` },
  tolerances: { error: 0.05 },
});

/** By a pipeline's last stage: the aggregates of its output, and the share by which random ones may differ. */
const SUMMARIES = {
  LogisticRegression: CLASSES,
  NaiveBayes: CLASSES,
  RandomForestClassifier: { ...CLASSES, tolerances: { accuracy: 0.02, brierScore: 0.02 } },
  GBTRegressor: errorOf('fareAmount'),
  ALS: errorOf('rating'),
  LDA: {
    vector: 'topicDistribution',
    measures: { count: 'count(*)', shares: 'sum(aggregate(entries, 0D, (total, share) -> total + share))' },
    tolerances: { logPerplexity: 0.05 },
  },
};

const SEARCH = {
  folds: 3,
  grid: { regParam: [0.001, 0.1], elasticNetParam: [0, 0.5] },
  evaluator: 'BinaryClassificationEvaluator',
};

/** The pieces of fits.sql, and a grid search over its logistic regression. */
function everydayFits() {
  const pieces = piecesIn('fits.sql').map(([name, text]) => {
    const [, json, sql] = /^FIT (.+?) ON (SELECT .+)$/.exec(text);
    const stages = JSON.parse(json);
    return [name, { stages, sql, summary: SUMMARIES[stages.at(-1)[0]] }];
  });
  const [, logistic] = pieces.find(([, { stages }]) => stages.at(-1)[0] === 'LogisticRegression');
  const summary = { ...logistic.summary, tolerances: { bestScore: 0.01 } };
  return [...pieces, ['3-fold search of 4 settings', { ...logistic, summary, search: SEARCH }]];
}

function estimatorOf(stages, search) {
  const pipeline = new ml.Pipeline({ stages: stages.map(([name, params]) => new ml[name](params)) });
  if (!search) return pipeline;
  const grid = new ml.ParamGridBuilder();
  for (const [name, values] of Object.entries(search.grid)) grid.addGrid(pipeline.getStages().at(-1)[name], values);
  return new ml.CrossValidator({
    estimator: pipeline,
    estimatorParamMaps: grid.build(),
    evaluator: new ml[search.evaluator](),
    numFolds: search.folds,
    seed: 1,
  });
}

/** Times a fit, a transform of the same rows and its summary. Measures of the model alone are taken afterwards. */
async function timeFit(spark, { stages, sql, summary, search }) {
  const { seconds, result } = await best(1, async () => {
    const rows = spark.sql(sql);
    const model = await estimatorOf(stages, search).fit(rows);
    let output = model.transform(rows);
    if (summary.vector) output = output.withColumn('entries', ml.vector_to_array(summary.vector));
    const measures = Object.entries(summary.measures).map(([name, measure]) => `${measure} AS ${name}`);
    return { model, output, answer: { ...(await output.selectExpr(measures).first()) } };
  });
  const { model, output, answer } = result;
  if (search) answer.bestScore = Math.max(...model.avgMetrics);
  else if (model.stages.at(-1).logPerplexity) answer.logPerplexity = await model.stages.at(-1).logPerplexity(output);
  return { seconds, result: answer };
}

function assertAgree(ours, theirs, { tolerances = {} }, what) {
  for (const [name, expected] of Object.entries(theirs))
    assert(
      Math.abs(ours[name] - expected) <= (tolerances[name] ?? ROUNDING) * Math.abs(expected),
      `The ${name} of ${what} is ${ours[name]}, and Spark's is ${expected}.`,
    );
}

export async function measure(folder) {
  (await writeEverydayData(folder, 'parquet')).closeSync();
  const paths = Object.fromEntries(TABLES.map((table) => [table, join(folder, `${table}.parquet`)]));
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  for (const table of TABLES) await spark.read.parquet(paths[table]).createOrReplaceTempView(table);
  const peer = converse('fits.py', folder);
  const ratios = [];
  try {
    await peer.ask(paths);
    for (const [name, piece] of everydayFits()) {
      // The first round warms Spark up. A search repeats a fit that has been run.
      const [ours, theirs] = await inTurns(
        piece.search ? 1 : 2,
        () => timeFit(spark, piece),
        () => peer.ask(piece),
      );
      assertAgree(ours.result, theirs.result, piece.summary, name);
      report(name, ours.seconds, 'warm Spark', theirs.seconds, 's', 0.5);
      ratios.push(ours.seconds / theirs.seconds);
    }
  } finally {
    await Promise.all([peer.end(), spark.stop()]);
  }
  const mean = ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
  report('the mean of these fits', mean, 'warm Spark', 1, 'times', 0.33);
}
