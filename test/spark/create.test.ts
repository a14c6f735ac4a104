import { expect, it } from 'vitest';
import { DenseVector, Vectors } from '../../ml/index.js';
import * as F from '../../spark/functions.js';
import { IntegerType, SparkConf, SparkContext, StringType, StructField, StructType } from '../../spark/index.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const sc = spark.sparkContext;

it('gives back every kind of value as it went in', async () => {
  const row = {
    flag: true,
    small: -7,
    long: 9007199254740993n,
    real: -0.5,
    money: 12.34,
    wide: -1e20,
    text: 'a\0é😀 longer than twelve bytes',
    bytes: Uint8Array.of(0, 255),
    day: new Date('1969-12-31'),
    time: new Date('2020-02-29T01:02:03.456Z'),
    list: [[1], null, []],
    lookup: new Map([['k', null]]),
    pair: { a: 1, b: null },
    span: "INTERVAL '1 02' DAY TO HOUR",
  };
  const schema =
    'flag boolean, small tinyint, long bigint, real double, money decimal(4,2), wide decimal(38,2), text string, bytes binary, day date, ' +
    'time timestamp, list array<array<int>>, lookup map<string,int>, pair struct<a:int,b:string>, span interval day to hour';
  const empty = Object.fromEntries(Object.keys(row).map((key) => [key, null]));
  const rows = Array.from({ length: 5000 }, (_, index) => (index % 3 ? row : empty));
  expect(await spark.createDataFrame(rows, schema).collect()).toEqual(rows);
});

it('infers a number as a double, and a type from a later row', async () => {
  const frame = sc
    .parallelize([
      { n: 1, s: null, v: Vectors.dense(1) },
      { n: 2, s: 'x', v: Vectors.sparse(3, [1], [2]) },
    ])
    .toDF();
  expect(await frame.dtypes()).toEqual([
    ['n', 'double'],
    ['s', 'string'],
    ['v', 'vector'],
  ]);
  expect((await frame.collect()).map(({ v }) => [v instanceof DenseVector, v.toArray()])).toEqual([
    [true, [1]],
    [false, [0, 2, 0]],
  ]);
});

it('numbers a repeated name in a row', async () => {
  expect(await spark.sql('SELECT 1 AS a, 2 AS a, 3 AS a_1').collect()).toEqual([{ a: 1, a_2: 2, a_1: 3 }]);
});

it.each([
  [[null, 'x'], /`id` is not nullable/],
  [[1.5, 'x'], /`id` is int, but got 1.5/],
  [[NaN, 'x'], /`id` is int, but got NaN/],
  [[2 ** 31, 'x'], /cannot hold 2147483648/],
  [[1], /1 values, but the schema has 2/],
  [{ ID: 1 }, /none of the schema's/],
])('refuses the row %j', async (row, message) => {
  const schema = StructType([StructField('id', IntegerType(), false), StructField('name', StringType())]);
  await expect(spark.createDataFrame(sc.parallelize([[1, 'a'], row]), schema).count()).rejects.toThrow(message);
});

it('refuses a key that the rows sampled for the schema lacked', async () => {
  const rows = [...Array(200).fill({ a: 1 }), { a: 1, b: 2 }];
  await expect(sc.parallelize(rows).toDF().count()).rejects.toThrow(/Row 201.*`b`/);
});

it('passes nulls to a UDF, and checks what it returns', async () => {
  const frame = spark.createDataFrame([[1], [null]], 'n int');
  expect(await valuesOf(frame.select(F.udf((n) => n === null, 'boolean')('n')))).toEqual([[false], [true]]);
  await expect(frame.select(F.udf(() => 'text', 'int')('n')).collect()).rejects.toThrow(
    /UDF <lambda> is int, but got the string 'text'/,
  );
});

it('calls a UDF once for each row that passes the filter before it', async () => {
  let calls = 0;
  const counted = F.udf((n) => (calls++, n), 'int');
  const frame = spark.range(10).where('id < 4').select(counted('id').alias('n')).where('n > 0').selectExpr('n + n');
  expect([await valuesOf(frame), calls]).toEqual([[[2], [4], [6]], 4]);
});

it('reports an error that comes after millions of good rows', async () => {
  await expect(spark.range(3_000_000).selectExpr('1 / (2999999 - id)').collect()).rejects.toMatchObject({
    condition: 'DIVIDE_BY_ZERO',
  });
});

it('binds the views that exist when SQL is written', async () => {
  spark.range(2).createOrReplaceTempView('v');
  spark.sql('SELECT id + 10 AS id FROM v').createOrReplaceTempView('v');
  expect(await valuesOf(spark.table('V'))).toEqual([[10], [11]]);
});

it("gives a command's failure to the next action, and keeps the view that it would have replaced", async () => {
  spark.sql('CREATE TEMP VIEW kept AS SELECT 1 AS a');
  spark.sql('CREATE OR REPLACE TEMP VIEW kept AS SELECT missing');
  await expect(spark.range(1).count()).rejects.toThrow('`missing`');
  expect(await spark.table('kept').collect()).toEqual([{ a: 1 }]);
});

it('refuses any master but local, naming spark.remote', () => {
  expect(() => new SparkContext(new SparkConf().setMaster('yarn-client'))).toThrow('spark.remote');
});
