// AutoML on the taxi tutorial's table. Rows with trip_time % 5 = 0 are held out, and are read only once the run is over.
import { loadavg } from 'node:os';
import { resolve } from 'node:path';
import { SparkSession } from 'typespark';
import { regressionMetrics } from 'typespark/automl';
import { DATA } from '../peers.js';
import { search } from './search.js';

const TARGETS = { rmse: 2.25, wape: 0.034, overrun: 1.1 };

const TABLE = `
  SELECT vendorID, passengerCount, tripDistance, startLon, startLat, endLon, endLat, paymentType, fareAmount, tipAmount,
    puMonth AS month_num, date_format(tpepPickupDateTime, 'HH') AS hour_of_day,
    date_format(tpepPickupDateTime, 'EEEE') AS day_of_week, dayofmonth(tpepPickupDateTime) AS day_of_month,
    unix_timestamp(tpepDropoffDateTime) - unix_timestamp(tpepPickupDateTime) AS trip_time
  FROM trips
  WHERE tpepPickupDateTime > '2015-01-01 00:00:00' AND tpepPickupDateTime < '2015-12-31 00:00:00'
    AND passengerCount BETWEEN 1 AND 7 AND fareAmount BETWEEN 1 AND 250 AND tipAmount >= 0 AND tipAmount < fareAmount
    AND tripDistance > 0 AND tripDistance <= 200 AND rateCodeId <= 5 AND paymentType IN ('1', '2')`;

/** The tutorial's table, from the real trips under a storage root. */
export function taxiTable(spark, root = DATA) {
  spark.read.parquet(resolve(root, 'nyctlc/yellow')).createOrReplaceTempView('trips');
  const table = spark.sql(TABLE);
  return { training: table.where('trip_time % 5 <> 0'), held: table.where('trip_time % 5 = 0') };
}

/** Gives whether every target was met. */
export async function benchTaxi({ seconds, seed, root, verbose }) {
  const spark = SparkSession.builder.config('spark.sql.session.timeZone', 'UTC').getOrCreate();
  const { training, held } = taxiTable(spark, root);
  const options = {
    task: 'regression',
    labelColumnName: 'fareAmount',
    primaryMetric: 'r2_score',
    nCrossValidations: 2,
  };
  const { model, took, cores } = await search({ ...options, trainingData: training, seed }, seconds, verbose);
  const rows = await held.collect();
  const { rmse, wape } = regressionMetrics(
    rows.map((row) => row.fareAmount),
    await model.predict(rows),
  );
  const checks = [
    ['RMSE', rmse, TARGETS.rmse],
    ['WAPE', wape, TARGETS.wape],
    ['seconds', took, TARGETS.overrun * seconds],
  ];
  console.table(checks.map(([taxi, value, most]) => ({ taxi, value: +value.toFixed(4), most, met: value <= most })));
  console.log(`It had ${cores.toFixed(2)} cores. The load average is ${loadavg()[0].toFixed(1)}.`);
  await spark.stop();
  return checks.every(([, value, most]) => value <= most);
}
