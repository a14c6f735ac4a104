import { expect, it } from 'vitest';
import { IntegerType, StructField } from '../../spark/index.js';
import { useSpark, valuesOf } from '../support/spark.js';

const spark = useSpark();
const frame = spark.sql("VALUES (1, 'a'), (1, 'b') AS t(n, s)");

it.each([
  [() => frame.repartition(0), /1 or more, not 0/],
  [() => frame.rdd.coalesce(0), /1 or more, not 0/],
  [() => frame.orderBy('n', { ascending: 'no' }), /ascending is true, false/],
  [() => frame.replace({ a: 'b' }, ['s']), /pass \{ subset \}/],
  [() => frame.agg({ n: ['min', 'max'] }), /function for n must be a string/],
  [() => frame.withColumns([frame.col('n')]), /takes an object or a Map/],
  [() => frame.dropDuplicates({ keep: 'last' }), /no option `keep`/],
  [() => frame.filter((row) => row.n > 0), /F\.udf/],
  [() => frame.subtract(frame.rdd), /subtract takes a DataFrame/],
  [() => frame.rdd.subtract([1]), /subtract takes an RDD/],
  [() => spark.createDataFrame([[1]], [StructField('n', IntegerType())]), /goes in StructType/],
  [() => spark.conf.set('my.token', undefined), /not undefined/],
  [() => frame.groupBy('n').sum(frame.col('n')), /column of sum must be a string/],
  [() => frame.groupBy('n').pivot('s', 'a'), /values of pivot must be an array/],
  [() => frame.crosstab('n'), /name must be a string, not undefined/],
  [() => frame.col('n').gt(Promise.resolve(1)), /Put await before it/],
  [() => frame.col('s').rlike(/a/i), /as a string/],
  [() => spark.sparkContext.union(frame.rdd, frame.rdd), /must be an array/],
  [() => spark.sql('SELECT ?', 5), /takes an object/],
  [() => spark.read.csv('a.csv', 'b.csv'), /paths go in one array/],
  [() => frame.toPandas(), /no DataFrame\.toPandas\. Use toDanfo/],
  [() => spark.readStream.format('csv'), /no streaming/],
])('refuses %s', (call, message) => expect(call).toThrow(message));

it('takes no columns, given as an empty list or a null, as PySpark does', async () => {
  expect(await frame.describe([]).columns()).toEqual(['summary', 'n', 's']);
  expect([await frame.dropDuplicates(null).count(), await frame.dropDuplicates([]).count()]).toEqual([2, 1]);
});

it('computes every aggregate that it is given, by name or as a column', async () => {
  expect(await valuesOf(frame.agg({ n: 'sum' }, { s: 'max' }))).toEqual([[2, 'b']]);
});
