import { join } from 'node:path';
import { SparkSession } from 'typespark';
import { GBTRegressor, Pipeline, RegressionEvaluator, VectorAssembler } from 'typespark/ml';
import { taxiTable } from './automl/taxi.js';
import { best, inTurns, report } from './measure.js';
import { python } from './peers.js';

const LABEL = 'fareAmount';
const DAYS = "array('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday')";

/** LightGBM's defaults, at a depth of 5. Spark's gradient is twice LightGBM's, so its step is half as long. */
const SETTINGS = { maxIter: 300, maxDepth: 5, maxBins: 255, minInstancesPerNode: 20, stepSize: 0.05 };

const asNumber = (name) => `double(${name === 'day_of_week' ? `array_position(${DAYS}, ${name})` : name}) AS ${name}`;

/** Both learners get the same Parquet files, and the time of each includes reading and binning them. */
export async function measure(folder) {
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').create();
  const parts = taxiTable(spark);
  const columns = await parts.training.columns();
  const paths = { training: join(folder, 'training'), held: join(folder, 'held') };
  for (const [part, path] of Object.entries(paths))
    await parts[part].selectExpr(columns.map(asNumber)).write.parquet(path);
  const stages = [
    new VectorAssembler({ inputCols: columns.filter((name) => name !== LABEL), outputCol: 'features' }),
    new GBTRegressor({ labelCol: LABEL, ...SETTINGS }),
  ];
  const [ours, theirs] = await inTurns(
    3,
    () => best(2, () => new Pipeline({ stages }).fit(spark.read.parquet(paths.training))),
    () => python('learners.py', { work: 'boosting', ...paths, label: LABEL }, folder),
  );
  const predictions = ours.result.transform(spark.read.parquet(paths.held));
  const rmse = await new RegressionEvaluator({ labelCol: LABEL }).evaluate(predictions);
  await spark.stop();
  report('300 trees by GBTRegressor', ours.seconds, 'LightGBM', theirs.seconds, 's', 1.5);
  report('their error', rmse, 'LightGBM', theirs.rmse, 'RMSE', 1.02);
}
