import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it } from 'vitest';
import * as F from '../../spark/functions.js';
import { SparkSession } from '../../spark/index.js';
import { PARTITION_CASES } from '../support/rdd-partitions.js';
import { startSparkServer } from '../support/spark-server.js';
import { valuesOf } from '../support/spark.js';
import { useDoublingService } from '../support/web-service.js';

const service = await useDoublingService();
const base = new URL(service.url);
const add = (left, right) => left + right;
async function doubled(n) {
  await sleep(1);
  const response = await fetch(new URL(`/${n}`, base), { signal: AbortSignal.timeout(60_000) });
  return Number(await response.text());
}

let server, spark, sc;
beforeAll(async () => {
  server = await startSparkServer({});
  spark = SparkSession.builder.remote(server.url).create();
  sc = spark.sparkContext;
});
afterAll(async () => {
  await spark.stop();
  await server.kill();
});

it('calls a web service from an RDD, several calls at a time and in order', async () => {
  service.batch = 4;
  expect(await sc.parallelize([1, 2, 3, 4]).map(doubled).collect()).toEqual([2, 4, 6, 8]);
});

it('calls it for few more elements than take needs', async () => {
  expect(await sc.parallelize(Array(5000).keys()).map(doubled, { concurrency: 2 }).take(2)).toEqual([0, 2]);
  expect(service.asked.length).toBeLessThanOrEqual(3);
});

it('calls a UDF only for the rows below a limit, in SQL too', async () => {
  const twice = spark.udf.register('twice', doubled, 'int');
  expect((await valuesOf(spark.range(5000).select(twice('id').plus(1)).limit(2))).flat()).toEqual([1, 3]);
  spark.range(5000).createOrReplaceTempView('many');
  expect(await spark.sql('SELECT twice(id + 5) AS n FROM many').take(1)).toEqual([{ n: 10 }]);
  expect(service.asked.toSorted()).toEqual([0, 1, 5]);
});

it('takes the first elements of an RDD, and the first rows of a sorted frame after a UDF', async () => {
  const numbers = sc.parallelize(Array(60).keys(), 6);
  expect(await numbers.filter((n) => n % 5 === 0).take(7)).toEqual([0, 5, 10, 15, 20, 25, 30]);
  spark.conf.set('spark.sql.adaptive.coalescePartitions.enabled', 'false');
  const sorted = spark.range(1000).orderBy(F.desc('id'));
  const top = await valuesOf(sorted.select(F.udf((n) => n + 1, 'int')('id')).limit(2));
  spark.conf.unset('spark.sql.adaptive.coalescePartitions.enabled');
  expect(top.flat()).toEqual([1000, 999]);
});

it('brings back a rejection', async () => {
  const failing = F.udf(async () => Promise.reject(new Error('refused')));
  await expect(spark.range(1).select(failing('id')).collect()).rejects.toThrow(/refused/);
});

const SAMPLED = ['repartition', 'coalesce', 'foldByKey', 'join', 'sortBy downwards', 'cartesian'];

it.each(PARTITION_CASES.filter(([name]) => process.env.ALL_CLUSTER_CASES || SAMPLED.includes(name)))(
  "has PySpark's partitions after %s",
  async (_, make, expected) => {
    expect(JSON.stringify(await make(sc).glom().collect())).toBe(expected);
    expect(await make(sc).getNumPartitions()).toBe(JSON.parse(expected).length);
  },
);

it('counts empty partitions in a fold, and takes the rows of a frame as pairs', async () => {
  const shared = sc.broadcast(1);
  const united = sc.union([sc.parallelize([1], 2), sc.emptyRDD(), sc.parallelize([2])]);
  expect(await united.map((n) => n * shared.value).fold(10, add)).toBe(43);
  const { rdd } = spark.sql('SELECT id % 2, id FROM range(6)');
  expect(await rdd.reduceByKey(add).sortByKey().values().collect()).toEqual([6, 9]);
});
