// AutoML beside LightGBM's defaults, on small and on wide data. Both are scored on the same 30% of the rows.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { classificationMetrics, regressionMetrics } from 'typespark/automl';
import { search } from './search.js';

/** Gives whether AutoML was at least as good on every set: by RMSE, or by accuracy to within one row. */
export async function benchSmallSets({ seconds, seed, python, verbose }) {
  const sets = JSON.parse(
    execFileSync(python, [join(import.meta.dirname, 'peer.py'), String(seed)], { maxBuffer: 2 ** 28 }),
  );
  const results = [];
  for (const { name, task, training, held, ...peer } of sets) {
    const { model } = await search({ task, trainingData: training, labelColumnName: 'label', seed }, seconds, verbose);
    const [actual, predicted] = [held.map(({ label }) => label), await model.predict(held)];
    const add = (metric, ours, theirs, met) =>
      results.push({ set: name, metric, AutoML: +ours.toFixed(4), LightGBM: +theirs.toFixed(4), met });
    if (task === 'regression') {
      const [ours, theirs] = [predicted, peer.predicted].map((values) => regressionMetrics(actual, values).rmse);
      add('RMSE', ours, theirs, ours <= theirs);
      continue;
    }
    const [ours, theirs] = [{ predicted, probabilities: await model.predictProba(held) }, peer].map((one) =>
      classificationMetrics(actual, one.predicted, { probabilities: one.probabilities, classes: model.classes }),
    );
    add('accuracy', ours.accuracy, theirs.accuracy, Math.round((theirs.accuracy - ours.accuracy) * held.length) <= 1);
    add('log loss', ours.logLoss, theirs.logLoss, '');
  }
  console.table(results);
  return results.every(({ met }) => met !== false);
}
