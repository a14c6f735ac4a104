import assert from 'node:assert';
import { join } from 'node:path';
import { SparkSession, parseCsvLine } from 'typespark';
import { HashingTF, LogisticRegression, Pipeline, Tokenizer } from 'typespark/ml';
import { best, inTurns, report } from './measure.js';
import { DATA, python } from './peers.js';

/** Writes the labelled training inspections so many times over. */
export async function writeInspections(spark, path, copies) {
  const rows = spark.sparkContext
    .textFile(join(DATA, 'HdiSamples/HdiSamples/FoodInspectionData/Food_Inspections1.csv'))
    .map(parseCsvLine)
    .filter((fields) => /^(Fail|Pass)/.test(fields[12]))
    .map((fields) => [Number(fields[12] !== 'Fail'), fields[13]]);
  await spark.range(copies).crossJoin(rows.toDF('label double, violations string')).drop('id').write.parquet(path);
}

export async function fitText(spark, path) {
  const stages = [
    new Tokenizer({ inputCol: 'violations', outputCol: 'words' }),
    new HashingTF({ inputCol: 'words', outputCol: 'features' }),
    new LogisticRegression({ maxIter: 10, regParam: 0.01 }),
  ];
  return (await new Pipeline({ stages }).fit(spark.read.parquet(path))).stages[2].intercept;
}

export async function measure(folder) {
  const [spark, path] = [SparkSession.builder.create(), join(folder, 'inspections')];
  await writeInspections(spark, path, 25);
  const [ours, learner] = await inTurns(
    2,
    () => best(2, () => fitText(spark, path)),
    () => python('learners.py', { work: 'text', path }, folder),
  );
  await spark.stop();
  report('the text pipeline on 98 MB', ours.seconds, 'scikit-learn', learner.seconds, 's', 1 / 2);
  const sparks = python('spark.py', { work: 'text', path }, folder);
  assert(Math.abs(ours.result - sparks.result) < 1e-6, `The intercepts are ${ours.result} and ${sparks.result}.`);
  report('the text pipeline on 98 MB', ours.seconds, 'warm Spark', sparks.seconds, 's', 1 / 4);
}
