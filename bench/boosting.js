import { join } from 'node:path';
import { SparkSession } from 'typespark';
import { regressionMetrics } from 'typespark/automl';
import { boostTrees } from '../dist/automl/learners/boosted-trees.js';
import { taxiTable } from './automl/taxi.js';
import { best, inTurns, report } from './measure.js';
import { python } from './peers.js';

const LABEL = 'fareAmount';
const DAYS = "array('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday')";

async function columnsOf(frame) {
  const rows = await frame.collect();
  const column = (name) => Float64Array.from(rows, (row) => row[name]);
  return {
    labels: column(LABEL),
    features: Object.keys(rows[0])
      .filter((name) => name !== LABEL)
      .map(column),
  };
}

/** Both learners get the same numbers, and the time of each includes its binning. */
export async function measure(folder) {
  const [spark, path] = [
    SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create(),
    join(folder, 'taxi'),
  ];
  const { training, held } = taxiTable(spark);
  const asNumber = (name) => `double(${name === 'day_of_week' ? `array_position(${DAYS}, ${name})` : name}) AS ${name}`;
  await training
    .union(held)
    .selectExpr((await training.columns()).map(asNumber))
    .write.parquet(path);
  const [known, unseen] = await Promise.all(
    ['<>', '='].map((test) => columnsOf(spark.read.parquet(path).where(`trip_time % 5 ${test} 0`))),
  );
  await spark.stop();
  const [ours, theirs] = await inTurns(
    3,
    () => best(2, () => boostTrees(known.features, known.labels, { rounds: 300 })),
    () => python('learners.py', { work: 'boosting', path, label: LABEL }, folder),
  );
  report('300 boosted trees', ours.seconds, 'LightGBM', theirs.seconds, 's', 1.5);
  report(
    'their error',
    regressionMetrics([...unseen.labels], [...ours.result(unseen.features)]).rmse,
    'LightGBM',
    theirs.rmse,
    'RMSE',
    1.02,
  );
}
